#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "io/tables/table.hpp"

namespace fission::io {

struct Coded {
  std::vector<std::string> levels{};
  std::vector<double> codes{};  ///< Each row's level, from 0, or NaN.
};

/// The labels in the order of levels, and each one's place among them. An empty one is a gap.
Coded code_labels(std::span<const std::string> labels);

Coded code_categories(const Table& table, std::size_t column, std::span<const std::size_t> rows);

/// Two labels as 0 and 1. Unless `success` names it, the one that counts as 1 is the one that
/// means yes or is not a denial, or else the later. Gaps in the columns `in_use` may explain why
/// only one label is left.
Coded code_binary(const Table& table, std::size_t column, std::span<const std::size_t> rows,
                  const std::string& success, std::span<const std::size_t> in_use = {});

}  // namespace fission::io
