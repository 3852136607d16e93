#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "fission/summary.hpp"

namespace fission::detail {

using Grid = std::vector<std::vector<std::string>>;

/// A precise estimate needs more digits, or its interval would print as a point.
int digits_for(double estimate, double spread);

std::string heading(const std::string& title, const Labels& labels, std::size_t rows,
                    bool split = true);
std::string split_line(double fraction);
std::string carved_split_line(double fraction);
std::string promise(const std::string& covers, Guarantee guarantee, const Labels& labels);
std::string promise(const std::string& covers, const std::string& guarantee, const Labels& labels);
std::string excerpt_line(std::size_t shown, std::size_t rows, const Labels& labels);
std::string seed_line(std::uint64_t seed);

}  // namespace fission::detail
