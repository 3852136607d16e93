#include <algorithm>

#include <type_traits>

#include "base/huge_pages.hpp"
#include "base/sparse_lines.hpp"
#include "numeric/keep_nonzero.hpp"
#include "numeric/team.hpp"
#include "thinning/entry_batch.hpp"

namespace fission {
namespace {

/// Thins a run of lines into buffers that stay in the cache, and then appends them to the folds.
template <class Value>
class LineThinner {
 public:
  LineThinner(const detail::ThinningPlan& plan, const SparseView<Value>& block, Origin origin)
      : width_(plan.execution.vector_width),
        block_(block),
        lines_(block, origin),
        batch_(plan),
        parts_(plan.shares.size()) {}

  void thin(std::size_t begin, std::size_t end) {
    const auto most =
        static_cast<std::size_t>(block_.offsets[end] - block_.offsets[begin]) + detail::keep_slack;
    for (Part& part : parts_) {
      part.indices.resize(std::max(part.indices.size(), most));
      part.values.resize(part.indices.size());
      part.line_ends.clear();
      part.size = 0;
    }
    for (std::size_t line = begin; line < end; ++line) {
      const auto [indices, values] = lines_[line];
      for (std::size_t first = 0; first < indices.size();) {
        const std::size_t count = std::min(indices.size() - first, Batch::capacity - batch_.size());
        take(line, indices.subspan(first, count), values.subspan(first, count));
        first += count;
        if (batch_.size() == Batch::capacity) flush();
      }
      line_ends_.push_back(batch_.size());
    }
    flush();
  }

  void append_to(std::vector<SparseMatrix<Value>>& folds) const {
    for (std::size_t k = 0; k < folds.size(); ++k) {
      const Part& part = parts_[k];
      SparseMatrix<Value>& fold = folds[k];
      for (const std::size_t end : part.line_ends)
        fold.offsets.push_back(static_cast<std::int64_t>(fold.values.size() + end));
      fold.indices.insert(fold.indices.end(), part.indices.data(), part.indices.data() + part.size);
      fold.values.insert(fold.values.end(), part.values.data(), part.values.data() + part.size);
    }
  }

 private:
  using Batch = detail::EntryBatch<Value>;
  struct Part {
    std::vector<std::int32_t> indices;
    std::vector<Value> values;
    std::vector<std::size_t> line_ends;
    std::size_t size = 0;
  };

  void take(std::size_t line, std::span<const std::int32_t> indices,
            std::span<const Value> values) {
    std::ranges::copy(indices, &indices_[batch_.size()]);
    batch_.add(lines_.place(line, 0), block_.lines, indices, values);
    if constexpr (std::is_same_v<Value, float> || std::is_same_v<Value, std::int64_t>) {
      constexpr Value limit = std::is_same_v<Value, float> ? 0x1p24 : 0x1p53;
      const auto large = std::ranges::find_if(values, [](Value value) { return value > limit; });
      if (large == values.end()) return;
      const Origin place = lines_.place(line, indices[large - values.begin()]);
      throw DataError({"matrix", place.row, place.column},
                      detail::message("the value is ", *large,
                                      ", but its folds are exact in this type only up to ", limit));
    }
  }

  void flush() {
    batch_.thin();
    line_ends_.push_back(batch_.size());
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      Part& part = parts_[k];
      std::size_t begin = 0;
      for (const std::size_t end : line_ends_) {
        part.size +=
            detail::keep_nonzero(indices_.data() + begin, batch_.fold(k) + begin, end - begin,
                                 &part.indices[part.size], &part.values[part.size], width_);
        part.line_ends.push_back(part.size);
        begin = end;
      }
      part.line_ends.pop_back();
    }
    line_ends_.clear();
    batch_.clear();
  }

