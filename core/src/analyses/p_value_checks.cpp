#include "analyses/p_value_checks.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "numeric/log_mass.hpp"
#include "select_hypotheses/row_tests.hpp"

namespace fission::detail {
namespace {

/// Fewer rows than this are all significant too often by design.
constexpr std::size_t fewest_filtered_rows = 8;

Warning filtered_table(std::size_t rows, const std::string& weakest) {
  return {"filtered-table",
          message("All ", rows, " rows are significant (", weakest,
                  "), so the table looks filtered. If its rows were chosen by these same values, "
                  "no guarantee holds: nothing can undo a selection that was already made. Give "
                  "every row that was tested.")};
}

/// Noise blurs the lower edge of an unfiltered table, however strong its signals. A filter leaves
/// a sharp edge, with many rows just above it.
void check_filtered(const SelectionPiece& whole, Discoveries& result) {
  const std::size_t n = whole.values.size();
  if (n < fewest_filtered_rows) return;
  std::vector<double> distances;
  distances.reserve(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double null = result.hypotheses.null[i];
    distances.push_back(traits(whole.law.family).counts()
                            ? std::sqrt(2 * half_poisson_deviance(whole.values[i], null))
                            : std::abs(whole.values[i] - null) / whole.law.covariance.sigma(i));
    if (distances.back() < 1.6) return;
  }
  const double edge = std::ranges::min(distances);
  const auto near = static_cast<std::size_t>(
      std::ranges::count_if(distances, [edge](double z) { return z < edge + 0.5; }));
  if (near < 30 && (edge > 8 || 10 * near < n)) return;
  result.warnings.push_back(filtered_table(n, message("the weakest is ", text::rounded(edge, 3),
                                                      " standard errors from its null mean")));
}

bool mirrors_large_p_values(const Discoveries& result) {
  return result.method && (result.method->kind == TestingMethod::Kind::adapt ||
                           result.method->kind == TestingMethod::Kind::star);
}

/// Signals only make the density fall, so a rise from the middle to the top is the nulls'.
void check_pile_up(std::span<const double> p_values, std::vector<Warning>& warnings) {
  double top = 0;
  double middle = 0;
  for (const double p : p_values) {
    top += p > 0.9 ? 1 : 0;
    middle += p > 0.3 && p <= 0.6 ? 1 : 0;
  }
  const double both = top + middle;
  if (top < 10 || top < 1.15 * middle / 3 || top - both / 4 < 4 * std::sqrt(both * 3 / 16)) return;
  warnings.push_back(
      {"p-values-pile-up",
       message("The p-values pile up near 1: ", top,
               " are above 0.9, where an even spread would "
               "give ",
               std::round(middle / 3),
               ". The methods adapt and star take those as signs "
               "of false discoveries, and can lose all their power. Use the method adapt-gap, "
               "which leaves them out, or bh.")});
}

}  // namespace

std::vector<double> minus_logs(std::span<const double> logs) {
  const auto positives = std::ranges::count_if(logs, [](double log) { return log > 0; });
  const auto negatives = std::ranges::count_if(logs, [](double log) { return log < 0; });
  std::vector<double> sizes(logs.size());
  for (std::size_t i = 0; i < logs.size(); ++i) {
    sizes[i] = positives >= negatives ? logs[i] : -logs[i];
    if (std::isnan(sizes[i]) || sizes[i] < 0) {
      throw DataError(
          {"p_values", i},
          message("the value is ", logs[i], ", but must be ",
                  positives >= negatives ? "-log10 p, at least 0" : "log10 p, at most 0",
                  ", like the others. If the sign gives the effect's direction, drop it"));
    }
    sizes[i] = std::abs(sizes[i]);
  }
  return sizes;
}

SelectionPiece rejoined(const Pieces& pieces) {
  const Law& first = pieces.selection.law;
  const Law& second = pieces.inference.law;
  SelectionPiece whole{pieces.selection.values, {first.family}, pieces.selection.tuning_seed};
  const bool counts = traits(first.family).counts();
  std::vector<double> sigmas(counts ? 0 : whole.values.size());
  for (std::size_t i = 0; i < whole.values.size(); ++i) {
    const double g = pieces.inference.values[i];
    if (counts) {
      whole.values[i] += g;
      continue;
    }
    const double share = first.covariance.sigma(i) /
                         std::hypot(first.covariance.sigma(i), second.covariance.sigma(i));
    whole.values[i] = std::lerp(whole.values[i], g, share * share);
    sigmas[i] = share * second.covariance.sigma(i);
  }
  if (!sigmas.empty()) whole.law.covariance = Covariance::independent(std::move(sigmas));
  return whole;
}

void check_hits(const SelectionPiece& whole, Discoveries& result) {
  if (result.hypotheses.null.empty()) return;
  check_filtered(whole, result);
  if (mirrors_large_p_values(result))
    check_pile_up(test_values(whole, result.hypotheses, true).p_values, result.warnings);
}

void check_supplied_hits(Discoveries& result) {
  const double largest = std::ranges::max(result.p_values);
  if (result.n >= fewest_filtered_rows && largest <= 0.1 && result.fdr) {
    result.warnings.push_back(
        filtered_table(result.n, "the largest p-value is " + text::rounded(largest, 3)));
  }
  if (mirrors_large_p_values(result)) check_pile_up(result.p_values, result.warnings);
}

void check_continuous(std::span<const double> p_values, std::vector<Warning>& warnings) {
  std::vector<double> sorted(p_values.begin(), p_values.end());
  std::ranges::sort(sorted);
  // Ties among tiny values come from underflow or from a floor, and concern no true null.
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < sorted.size(); ++i)
    repeats += sorted[i] == sorted[i - 1] && sorted[i] > 1e-3 ? 1 : 0;
  if (repeats < std::max<std::size_t>(3, sorted.size() / 10)) return;
  warnings.push_back(
      {"discrete-p-values",
       message("The p-values are discrete or rounded: ", repeats, " of ", sorted.size(),
               " repeat another. BH stays valid, but adapt and star need continuous ones. Give "
               "the counts instead, or randomised p-values with all their digits.")});
}

void check_covariates_against(std::span<const double> values, MatrixView covariates,
                              std::vector<Warning>& warnings) {
  const std::size_t n = values.size();
  for (std::size_t j = 0; j < covariates.columns(); ++j) {
    double agreement = 0;
    double pairs = 0;
    for (std::size_t i = 0; i < n; ++i) {
      for (const std::size_t other : {(i + 1) % n, (i + n / 3) % n}) {
        const double product =
            (values[i] - values[other]) * (covariates(i, j) - covariates(other, j));
        agreement += product > 0 ? 1 : 0;
        pairs += product != 0 ? 1 : 0;
      }
    }
    if (pairs < 60 || (agreement > 0.01 * pairs && agreement < 0.99 * pairs)) continue;
    warnings.push_back({"covariate-leaks",
                        message("Covariate ", j + 1,
                                " ranks the rows just as the data do. If it was made from them, "
                                "as a sorted table's row number is, no guarantee holds.")});
  }
}

}  // namespace fission::detail
