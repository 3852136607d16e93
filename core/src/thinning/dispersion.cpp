#include "fission/dispersion.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string_view>
#include <utility>

#include "base/sparse_lines.hpp"
#include "numeric/bisection.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

struct LabelCodes {
  std::vector<std::size_t> codes;
  std::vector<std::size_t> members;  ///< How many lines have each code.
};

LabelCodes code_labels(const char* option, const std::vector<std::string>& labels,
                       std::size_t count, const char* lines) {
  if (labels.empty()) return {std::vector<std::size_t>(count), {count}};
  if (labels.size() != count) {
    throw InvalidArgument(option, detail::message("has ", labels.size(), " labels, but there are ",
                                                  count, " ", lines, ". Give one for each"));
  }
  LabelCodes coded;
  coded.codes.reserve(count);
  std::map<std::string_view, std::size_t> known;
  for (const std::string& label : labels) {
    const std::size_t code = known.try_emplace(label, known.size()).first->second;
    coded.members.resize(known.size());
    ++coded.members[code];
    coded.codes.push_back(code);
  }
  if (known.size() > 1 && (known.size() > 2000 || 2 * known.size() > count)) {
    throw InvalidArgument(
        option, detail::message("has ", known.size(), " different labels for ", count, " ", lines,
                                ". Give labels that many ", lines, " share, and at most 2000"));
  }
  return coded;
}

/// The library sizes of one type of feature in one group of cells.
struct Libraries {
  double total = 0;
  double squares = 0;
  double cells = 0;

  void add(double size) {
    total += size;
    squares += size * size;
    cells += size > 0 ? 1 : 0;
  }
};

}  // namespace

double GeneDispersion::poisson_fold_correlation(double first_share, double second_share) const {
  const double first = first_share * mean / size;
  const double second = second_share * mean / size;
  return std::sqrt(first / (1 + first) * second / (1 + second));
}

DispersionEstimator::DispersionEstimator(std::size_t rows, std::size_t columns, Along genes)
    : DispersionEstimator(rows, columns, genes, {}) {}

DispersionEstimator::DispersionEstimator(std::size_t rows, std::size_t columns, Along genes,
                                         const DispersionOptions& options)
    : genes_in_rows_(genes == Along::rows), pairs_(genes_in_rows_ ? rows : columns) {
  const std::size_t cells = genes_in_rows_ ? columns : rows;
  LabelCodes types = code_labels("feature_types", options.feature_types, pairs_.size(), "genes");
  LabelCodes groups = code_labels("groups", options.groups, cells, "cells");
  const auto commonest =
      static_cast<std::size_t>(std::ranges::max_element(types.members) - types.members.begin());
  borrows_.resize(pairs_.size());
  for (std::size_t g = 0; g < pairs_.size(); ++g) {
    std::size_t& type = types.codes[g];
    // A feature that is most of its own library would never seem to vary.
    borrows_[g] = types.members[type] < 3 && type != commonest;
    if (borrows_[g]) type = commonest;
  }
  type_of_gene_ = std::move(types.codes);
  group_of_cell_ = std::move(groups.codes);
  library_sizes_ = Matrix(cells, types.members.size());
  gene_totals_ = Matrix(pairs_.size(), groups.members.size());
}

template <class Block>
void DispersionEstimator::tally(const Block& block, Origin origin, bool totals) {
  detail::for_each_entry(block, origin, [&](std::size_t row, std::size_t column, double count) {
    const std::size_t gene = genes_in_rows_ ? row : column;
    const std::size_t cell = genes_in_rows_ ? column : row;
    if (gene >= pairs_.size() || cell >= library_sizes_.rows())
      throw DataError({"matrix", row, column}, "this place lies outside the matrix");
    detail::check_entry_is_count(count, row, column);
    double& library_size = library_sizes_(cell, type_of_gene_[gene]);
    if (totals) {
      if (!borrows_[gene]) library_size += count;
      gene_totals_(gene, group_of_cell_[cell]) += count;
    } else {
      pairs_[gene] += count * (count - 1) / std::max(1.0, library_size);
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
// Groups add up, each side over the group's total library size.
std::vector<GeneDispersion> DispersionEstimator::result() const {
  const std::size_t groups = gene_totals_.columns();
  std::vector<std::vector<Libraries>> libraries(library_sizes_.columns(),
                                                std::vector<Libraries>(groups));
  for (std::size_t type = 0; type < libraries.size(); ++type) {
    for (std::size_t cell = 0; cell < library_sizes_.rows(); ++cell)
      libraries[type][group_of_cell_[cell]].add(library_sizes_(cell, type));
  }

  std::vector<GeneDispersion> genes(pairs_.size(), {detail::infinity});
  for (std::size_t g = 0; g < genes.size(); ++g) {
    const std::vector<Libraries>& own = libraries[type_of_gene_[g]];
    double count = 0;
    double cells = 0;
    // The mean and the variance of the gene's `pairs_` under the Poisson law, given its totals.
    double expected = 0;
    double variance = 0;
    double concentration = 0;
    for (std::size_t k = 0; k < groups; ++k) {
      if (own[k].cells == 0) continue;
      const double total = gene_totals_(g, k);
      const double part = total * (total - 1) / own[k].total;
      count += total;
      cells += own[k].cells;
      expected += part;
      variance += 2 * part * (own[k].cells - 1) / own[k].total;
      concentration += part * own[k].squares / (own[k].total * own[k].total);
    }
    if (count > 0) genes[g].mean = count / cells;
    if (!(variance > 0)) continue;
    // One group keeps its own order of rounding, since the last digit of a size can move a draw.
    const Libraries& first = own[0];
    const double ratio =
        groups == 1 ? pairs_[g] * first.total / (count * (count - 1)) : pairs_[g] / expected;
    if (!(ratio > 1 + 1e-12)) continue;
    const double absorbed = groups == 1 ? ratio * first.squares / (first.total * first.total)
                                        : ratio * concentration / expected;
    // A gene seen in one cell alone would get a size of 0.
    genes[g].size = std::max(0.1 / cells, (1 - absorbed) / (ratio - 1));
    // A gamma law with the Poisson case's mean and variance allows for the skew of rare genes.
    const double shape = expected * expected / variance;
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

std::vector<GeneDispersion> estimate_dispersion(MatrixView counts, Along genes,
                                                const DispersionOptions& options) {
  return in_two_passes(counts, {counts.rows(), counts.columns(), genes, options});
}

std::vector<GeneDispersion> estimate_dispersion(const SparseView<double>& counts, Along genes,
                                                const DispersionOptions& options) {
  return in_two_passes(counts, {counts.rows, counts.columns, genes, options});
}

}  // namespace fission
