#include "carving/carve_discoveries.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "base/checks.hpp"
#include "carving/carved_interval.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/special.hpp"
#include "numeric/team.hpp"

namespace fission::detail {
namespace {

/// The discoveries stay the same while each one's z, on its own side of the null, clears one bar.
class DiscoveryCarver {
 public:
  DiscoveryCarver(const Pieces& pieces, const ChosenRows& chosen, double level)
      : pieces_(pieces), chosen_(chosen), level_(level), bar_(find_bar()) {}

  /// 1 above the null mean and -1 below, for a test of both sides.
  double side(std::size_t row) const {
    const Alternative alternative = chosen_.hypotheses.alternative;
    if (alternative == Alternative::two_sided) return z(row) >= 0 ? 1 : -1;
    return alternative == Alternative::greater ? 1 : -1;
  }

  /// The average of these discoveries' means.
  Effect average(std::span<const std::size_t> rows) const {
    const double fraction = pieces_.fraction;
    const auto count = static_cast<double>(rows.size());
    std::vector<double> sigmas;
    sigmas.reserve(rows.size());
    double total = 0;
    double gap = 0;
    for (const std::size_t row : rows) {
      const double f = pieces_.selection.values[row];
      const double g = pieces_.inference.values[row];
      sigmas.push_back(pieces_.selection.law.covariance.sigma(row) * std::sqrt(fraction));
      total += g + fraction * (f - g);
      gap += f - g;
    }
    const double deviation = norm(sigmas);
    Extent choice;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      // As the sum moves by one deviation, each row takes a part in proportion to its variance.
      const double rate = std::sqrt(fraction) * sigmas[k] / deviation;
      const double room = std::max(0.0, side(rows[k]) * z(rows[k]) - bar_) / rate;
      if (side(rows[k]) > 0) {
        choice.low = std::max(choice.low, -room);
      } else {
        choice.high = std::min(choice.high, room);
      }
    }
    const CarvedInterval carved =
        carved_interval({total / count, deviation / count, fraction, level_},
                        choice.shifted((1 - fraction) * gap / deviation));
    return {carved.estimate, carved.conf_low, carved.conf_high};
  }

 private:
  double z(std::size_t row) const {
    return (pieces_.selection.values[row] - chosen_.hypotheses.null[row]) /
           pieces_.selection.law.covariance.sigma(row);
  }

  double find_bar() const {
    const std::size_t n = pieces_.selection.values.size();
    const bool two_sided = chosen_.hypotheses.alternative == Alternative::two_sided;
    if (chosen_.fdr) {
      const double share = static_cast<double>(chosen_.rows.size()) / static_cast<double>(n);
      return t_upper_quantile(*chosen_.fdr * share / (two_sided ? 2 : 1), INFINITY);
    }
    double best_left_out = 0;
    if (!two_sided) best_left_out = -std::numeric_limits<double>::infinity();
    for (std::size_t row = 0; row < n; ++row) {
      if (!std::ranges::binary_search(chosen_.rows, row))
        best_left_out = std::max(best_left_out, side(row) * z(row));
    }
    return best_left_out;
  }

  const Pieces& pieces_;
  const ChosenRows& chosen_;
  double level_;
  double bar_;
};

}  // namespace

CarvedEffects carve_discoveries(const Pieces& pieces, const ChosenRows& chosen, double level,
                                const Execution& execution) {
  const std::span<const std::size_t> rows = chosen.rows;
  const DiscoveryCarver carver(pieces, chosen, level);
  const Team team(execution);
  CarvedEffects result;
  result.effects.rows.resize(rows.size());
  team.run_ranges(rows.size(), 256, 100'000 * rows.size(), [&](std::size_t begin, std::size_t end) {
    team.report("carving", begin, rows.size());
    for (std::size_t k = begin; k < end; ++k)
      result.effects.rows[k] = carver.average(rows.subspan(k, 1));
  });
  result.effects.mean = carver.average(rows);
  if (chosen.hypotheses.alternative != Alternative::two_sided) return result;
  std::vector<std::size_t> above;
  std::vector<std::size_t> below;
  for (const std::size_t row : rows) (carver.side(row) > 0 ? above : below).push_back(row);
  if (!above.empty()) result.mean_above = carver.average(above);
  if (!below.empty()) result.mean_below = carver.average(below);
  return result;
}

}  // namespace fission::detail
