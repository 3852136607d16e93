#include "fission/dispersion.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/bisection.hpp"
#include "numeric/sparse_lines.hpp"
#include "numeric/special.hpp"

namespace fission {

double GeneDispersion::poisson_fold_correlation(double first_share, double second_share) const {
  const double first = first_share * mean / size;
  const double second = second_share * mean / size;
  return std::sqrt(first / (1 + first) * second / (1 + second));
}

DispersionEstimator::DispersionEstimator(std::size_t rows, std::size_t columns, Along genes)
    : genes_in_rows_(genes == Along::rows),
      library_sizes_(genes_in_rows_ ? columns : rows),
      gene_totals_(genes_in_rows_ ? rows : columns),
      pairs_(gene_totals_.size()) {}

template <class Block>
void DispersionEstimator::tally(const Block& block, Origin origin, bool totals) {
  detail::for_each_entry(block, origin, [&](std::size_t row, std::size_t column, double count) {
    const std::size_t gene = genes_in_rows_ ? row : column;
    const std::size_t cell = genes_in_rows_ ? column : row;
    if (gene >= pairs_.size() || cell >= library_sizes_.size())
      throw DataError({"matrix", row, column}, "this place lies outside the matrix");
    detail::check_entry_is_count(count, row, column);
    if (totals) {
      library_sizes_[cell] += count;
      gene_totals_[gene] += count;
    } else {
      pairs_[gene] += count * (count - 1) / std::max(1.0, library_sizes_[cell]);
    }
  });
}

void DispersionEstimator::add_totals(MatrixView block, Origin origin) {
  tally(block, origin, true);
}
void DispersionEstimator::add_totals(const SparseView<double>& block, Origin origin) {
  tally(block, origin, true);
}
void DispersionEstimator::add(MatrixView block, Origin origin) { tally(block, origin, false); }
void DispersionEstimator::add(const SparseView<double>& block, Origin origin) {
  tally(block, origin, false);
}

// With cell shares s, E[y (y - 1)] = (m s)^2 (1 + 1/size), and the total T has
// E[T (T - 1)] = m^2 (1 + sum s^2 / size). Zeros add nothing to either.
std::vector<GeneDispersion> DispersionEstimator::result() const {
  double total = 0;
  double squares = 0;
  double cells = 0;
  for (const double size : library_sizes_) {
    total += size;
    squares += size * size;
    cells += size > 0 ? 1 : 0;
  }

  std::vector<GeneDispersion> genes(pairs_.size(), {detail::infinity});
  for (std::size_t g = 0; g < genes.size(); ++g) {
    const double count = gene_totals_[g];
    if (count > 0) genes[g].mean = count / cells;
    if (count < 2 || cells < 2) continue;
    const double ratio = pairs_[g] * total / (count * (count - 1));
    if (!(ratio > 1 + 1e-12)) continue;
    // A gene seen in one cell alone would get a size of 0.
    genes[g].size = std::max(0.1 / cells, (1 - ratio * squares / (total * total)) / (ratio - 1));
    // A gamma law with the Poisson case's mean and variance allows for the skew of rare genes.
    const double shape = count * (count - 1) / (2 * (cells - 1));
    genes[g].clearly_overdispersed =
        detail::gamma_tails(shape, std::max(0.0, shape * ratio - 1)).upper < 1e-3;
  }
  return genes;
}

namespace {

template <class Counts>
std::vector<GeneDispersion> in_two_passes(const Counts& counts, DispersionEstimator estimator) {
  estimator.add_totals(counts);
  estimator.add(counts);
  return estimator.result();
}

}  // namespace

std::vector<GeneDispersion> estimate_dispersion(MatrixView counts, Along genes) {
  return in_two_passes(counts, {counts.rows(), counts.columns(), genes});
}

std::vector<GeneDispersion> estimate_dispersion(const SparseView<double>& counts, Along genes) {
  return in_two_passes(counts, {counts.rows, counts.columns, genes});
}

}  // namespace fission
