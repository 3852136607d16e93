#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "fission/thinning.hpp"
#include "rules/count_division.hpp"

namespace fission::detail {

struct ThinningPlan {
  std::size_t rows;
  std::size_t columns;
  Rule rule;
  bool by_column;
  std::uint64_t seed;
  Execution execution;
  std::vector<double> shares{};
  /// For the poisson and negbin rules, which have a fast path. Infinite for the first.
  PerRow sizes{};
  std::vector<FoldOdds> odds{};
  std::vector<PartTable> tables{};

  void check_block(std::size_t block_rows, std::size_t block_columns, Origin origin) const;
  /// Throws unless the value lies in the rule's support.
  void check_value(double value, std::size_t row, std::size_t column) const;
  void thin_entry(double value, std::uint64_t row, std::uint32_t column,
                  std::span<double> pieces) const;
  /// For the rules that take a row as one observation. The folds lie end to end in `pieces`.
  void thin_row(std::span<const double> values, std::size_t row, std::span<double> pieces) const;
};

}  // namespace fission::detail
