#include "lasso/term_basis.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "fission/random.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {
namespace {

Matrix standardised_columns(const Standardised& x, std::span<const std::size_t> columns) {
  Matrix a(x.rows(), columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    x.original().copy_column(columns[k], a.column(k));
    const double mean = x.mean(columns[k]);
    const double scale = x.inverse_scale(columns[k]);
    for (double& value : a.column(k)) value = (value - mean) * scale;
  }
  return a;
}

/// Sets the part's sources, recipe and width. `roots` are those of the rows' shares of the weight.
void plan_part(const Standardised& x, const TermList& terms, std::span<const double> roots,
               TermBasis::Part& part) {
  std::vector<std::size_t> columns = terms.whole(terms[part.term].columns);
  std::erase_if(columns, [&](std::size_t j) { return x.constant(j); });
  if (columns.empty()) return;
  Matrix r(1, 1);
  r(0, 0) = 1;
  part.sources = columns;
  if (columns.size() > 1) {
    const Matrix a = scale_rows(standardised_columns(x, columns), roots);
    const std::vector<std::size_t> independent = independent_columns(a);
    part.sources.clear();
    for (const std::size_t k : independent) part.sources.push_back(columns[k]);
    r = independent.size() == columns.size() ? triangular_factor(a)
                                             : triangular_factor(take_columns(a, independent));
  }
  const std::size_t count = part.sources.size();
  Matrix identity(count, count);
  std::vector<std::size_t> own;
  for (std::size_t k = 0; k < count; ++k) {
    identity(k, k) = 1;
    if (terms.term_of(part.sources[k]) == part.term) own.push_back(k);
  }
  part.recipe = take_columns(divide_by_triangle(std::move(identity), r), own);
  part.width = own.size();
}

void fill_part(const Standardised& x, const TermBasis::Part& part, const Kernels& kernels,
               Matrix& values) {
  const Matrix a = standardised_columns(x, part.sources);
  std::vector<const double*> from(a.columns());
  std::vector<double*> to(part.width);
  for (std::size_t k = 0; k < from.size(); ++k) from[k] = a.column(k).data();
  for (std::size_t k = 0; k < to.size(); ++k) to[k] = values.column(part.first + k).data();
  for (std::size_t row = 0; row < x.rows(); row += 512) {
    kernels.combine(from, part.recipe.values().data(), from.size(), to, row,
                    std::min(x.rows(), row + 512));
  }
}

/// The length of an irregular vector's projection on the part, which depends on its span alone.
double span_fingerprint(const Standardised& x, const TermBasis::Part& part,
                        std::span<const double> irregular) {
  const Matrix a = standardised_columns(x, part.sources);
  return norm(transposed_times(part.recipe, transposed_times(a, irregular)));
}

/// Two terms with one span, such as a code and its label, would share their effect arbitrarily.
void drop_copies(std::vector<TermBasis::Part>& parts, std::span<const double> fingerprints) {
  std::vector<std::size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(), [&](std::size_t k) { return parts[k].kept; });
  std::multimap<double, std::size_t> widths;
  for (const std::size_t k : order) {
    const auto first = widths.lower_bound(fingerprints[k] * (1 - 1e-12));
    const auto last = widths.upper_bound(fingerprints[k] * (1 + 1e-12));
    if (std::any_of(first, last, [&](const auto& seen) { return seen.second == parts[k].width; })) {
      parts[k].width = 0;
    } else {
      widths.emplace(fingerprints[k], parts[k].width);
    }
  }
}

}  // namespace

TermBasis::TermBasis(const Standardised& x, const TermList& terms,
                     std::span<const std::size_t> keep, const Team& team)
    : x_(x),
      values_(build(terms, keep, team)),
      design_(values_, {x.weights().begin(), x.weights().end()}, team) {}

Matrix TermBasis::build(const TermList& terms, std::span<const std::size_t> keep,
                        const Team& team) {
  const std::size_t n = x_.rows();
  if (x_.original().sparse() && n * x_.columns() > 250'000'000) {
    throw InvalidArgument(
        "whole_terms",
        message("needs dense copies of the predictors, and ", n, " rows of ", x_.columns(),
                " columns would take over 2 GB each. Leave it out, or merge or leave out the "
                "factors with the most levels"));
  }
  std::vector<double> roots(n);
  std::vector<double> irregular(n);
  RandomStream stream(0, Purpose::folds);
  for (std::size_t i = 0; i < n; ++i) {
    roots[i] = std::sqrt(x_.weights()[i] / static_cast<double>(n));
    irregular[i] = x_.weights()[i] * (stream.uniform() - 0.5);
  }
  parts_.resize(terms.size());
  for (const std::size_t t : terms.terms_of(keep)) parts_[t].kept = true;
  std::vector<double> fingerprints(terms.size());
  const std::size_t operations = 10 * n * x_.columns();
  team.run(terms.size(), operations, [&](std::size_t t) {
    parts_[t].term = t;
    plan_part(x_, terms, roots, parts_[t]);
    if (parts_[t].width > 0) fingerprints[t] = span_fingerprint(x_, parts_[t], irregular);
  });
  drop_copies(parts_, fingerprints);
  std::erase_if(parts_, [](const Part& part) { return part.width == 0; });

  std::size_t columns = 0;
  for (Part& part : parts_) part.first = std::exchange(columns, columns + part.width);
  Matrix values(n, columns);
  team.run(parts_.size(), operations,
           [&](std::size_t k) { fill_part(x_, parts_[k], team.kernels(), values); });
  return values;
}

std::vector<std::size_t> TermBasis::kept_columns() const {
  std::vector<std::size_t> columns;
  for (const Part& part : parts_) {
    for (std::size_t k = 0; k < part.width && part.kept; ++k) columns.push_back(part.first + k);
  }
  return columns;
}

Penalty TermBasis::penalty() const {
  Penalty result;
  for (const Part& part : parts_) {
    const double factor = part.kept ? 0 : std::sqrt(static_cast<double>(part.width));
    result.factors.insert(result.factors.end(), part.width, factor);
    // Free columns need no company.
    result.widths.insert(result.widths.end(), part.width, part.kept ? 1 : part.width);
  }
  return result;
}

LassoSolution TermBasis::on_predictors(LassoSolution solution) const {
  std::vector<double> beta(x_.columns());
  auto part = parts_.begin();
  for (std::size_t k = 0; k < solution.columns.size(); ++k) {
    while (solution.columns[k] >= part->first + part->width) ++part;
    const auto amounts = part->recipe.column(solution.columns[k] - part->first);
    for (std::size_t s = 0; s < amounts.size(); ++s) {
      beta[part->sources[s]] += solution.coefficients[k] * amounts[s];
    }
  }
  solution.columns.clear();
  solution.coefficients.clear();
  for (std::size_t j = 0; j < beta.size(); ++j) {
    if (beta[j] == 0) continue;
    solution.columns.push_back(j);
    solution.coefficients.push_back(beta[j] * x_.inverse_scale(j));
    solution.intercept -= solution.coefficients.back() * x_.mean(j);
  }
  return solution;
}

}  // namespace fission::detail