  VectorWidth width_;
  const SparseView<Value>& block_;
  detail::SparseLines<Value> lines_;
  Batch batch_;
  std::array<std::int32_t, Batch::capacity> indices_{};
  std::vector<std::size_t> line_ends_;
  std::vector<Part> parts_;
};

template <class Value>
void thin_lines(const detail::ThinningPlan& plan, const SparseView<Value>& block, Origin origin,
                std::vector<SparseMatrix<Value>>& folds) {
  const detail::Team team(plan.execution);
  // Alone, a thread does best with runs that fit its cache; several need runs that repay a start.
  const std::int64_t run =
      team.threads() == 1 ? 1 << 13 : (1 << 20) / static_cast<int>(folds.size());
  std::vector<LineThinner<Value>> workers(team.threads(), {plan, block, origin});
  for (std::size_t line = 0; line < block.line_count();) {
    std::vector<std::size_t> bounds = {line};
    while (bounds.size() <= workers.size() && line < block.line_count()) {
      const std::int64_t limit = block.offsets[line] + run;
      while (++line < block.line_count() && block.offsets[line + 1] <= limit) continue;
      bounds.push_back(line);
    }
    team.run(bounds.size() - 1, 20 * folds.size() * run,
             [&](std::size_t k) { workers[k].thin(bounds[k], bounds[k + 1]); });
    team.report("thinning", line, block.line_count());
    for (std::size_t k = 0; k + 1 < bounds.size(); ++k) workers[k].append_to(folds);
  }
}

/// The rules for vectors need each row whole.
template <class Value>
void thin_whole_rows(const detail::ThinningPlan& plan, const SparseView<Value>& block,
                     Origin origin, std::vector<SparseMatrix<Value>>& folds) {
  using Entries = std::vector<std::pair<std::int32_t, double>>;
  std::vector<Entries> rows(block.rows);
  detail::for_each_entry(block, origin, [&](std::size_t row, std::size_t column, double value) {
    rows[row - origin.row].emplace_back(column, value);
  });
  std::vector<std::vector<Entries>> lines(folds.size(), std::vector<Entries>(block.line_count()));
  std::vector<double> pieces(folds.size() * block.columns);
  const detail::Team team(plan.execution);
  const bool by_row = block.lines == Along::rows;
  for (std::size_t i = 0; i < block.rows; ++i) {
    team.check_stop();
    std::vector<double> values(block.columns);
    for (const auto& [column, value] : rows[i]) values[column] = value;
    plan.thin_row(values, origin.row + i, pieces);
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const std::size_t j = k % block.columns;
      if (pieces[k] > 0)
        lines[k / block.columns][by_row ? i : j].emplace_back(by_row ? j : i, pieces[k]);
    }
  }
  for (std::size_t k = 0; k < folds.size(); ++k) {
    for (const Entries& line : lines[k]) {
      for (const auto& [index, value] : line) {
        folds[k].indices.push_back(index);
        folds[k].values.push_back(static_cast<Value>(value));
      }
      folds[k].offsets.push_back(static_cast<std::int64_t>(folds[k].values.size()));
    }
  }
}

}  // namespace

template <class Value>
std::vector<SparseMatrix<Value>> Thinner::thin(const SparseView<Value>& block,
                                               Origin origin) const {
  if (!keeps_zeros()) {
    throw InvalidArgument("rule", "is " + plan_->rule.name() +
                                      ", which is not for counts, so it needs a dense matrix");
  }
  plan_->check_block(block.rows, block.columns, origin);
  detail::SparseLines<Value>::check_shape(block);
  std::vector<SparseMatrix<Value>> folds(shares().size(), {block.lines, block.rows, block.columns});
  for (SparseMatrix<Value>& fold : folds) {
    // Pages that are never written cost nothing, and growing would copy everything.
    const std::size_t room = block.values.size() / (1 + folds.size() / 8);
    fold.indices.reserve(room);
    fold.values.reserve(room);
    detail::prefer_huge_pages(fold.indices.data(), room * sizeof(std::int32_t));
    detail::prefer_huge_pages(fold.values.data(), room * sizeof(Value));
  }
  (plan_->rule.dimension() > 1 ? thin_whole_rows<Value> : thin_lines<Value>)(*plan_, block, origin,
                                                                             folds);
  return folds;
}

template std::vector<SparseMatrix<double>> Thinner::thin(const SparseView<double>&, Origin) const;
template std::vector<SparseMatrix<float>> Thinner::thin(const SparseView<float>&, Origin) const;
template std::vector<SparseMatrix<std::int32_t>> Thinner::thin(const SparseView<std::int32_t>&,
                                                               Origin) const;
template std::vector<SparseMatrix<std::int64_t>> Thinner::thin(const SparseView<std::int64_t>&,
                                                               Origin) const;

}  // namespace fission
