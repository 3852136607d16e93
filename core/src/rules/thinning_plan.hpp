#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "fission/thinning.hpp"
#include "random/philox_batch.hpp"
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
  /// For the rules that take a row as one observation. The folds lie end to end in `pieces`.
  void thin_row(std::span<const double> values, std::size_t row, std::span<double> pieces) const;
};

/// Entries that wait to be thinned together.
class EntryBatch {
 public:
  static constexpr std::size_t capacity = PhiloxBatch::size;

  explicit EntryBatch(const ThinningPlan& plan)
      : plan_(plan), folds_(capacity * plan.shares.size()), pieces_(plan.shares.size()) {}

  std::size_t size = 0;
  std::array<double, capacity> values{};

  void place(std::size_t i, std::uint64_t row, std::uint64_t column) {
    random_.row_low[i] = static_cast<std::uint32_t>(row);
    random_.row_high[i] = static_cast<std::uint32_t>(row >> 32U);
    random_.column[i] = static_cast<std::uint32_t>(column);
  }

  /// Checks and thins the first `size` entries.
  void thin();
  const double* fold(std::size_t k) const { return &folds_[k * capacity]; }

 private:
  std::size_t parameter_index(std::size_t i) const {
    return plan_.by_column ? random_.column[i] : random_.row(i);
  }
  void thin_counts();
  void thin_one(std::size_t i);

  const ThinningPlan& plan_;
  PhiloxBatch random_;
  std::vector<double> folds_;
  std::vector<double> pieces_;
};

}  // namespace fission::detail
