#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "random/philox_batch.hpp"
#include "thinning/thinning_plan.hpp"

namespace fission::detail {

/// Entries that wait to be thinned together.
template <class Value>
class EntryBatch {
 public:
  static constexpr std::size_t capacity = PhiloxBatch::size;

  explicit EntryBatch(const ThinningPlan& plan)
      : plan_(plan), folds_(capacity * plan.shares.size()), pieces_(plan.shares.size()) {}

  std::size_t size() const { return size_; }
  void clear() { size_ = 0; }

  /// Adds entries of one line, each `indices` steps from `start`.
  void add(Origin start, Along line, std::span<const std::int32_t> indices,
           std::span<const Value> values) {
    const std::uint32_t down = line == Along::columns ? UINT32_MAX : 0;
    const auto low = static_cast<std::uint32_t>(start.row);
    const auto high = static_cast<std::uint32_t>(std::uint64_t{start.row} >> 32U);
    const auto column = static_cast<std::uint32_t>(start.column);
    const std::size_t at = size_;
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const auto index = static_cast<std::uint32_t>(indices[k]);
      const std::uint32_t row = low + (index & down);
      random_.row_low[at + k] = row;
      random_.row_high[at + k] = high + (row < low ? 1 : 0);
      random_.column[at + k] = column + (index & ~down);
    }
    std::ranges::copy(values, values_.data() + at);
    size_ += values.size();
  }

  /// Checks the entries too.
  void thin() {
    if (!plan_.sizes.empty()) return thin_counts();
    for (std::size_t i = 0; i < size_; ++i) thin_one(i);
  }
  const Value* fold(std::size_t k) const { return &folds_[k * capacity]; }

 private:
  void thin_one(std::size_t i) {
    plan_.thin_entry(static_cast<double>(values_[i]), random_.row(i), random_.column[i], pieces_);
    for (std::size_t k = 0; k < pieces_.size(); ++k)
      folds_[k * capacity + i] = static_cast<Value>(pieces_[k]);
  }

  /// Small counts go a fold at a time. Whatever else there is counts as 0, and is then done alone.
  void thin_counts() {
    std::array<int, capacity> left;
    std::array<std::uint8_t, capacity> unusual;
    for (std::size_t i = 0; i < capacity; ++i) {
      const Value value = values_[i];
      left[i] = static_cast<int>(((value >= 0) & (value < small_count)) ? value : 0);
      unusual[i] = static_cast<Value>(left[i]) != value ? 1 : 0;
    }
    const std::size_t count = size_;
    for (std::size_t k = 0; k < plan_.odds.size(); ++k) {
      if (k % 2 == 0)
        random_.draw(plan_.seed, Purpose::split, k / 2, k + 1 < plan_.odds.size(),
                     plan_.execution.vector_width);
      std::array<int, capacity> parts{};
      if (plan_.tables.empty()) {
        for (std::size_t i = 0; i < count; ++i) {
          parts[i] = small_part(uniform_from(random_.bits(k, i)), left[i], plan_.odds[k],
                                plan_.sizes[plan_.by_column ? random_.column[i] : random_.row(i)]);
        }
      } else {
        plan_.tables[k].look_up(random_.words[k % 2 * 2 + 1].data(),
                                random_.words[k % 2 * 2].data(), std::span(left).first(count),
                                parts.data());
      }
      for (std::size_t i = 0; i < capacity; ++i) left[i] -= parts[i];
      std::ranges::copy(parts, &folds_[k * capacity]);
    }
    std::ranges::copy(left, &folds_[plan_.odds.size() * capacity]);
    const std::uint8_t* end = unusual.data() + count;
    for (const std::uint8_t* next = unusual.data(); next != end; ++next) {
      next = static_cast<const std::uint8_t*>(std::memchr(next, 1, end - next));
      if (next == nullptr) break;
      thin_one(next - unusual.data());
    }
  }

  const ThinningPlan& plan_;
  std::size_t size_ = 0;
  std::array<Value, capacity> values_{};
  PhiloxBatch random_;
  std::vector<Value> folds_;
  std::vector<double> pieces_;
};

}  // namespace fission::detail
