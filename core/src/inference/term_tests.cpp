#include "inference/term_tests.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "base/checks.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"
#include "numeric/special.hpp"
#include "numeric/updatable_cholesky.hpp"

namespace fission::detail {
namespace {

/// The sum over units of tr(G^2) + tr(G)^2, for G = C'C over the unit's rows of C.
double sandwich_variation(const Matrix& c, const Units& units) {
  double total = 0;
  for (std::size_t unit = 0; unit < units.count(); ++unit) {
    const auto rows = units.rows(unit);
    double trace = 0;
    for (std::size_t s = 0; s < c.columns(); ++s) {
      for (const std::size_t i : rows) trace += c(i, s) * c(i, s);
    }
    total += trace * trace;
    if (rows.size() == 1) {
      total += trace * trace;
      continue;
    }
    const Panel gram = scaled_gram(take_rows(c, rows), {});
    for (std::size_t s = 0; s < c.columns(); ++s) {
      total += best_kernels().dot(gram[s], gram[s], c.columns());
    }
  }
  return total;
}

/// The share of the contrasts that each unit's own fitted values absorb.
double absorbed_share(const Matrix& c, const Matrix& basis, const Units& units) {
  if (basis.empty()) return 1 / static_cast<double>(units.count());
  double total = 0;
  if (units.clustered()) {
    for (std::size_t s = 0; s < c.columns(); ++s) {
      total += std::pow(norm(units.sums(basis, c.column(s)).values()), 2);
    }
  } else {
    const auto row_squares = [](const Matrix& a) {
      std::vector<double> squares(a.rows());
      for (std::size_t j = 0; j < a.columns(); ++j) {
        for (std::size_t i = 0; i < a.rows(); ++i) squares[i] += a(i, j) * a(i, j);
      }
      return squares;
    };
    total = best_kernels().dot(row_squares(c).data(), row_squares(basis).data(), c.rows());
  }
  return total / static_cast<double>(c.columns());
}

/// NaN if a coefficient has no standard error, or their covariance is singular.
double wald_statistic(const Inference& result, std::span<const std::size_t> set) {
  UpdatableCholesky factor(best_kernels());
  std::vector<double> scores;
  scores.reserve(set.size());
  for (const std::size_t j : set) {
    std::vector<double> correlations(scores.size());
    for (std::size_t k = 0; k < correlations.size(); ++k) {
      correlations[k] =
          result.covariance(set[k], j) / result.rows[j].std_error / result.rows[set[k]].std_error;
    }
    scores.push_back(result.rows[j].statistic);
    if (std::isnan(scores.back()) || !factor.append(correlations, 1, 1e-13)) return NAN;
  }
  factor.solve_lower(scores);
  return std::pow(norm(scores), 2);
}

/// Hotelling's law for the statistic, given the covariance's degrees of freedom.
TermTest hotelling_test(double wald, std::size_t count, double df) {
  if (std::isnan(wald) || std::isnan(df)) return {{}, count, NAN, NAN, NAN};
  const auto q = static_cast<double>(count);
  if (std::isinf(df)) return {{}, count, wald / q, df, gamma_tails(q / 2, wald / 2).upper};
  const double rest = df - q + 1;
  return {
      {}, count, wald / q * rest / df, rest, beta_tails(rest / 2, q / 2, df / (df + wald)).lower};
}

}  // namespace

TestedTerms::TestedTerms(const TermList& terms, std::span<const std::size_t> columns) {
  std::map<std::size_t, std::vector<std::size_t>> places;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    places[terms.term_of(columns[k])].push_back(k + 1);
  }
  for (auto& [term, set] : places) {
    names.push_back(terms[term].name);
    coefficients.push_back(std::move(set));
  }
}

// The exact variance has a part for every pair of units. Those parts matter only through the
// residuals' loss of freedom to the fit, so the absorbed share stands in for them.
std::vector<double> wishart_df(CoefficientSets sets, const Matrix& contrasts, const Matrix& basis,
                               const Units& units) {
  std::vector<double> df(sets.size(), NAN);
  for (std::size_t t = 0; t < sets.size(); ++t) {
    if (sets[t].size() == 1 || sets[t].size() > contrasts.rows()) continue;
    // Orthonormal contrasts make the answer the same for any coding.
    const Matrix c = Qr(take_columns(contrasts, sets[t])).q();
    const auto q = static_cast<double>(c.columns());
    const double free = 1 - absorbed_share(c, basis, units);
    df[t] = std::max(q, free * q * (q + 1) / sandwich_variation(c, units));
  }
  return df;
}

void test_terms(const TestedTerms& terms, std::span<const double> df, Inference& result) {
  for (std::size_t t = 0; t < terms.names.size(); ++t) {
    const std::vector<std::size_t>& set = terms.coefficients[t];
    const Coefficient& first = result.rows[set[0]];
    const double freedom = set.size() == 1 || df.empty() ? first.df : df[t];
    TermTest& test = result.term_tests.emplace_back(
        hotelling_test(wald_statistic(result, set), set.size(), freedom));
    test.term = terms.names[t].empty() ? first.term : terms.names[t];
  }
}

void warn_of_untested_terms(Inference& result) {
  std::vector<std::string> names;
  std::vector<std::size_t> untested;
  for (const TermTest& test : result.term_tests) {
    if (test.df > 1 && std::isnan(test.p_value)) untested.push_back(names.size());
    names.push_back(test.term);
  }
  if (untested.empty()) return;
  result.warnings.push_back(
      {"no-joint-test",
       message("There is no joint test for ", ColumnNames(names, names.size()).list(untested),
               ": too few rows or clusters measure the errors of some of the coefficients. Merge "
               "rare levels.")});
}

}  // namespace fission::detail
