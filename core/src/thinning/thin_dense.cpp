#include <algorithm>
#include <numeric>

#include "numeric/team.hpp"
#include "thinning/entry_batch.hpp"

namespace fission {
namespace {

void thin_rows(const detail::ThinningPlan& plan, MatrixView block, Origin origin, std::size_t begin,
               std::size_t end, std::vector<Matrix>& folds) {
  std::vector<double> values(block.columns());
  std::vector<double> pieces(folds.size() * values.size());
  for (std::size_t i = begin; i < end; ++i) {
    for (std::size_t j = 0; j < values.size(); ++j) values[j] = block(i, j);
    plan.thin_row(values, origin.row + i, pieces);
    for (std::size_t k = 0; k < pieces.size(); ++k)
      folds[k / values.size()](i, k % values.size()) = pieces[k];
  }
}

/// Entries count down the columns.
void thin_entries(const detail::ThinningPlan& plan, MatrixView block, Origin origin,
                  std::size_t begin, std::size_t end, std::vector<Matrix>& folds) {
  using Batch = detail::EntryBatch<double>;
  Batch batch(plan);
  std::array<std::int32_t, Batch::capacity> steps{};
  std::iota(steps.begin(), steps.end(), 0);
  std::array<double, Batch::capacity> values{};
  for (std::size_t next = begin; next < end;) {
    const std::size_t row = next % block.rows();
    const std::size_t column = next / block.rows();
    const std::size_t count =
        std::min({Batch::capacity - batch.size(), end - next, block.rows() - row});
    for (std::size_t i = 0; i < count; ++i) values[i] = block(row + i, column);
    batch.add({origin.row + row, origin.column + column}, Along::columns,
              std::span(steps).first(count), std::span(values).first(count));
    next += count;
    if (batch.size() < Batch::capacity && next < end) continue;
    batch.thin();
    for (std::size_t k = 0; k < folds.size(); ++k)
      std::copy_n(batch.fold(k), batch.size(), &folds[k].values()[next - batch.size()]);
    batch.clear();
  }
}

}  // namespace

std::vector<Matrix> Thinner::thin(MatrixView block, Origin origin) const {
  plan_->check_block(block.rows(), block.columns(), origin);
  std::vector<Matrix> folds;
  for (std::size_t k = 0; k < shares().size(); ++k)
    folds.emplace_back(block.rows(), block.columns());
  const std::size_t entries = block.rows() * block.columns();
  const bool by_rows = plan_->rule.dimension() > 1;
  const std::size_t count = by_rows ? block.rows() : entries;
  const detail::Team team(plan_->execution);
  team.run_ranges(count, by_rows ? 64 : 1U << 16U, 10 * entries * folds.size(),
                  [&](std::size_t begin, std::size_t end) {
                    team.report("thinning", begin, count);
                    (by_rows ? thin_rows : thin_entries)(*plan_, block, origin, begin, end, folds);
                  });
  return folds;
}

}  // namespace fission
