#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace fission::text {

/// Rounded to `digits` significant digits, but never within the whole part. NaN is "NA".
std::string rounded(double value, int digits = 4);
/// A share as a percentage, with its sign.
std::string percent(double share);
/// Control characters become visible escapes, so that users' text cannot drive a terminal.
std::string printable(std::string_view text);
/// Breaks at spaces to fit 80 columns. Lines after the first start under the end of `label`.
std::string paragraph(std::string_view label, std::string_view text);
/// Aligns the first `left_columns` columns to the left and the rest to the right.
std::string grid(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns = 1);

}  // namespace fission::text
