#include "fission/count_matrices.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>

#include "base/sparse_lines.hpp"
#include "fission/random.hpp"

namespace fission {
namespace {

double rounded_entry(double value, std::uint64_t seed, Origin place, std::size_t& changed) {
  const double below = std::floor(value);
  if (!(value > below && value > 0)) return value;
  ++changed;
  RandomStream stream(seed, Purpose::rounding, place.row, static_cast<std::uint32_t>(place.column));
  return below + (stream.uniform() < value - below ? 1 : 0);
}

/// Equal values share their average rank. The ranks are centred.
std::vector<double> centred_ranks(std::span<const double> values, std::span<const std::size_t> at,
                                  std::size_t& distinct) {
  std::vector<std::size_t> order(at.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return values[at[k]]; });
  std::vector<double> ranks(at.size());
  distinct = 0;
  for (std::size_t first = 0, end = 0; first < order.size(); first = end, ++distinct) {
    while (end < order.size() && values[at[order[end]]] == values[at[order[first]]]) ++end;
    for (std::size_t k = first; k < end; ++k)
      ranks[order[k]] = static_cast<double>(first + end) - static_cast<double>(order.size());
  }
  return ranks;
}

/// Calls visit(row, column, value) for the stored entries as they come, repeated or not.
template <class Visit>
void for_each_stored(const SparseView<double>& block, Origin origin, Visit visit) {
  detail::SparseLines<double>::check_shape(block);
  const detail::SparseLines<double> lines(block, origin);
  for (std::size_t line = 0; line < block.line_count(); ++line) {
    for (std::int64_t k = block.offsets[line]; k < block.offsets[line + 1]; ++k) {
      const Origin place = lines.place(line, static_cast<std::uint32_t>(block.indices[k]));
      visit(place.row, place.column, block.values[k]);
    }
  }
}

}  // namespace

std::uint64_t seed_for_layer(std::uint64_t seed, std::string_view layer) {
  seed = derive_seed(seed, Purpose::layer_seed);
  for (const char letter : layer)
    seed = RandomStream(seed, Purpose::layer_seed, static_cast<unsigned char>(letter), 1)
               .below(seed_limit);
  return seed;
}

Rounded<Matrix> round_at_random(MatrixView block, std::uint64_t seed, Origin origin) {
  Rounded<Matrix> result{Matrix(block)};
  for (std::size_t j = 0; j < block.columns(); ++j) {
    for (std::size_t i = 0; i < block.rows(); ++i) {
      double& value = result.counts(i, j);
      value = rounded_entry(value, seed, {origin.row + i, origin.column + j}, result.changed);
    }
  }
  return result;
}

Rounded<SparseMatrix<double>> round_at_random(const SparseView<double>& block, std::uint64_t seed,
                                              Origin origin) {
  detail::SparseLines<double>::check_shape(block);
  detail::SparseLines<double> lines(block, origin);
  Rounded<SparseMatrix<double>> result{{block.lines, block.rows, block.columns}};
  SparseMatrix<double>& counts = result.counts;
  counts.indices.reserve(block.values.size());
  counts.values.reserve(block.values.size());
  for (std::size_t line = 0; line < block.line_count(); ++line) {
    const auto [indices, values] = lines[line];
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const Origin place = lines.place(line, static_cast<std::size_t>(indices[k]));
      const double count = rounded_entry(values[k], seed, place, result.changed);
      if (count == 0) continue;
      counts.indices.push_back(indices[k]);
      counts.values.push_back(count);
    }
    counts.offsets.push_back(static_cast<std::int64_t>(counts.values.size()));
  }
  return result;
}

bool summarises_counts(std::string_view name) {
  std::string plain(name);
  for (char& letter : plain) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    if (letter == '.' || letter == ' ') letter = '_';
  }
  constexpr std::array whole = {
      "n_genes",    "n_cells",      "means",       "mean",        "std",          "variances",
      "sum",        "total",        "detected",    "nnz",         "numi",         "n_umi",
      "n_umis",     "umi_count",    "umi_counts",  "total_umis",  "ngene",        "libsize",
      "lib_size",   "library_size", "sizefactor",  "size_factor", "size_factors", "gene_count",
      "tscp_count", "read_count",   "mread_count", "percent_mt",  "percent_mito", "percent_ribo"};
  constexpr std::array starts = {"total_counts",
                                 "total_features",
                                 "n_counts",
                                 "log1p_",
                                 "pct_counts",
                                 "pct_dropout",
                                 "n_genes_by_counts",
                                 "n_cells_by_counts",
                                 "mean_counts",
                                 "highly_variable",
                                 "dispersions",
                                 "variances_norm",
                                 "residual_variances",
                                 "ncount_",
                                 "nfeature_",
                                 "raw_sum",
                                 "raw_mean",
                                 "raw_variance",
                                 "initial_size",
                                 "subsets_",
                                 "altexps_",
                                 "percent_top",
                                 "vst_",
                                 "mvp_",
                                 "sct_",
                                 "vf_vst_"};
  return std::ranges::count(whole, plain) > 0 ||
         std::ranges::any_of(starts, [&](const char* start) { return plain.starts_with(start); });
}

Margins::Margins(std::size_t rows, std::size_t columns)
    : rows_{std::vector<double>(rows), std::vector<double>(rows)},
      columns_{std::vector<double>(columns), std::vector<double>(columns)} {}

void Margins::count(std::size_t row, std::size_t column, double value) {
  // Thinning refuses a damaged matrix, and names the place.
  if (row >= rows_.totals.size() || column >= columns_.totals.size() || !(value > 0)) return;
  rows_.totals[row] += value;
  columns_.totals[column] += value;
  ++rows_.nonzeros[row];
  ++columns_.nonzeros[column];
}

void Margins::add(MatrixView block, Origin origin) {
  detail::for_each_entry(block, origin, [this](auto... entry) { count(entry...); });
}

void Margins::add(const SparseView<double>& block, Origin origin) {
  for_each_stored(block, origin, [this](auto... entry) { count(entry...); });
}

bool Margins::explain(Along lines, std::span<const double> values) const {
  const Side& side = lines == Along::rows ? rows_ : columns_;
  if (values.size() != side.totals.size()) return false;
  std::vector<std::size_t> seen;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (side.totals[i] > 0 && !std::isnan(values[i])) seen.push_back(i);
  }
  std::size_t distinct = 0;
  const std::vector<double> ranks = centred_ranks(values, seen, distinct);
  // A few levels, such as batches of different depth, could agree by design.
  if (distinct < 12) return false;
  const auto product = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  for (const std::vector<double>* margin : {&side.totals, &side.nonzeros}) {
    const std::vector<double> other = centred_ranks(*margin, seen, distinct);
    // Short of 1, since a total may have been taken before some genes were filtered out.
    if (std::abs(product(ranks, other)) >
        0.98 * std::sqrt(product(ranks, ranks) * product(other, other)))
      return true;
  }
  return false;
}

}  // namespace fission
