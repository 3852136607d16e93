#include "select_hypotheses/row_tests.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "fission/random.hpp"
#include "numeric/log_tails.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

using detail::Tails;

Tails count_tails(double count, double mean, std::optional<double> uniform) {
  const Tails from = detail::gamma_tails(count, mean).swapped();
  const Tails beyond = detail::gamma_tails(count + 1, mean).swapped();
  if (!uniform) return {beyond.lower, from.upper};
  return {std::lerp(beyond.lower, from.lower, *uniform),
          std::lerp(beyond.upper, from.upper, *uniform)};
}

}  // namespace

std::string_view to_string(Alternative alternative) {
  if (alternative == Alternative::two_sided) return "two-sided";
  return alternative == Alternative::greater ? "greater" : "less";
}

RowTests detail::test_values(const SelectionPiece& piece, const Hypotheses& hypotheses,
                             bool randomised) {
  const Law& law = piece.law;
  check_independent_means(law, piece.values);
  const bool counts = is_count(law.family);
  if (counts && hypotheses.null.empty())
    throw InvalidArgument("null", "is missing. Counts need the mean to test against");
  const PerRow null = hypotheses.null.empty() ? PerRow(0.0) : hypotheses.null;
  check_parameter("null", null, counts ? positive : squarable);
  check_length("null", null, piece.values.size());

  RowTests tests;
  tests.p_values.reserve(piece.values.size());
  tests.z.reserve(piece.values.size());
  tests.minus_log10_p.reserve(piece.values.size());
  const bool two_sided = hypotheses.alternative == Alternative::two_sided;
  for (std::size_t i = 0; i < piece.values.size(); ++i) {
    const double mean = counts ? null[i] * std::exp(law.rule_offset[i]) : null[i];
    const double z =
        (piece.values[i] - mean) / (counts ? std::sqrt(mean) : law.covariance.sigma(i));
    std::optional<double> uniform;
    if (counts && randomised)
      uniform = RandomStream(piece.tuning_seed, Purpose::p_values, i).uniform();
    Tails tails{};
    if (!counts) {
      tails = {std::erfc(-z / std::numbers::sqrt2) / 2, std::erfc(z / std::numbers::sqrt2) / 2};
    } else {
      tails = count_tails(piece.values[i], mean, uniform);
    }
    double p = hypotheses.alternative == Alternative::less ? tails.lower : tails.upper;
    if (two_sided) p = 2 * std::min(p, tails.lower);
    p = std::min(1.0, p);
    double log_p = std::log(p);
    if (p < 1e-290) {
      const double own_share = !uniform ? 1 : z > 0 ? *uniform : 1 - *uniform;
      log_p = (counts ? log_far_poisson_tail(piece.values[i], mean, own_share)
                      : log_far_normal_tail(std::abs(z))) +
              (two_sided ? std::numbers::ln2 : 0);
    }
    tests.p_values.push_back(p);
    tests.minus_log10_p.push_back(std::abs(log_p) * std::numbers::log10e);
    tests.z.push_back(z);
  }
  return tests;
}

RowTests test_rows(const SelectionPiece& piece, const Hypotheses& hypotheses) {
  return detail::test_values(piece, hypotheses, true);
}

}  // namespace fission
