#include "carving/carved_interval.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>
#include <vector>

#include <limits>

#include "numeric/normal_logs.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

/// Takes a target theta, in deviations from s, to Phi^-1 of the probability of a smaller s. It
/// falls nearly in a straight line, at least as steeply as the plain interval's.
using Pivot = std::function<double(double)>;

double pivot_of_points(std::span<const double> points, double fraction, double theta) {
  const double nearest =
      std::ranges::min(points, {}, [&](double t) { return std::abs(t - theta); });
  double below = -std::numeric_limits<double>::infinity();
  double above = -std::numeric_limits<double>::infinity();
  for (const double t : points) {
    const double weight = -fraction / 2 * (t - nearest) * (t + nearest - 2 * theta);
    const double z = -(fraction * t + (1 - fraction) * theta) / std::sqrt(1 - fraction);
    below = log_add(below, weight + log_normal_cdf(z));
    above = log_add(above, weight + log_normal_cdf(-z));
  }
  const double z = normal_quantile_of_log(std::min(below, above) - log_add(below, above));
  return below < above ? z : -z;
}

double pivot_of_extent(Extent choice, double fraction, double theta) {
  if (choice.high - choice.low < 1e-6 + 1e-9 * std::abs(theta))
    return pivot_of_points(std::array{(choice.low + choice.high) / 2}, fraction, theta);
  const double root = std::sqrt(fraction);
  const double low = root * (choice.low - theta);
  const double high = root * (choice.high - theta);
  const double total = log_normal_mass(low, high);
  const auto log_tail = [&](bool below) {
    return (below ? log_binormal_mass(low, high, -theta, fraction)
                  : log_binormal_mass(-high, -low, theta, fraction)) -
           total;
  };
  // Only the smaller tail keeps its digits. The likeliest F nearly always says which that is.
  bool below = theta + root * std::clamp(0.0, low, high) > 0;
  double tail = log_tail(below);
  if (tail > -0.1) tail = log_tail(below = !below);
  return below ? normal_quantile_of_log(tail) : -normal_quantile_of_log(tail);
}

/// The theta at which the pivot is `goal`, given its value at `from`.
double solve_pivot(const Pivot& pivot, double fraction, double goal, double from, double value) {
  const auto excess = [&](double theta) { return pivot(theta) - goal; };
  const double near = value - goal;
  // The plain interval's slope reaches past the root. It falls short only by rounding.
  const double to = from + near / std::sqrt(1 - fraction);
  const double far = excess(to);
  if (!(near * far < 0) || from == to) return to;
  const auto close = [](double a, double b) { return std::abs(a - b) < 1e-9; };
  // A zero ends the search at once, which spares the steps that would only narrow the bracket.
  const auto snapped = [&](double theta) {
    const double gap = excess(theta);
    return std::abs(gap) < 1e-10 ? 0 : gap;
  };
  std::uintmax_t steps = 100;
  const auto [a, b] =
      from < to ? boost::math::tools::toms748_solve(snapped, from, to, near, far, close, steps)
                : boost::math::tools::toms748_solve(snapped, to, from, far, near, close, steps);
  return (a + b) / 2;
}

double limit_quantile(const WholeEstimate& whole) {
  return t_upper_quantile((1 - whole.level) / 2, whole.df);
}

CarvedInterval invert_pivot(const WholeEstimate& whole, const Pivot& pivot) {
  const double quantile = limit_quantile(whole);
  const double middle = solve_pivot(pivot, whole.fraction, 0, 0, pivot(0));
  const double low = solve_pivot(pivot, whole.fraction, quantile, middle, 0);
  const double high = solve_pivot(pivot, whole.fraction, -quantile, middle, 0);
  const double statistic = pivot(-whole.value / whole.deviation);
  return {.estimate = whole.value + middle * whole.deviation,
          .conf_low = whole.value + low * whole.deviation,
          .conf_high = whole.value + high * whole.deviation,
          .std_error = (high - low) / (2 * quantile) * whole.deviation,
          .statistic = statistic,
          .p_value = 2 * t_upper_tail(std::abs(statistic), whole.df)};
}

}  // namespace

CarvedInterval carved_interval(const WholeEstimate& whole, Extent choice) {
  return invert_pivot(whole,
                      [&](double theta) { return pivot_of_extent(choice, whole.fraction, theta); });
}

CarvedInterval carved_interval(const WholeEstimate& whole, std::span<const double> choice) {
  return invert_pivot(whole,
                      [&](double theta) { return pivot_of_points(choice, whole.fraction, theta); });
}

CarvedInterval lattice_interval(const WholeEstimate& whole, double observed,
                                const SameChoice& same_choice, double spacing, bool one_side) {
  // Points left out have under 1/1000 of the largest weight, and leaving them out errs long.
  constexpr double negligible = 6.91;
  const double fraction = whole.fraction;
  const double step = spacing * std::sqrt((1 - fraction) / fraction);
  const double quantile = limit_quantile(whole);
  std::vector<double> points = {observed};
  const Pivot pivot = [&](double theta) { return pivot_of_points(points, fraction, theta); };
  const auto matters = [&](double side, double t) {
    const double limit = solve_pivot(pivot, fraction, -side * quantile, 0, pivot(0));
    double nearest = INFINITY;
    for (const double point : points) nearest = std::min(nearest, std::abs(point - limit));
    return side * (t - limit) < 0 ||
           fraction / 2 * ((t - limit) * (t - limit) - nearest * nearest) < negligible;
  };
  const auto above_zero = [&](double shift) {
    return whole.value / whole.deviation + observed + shift > 0;
  };
  struct Walk {
    double side;
    double steps = 1;
    bool inside = true;  ///< The last point is in T.
    bool ended = false;
  };
  std::array<Walk, 2> walks = {{{-1}, {1}}};
  for (bool moved = true; moved;) {
    moved = false;
    for (Walk& walk : walks) {
      const double shift = walk.side * walk.steps * step;
      if (walk.ended || !matters(walk.side, observed + shift)) continue;
      // Whether the two points beside zero are both in T does not depend on F's place in it.
      const bool crossing =
          one_side && above_zero(shift) != above_zero(walk.side * (walk.steps - 1) * step);
      walk.inside = (walk.inside || !crossing) && same_choice(shift);
      walk.ended = crossing && !walk.inside;
      if (walk.inside) points.push_back(observed + shift);
      ++walk.steps;
      moved = true;
    }
  }
  return carved_interval(whole, points);
}

}  // namespace fission::detail
