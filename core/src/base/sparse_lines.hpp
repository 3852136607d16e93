#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "base/checks.hpp"
#include "fission/sparse.hpp"

namespace fission::detail {

inline void check_entry_is_count(double value, std::size_t row, std::size_t column) {
  if (value >= 0 && value <= 0x1p53 &&
      static_cast<double>(static_cast<std::int64_t>(value)) == value)
    return;
  throw DataError({"matrix", row, column},
                  message("the value is ", value, ", but must be ", whole_count.description));
}

/// A sparse block's lines, checked, with increasing indices and repeated entries added up.
template <class Value>
class SparseLines {
 public:
  struct Line {
    std::span<const std::int32_t> indices;
    std::span<const Value> values;
  };

  static void check_shape(const SparseView<Value>& block) {
    const auto& offsets = block.offsets;
    if (offsets.size() != block.line_count() + 1 || offsets.front() < 0 ||
        !std::ranges::is_sorted(offsets) || std::cmp_greater(offsets.back(), block.values.size()) ||
        block.indices.size() != block.values.size()) {
      throw DataError({"matrix"}, "its offsets do not agree with its shape and its entries");
    }
  }

  SparseLines(const SparseView<Value>& block, Origin origin) : block_(block), origin_(origin) {}

  Origin place(std::size_t line, std::size_t index) const {
    return block_.lines == Along::rows ? Origin{origin_.row + line, origin_.column + index}
                                       : Origin{origin_.row + index, origin_.column + line};
  }

  /// Valid until the next call.
  Line operator[](std::size_t line) {
    const auto first = static_cast<std::size_t>(block_.offsets[line]);
    const auto count = static_cast<std::size_t>(block_.offsets[line + 1]) - first;
    Line found{block_.indices.subspan(first, count), block_.values.subspan(first, count)};
    int disorder = 0;
    for (std::size_t k = 1; k < count; ++k) disorder |= found.indices[k] <= found.indices[k - 1];
    if (disorder != 0) found = tidied(line, found);
    if (count == 0) return found;
    for (const std::int32_t index : {found.indices.front(), found.indices.back()}) {
      if (index >= 0 && std::cmp_less(index, block_.line_length())) continue;
      const Origin at = place(line, 0);
      throw DataError(
          block_.lines == Along::rows ? Place{"matrix", at.row} : Place{"matrix", {}, at.column},
          message("an entry has the index ", index, ", but it must be from 0 to below ",
                  block_.line_length(), ". The matrix is damaged"));
    }
    return found;
  }

 private:
  Line tidied(std::size_t line, const Line& given) {
    indices_.assign(given.indices.rbegin(), given.indices.rend());
    values_.assign(given.values.rbegin(), given.values.rend());
    // Cell Ranger writes its indices in decreasing order.
    if (std::ranges::adjacent_find(indices_, std::greater_equal()) == indices_.end())
      return {indices_, values_};
    std::vector<std::pair<std::int32_t, Value>> entries(indices_.size());
    for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = {indices_[k], values_[k]};
    std::ranges::sort(entries, {}, [](const auto& entry) { return entry.first; });
    indices_.clear();
    values_.clear();
    for (const auto& [index, value] : entries) {
      if (!indices_.empty() && indices_.back() == index) {
        values_.back() =
            sum_of(values_.back(), value, place(line, static_cast<std::uint32_t>(index)));
        continue;
      }
      indices_.push_back(index);
      values_.push_back(value);
    }
    return {indices_, values_};
  }

  /// A sum must not hide a value that is no count, nor round.
  static Value sum_of(Value a, Value b, Origin at) {
    const auto first = static_cast<double>(a);
    const auto second = static_cast<double>(b);
    if (whole_count.contains(first) && whole_count.contains(second) && first + second < exact_below)
      return a + b;
    throw DataError({"matrix", at.row, at.column},
                    message("the entries ", first, " and ", second,
                            " share this place, so they must be counts whose sum fits their type"));
  }

  static constexpr double exact_below = static_cast<double>(
      std::uint64_t{1} << static_cast<unsigned>(std::min(53, std::numeric_limits<Value>::digits)));

  const SparseView<Value>& block_;
  Origin origin_;
  std::vector<std::int32_t> indices_;
  std::vector<Value> values_;
};

/// Calls visit(row, column, value) for a block's stored entries, by their places in the whole.
template <class Value, class Visit>
void for_each_entry(const SparseView<Value>& block, Origin origin, Visit visit) {
  SparseLines<Value>::check_shape(block);
  SparseLines<Value> lines(block, origin);
  for (std::size_t line = 0; line < block.line_count(); ++line) {
    const auto [indices, values] = lines[line];
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const Origin at = lines.place(line, static_cast<std::size_t>(indices[k]));
      visit(at.row, at.column, static_cast<double>(values[k]));
    }
  }
}

template <class Visit>
void for_each_entry(MatrixView block, Origin origin, Visit visit) {
  for (std::size_t j = 0; j < block.columns(); ++j) {
    for (std::size_t i = 0; i < block.rows(); ++i) {
      if (block(i, j) != 0) visit(origin.row + i, origin.column + j, block(i, j));
    }
  }
}

}  // namespace fission::detail
