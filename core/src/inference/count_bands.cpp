#include <algorithm>
#include <cmath>
#include <utility>

#include "families/point_likelihood.hpp"
#include "inference/projection.hpp"
#include "numeric/bisection.hpp"
#include "numeric/team.hpp"

namespace fission::detail {
namespace {

/// A stretch with no events sends its log mean down without end. Its weights stop here, so that
/// the neighbours keep their digits.
constexpr double least_weight = 1e-14;
/// On the log scale. A fit with more error than this is in such a stretch.
constexpr double boundless_error = 30;

/// No working response lies further than `reach` from eta.
std::vector<Equation> newton_equations(std::span<const double> eta, std::span<const double> score,
                                       std::span<const double> weights, double reach = 1e10) {
  std::vector<Equation> equations(eta.size());
  for (std::size_t i = 0; i < eta.size(); ++i) {
    const double weight = std::max({weights[i], std::abs(score[i]) / reach, least_weight});
    equations[i] = {i, eta[i] + score[i] / weight, weight, weight};
  }
  return equations;
}

/// What the fit holds in some run of points.
struct Totals {
  double mean = 0;
  double exposure = 0;
  double size = 0;  ///< Of the sum of their counts. Infinite for Poisson counts.

  Totals& operator+=(const Totals& other) {
    mean += other.mean;
    exposure += other.exposure;
    size += other.size;
    return *this;
  }

  /// The highest average rate that adds at most multiplier^2 to these points' deviance.
  double highest_rate(double multiplier) const {
    const double allowed = multiplier * multiplier / 2;
    const double m = std::max(mean, 1e-12);
    double limit = m + allowed + std::sqrt(2 * m * allowed);
    // Newton's steps in the log of the limit, in which the deviance is convex.
    for (int round = 0; round < 30 && std::isfinite(size) && limit < 1e300; ++round) {
      const double excess =
          (m + size) * std::log1p((limit - m) / (m + size)) - m * std::log(limit / m) - allowed;
      const double step = excess * (limit + size) / (size * (limit - m));
      limit *= std::exp(-step);
      if (std::abs(step) < 1e-6) break;
    }
    return limit / exposure;
  }
};

/// Where events are very few, the upper limit from the standard error grows without bound, though
/// the data rule out a high rate. The likelihood ratio then limits it: a step has one rate
/// throughout, and a line is at least as high on one side of a point as at the point.
class RateCeiling {
 public:
  RateCeiling(const SplineSpace& space, const Law& law, const Bands& bands)
      : before_(space.axis.points().size()) {
    for (std::size_t row = 0; row < space.axis.rows(); ++row) {
      if (std::ranges::binary_search(space.left_out, row)) continue;
      const std::size_t i = space.axis.point_of(row);
      const double cycle = bands.cycle.empty() ? 1 : bands.cycle[space.cycle.term_of(i)].estimate;
      const double exposure = cycle * std::exp(law.total_offset(row));
      before_[i] += {exposure * bands.estimate[row], exposure, count_size(law, row)};
    }
    after_ = before_;
    for (std::size_t j = 0; j <= space.starts.size() && space.order < 2; ++j) {
      const std::size_t begin = j == 0 ? 0 : space.starts[j - 1];
      const std::size_t end = j < space.starts.size() ? space.starts[j] : before_.size();
      for (std::size_t i = begin + 1; i < end; ++i) before_[i] += before_[i - 1];
      for (std::size_t i = end - 1; i > begin; --i) after_[i - 1] += after_[i];
      for (std::size_t i = begin; i < end && space.order == 0; ++i)
        before_[i] = after_[i] = after_[begin];
    }
  }

  double at(std::size_t point, double multiplier) const {
    if (before_[point].exposure == 0 || after_[point].exposure == 0) return infinity;
    return std::max(before_[point].highest_rate(multiplier),
                    after_[point].highest_rate(multiplier));
  }

 private:
  std::vector<Totals> before_;
  std::vector<Totals> after_;
};

/// A slope or a change that involves a stretch with no events has no finite estimate.
void blank_boundless(const SplineSpace& space, std::span<const double> log_errors, Bands& bands) {
  const auto segment = [&](std::size_t row) {
    return static_cast<std::size_t>(
        std::ranges::upper_bound(space.starts, space.axis.point_of(row)) - space.starts.begin());
  };
  std::vector<bool> boundless(space.starts.size() + 1);
  for (std::size_t row = 0; row < log_errors.size(); ++row) {
    if (log_errors[row] <= boundless_error) continue;
    boundless[segment(row)] = true;
    // The next segment's polynomial starts from this one's last points.
    const std::size_t next = segment(row);
    if (next < space.starts.size() && space.axis.point_of(row) + space.order >= space.starts[next])
      boundless[next + 1] = true;
  }
  for (std::size_t row = 0; row < log_errors.size(); ++row) {
    if (boundless[segment(row)]) bands.slope[row] = bands.slope_error[row] = NAN;
  }
  for (std::size_t k = 0; k < bands.changes.size(); ++k) {
    if (boundless[k] || boundless[k + 1])
      bands.changes[k] = {bands.changes[k].x, NAN, NAN, NAN, NAN};
  }
}

}  // namespace

Projection project_counts(const SplineSpace& space, const InferencePiece& piece) {
  const Team team({.threads = 1, .vector_width = VectorWidth::baseline});
  const PointLikelihood likelihood(space.axis, piece.values, piece.law, space.left_out,
                                   team.kernels());
  std::vector<double> eta(space.axis.points().size(), likelihood.start());
  PointLikelihood::Value value = likelihood.evaluate(eta);
  double gain = infinity;
  for (int round = 0; round < 100 && gain > 1e-9; ++round) {
    // Far from the optimum, one segment's overshoot would hold all the others back.
    const double reach = gain > 1 ? 3 : 1e10;
    std::vector<double> trial =
        fit_equations(space, newton_equations(eta, value.score, likelihood.weights(eta), reach));
    // The slope of the deviance along the step, which keeps its digits where the deviance does not.
    gain = 0;
    for (std::size_t i = 0; i < eta.size(); ++i) gain += value.score[i] * (trial[i] - eta[i]);
    for (int halvings = 0; halvings < 60; ++halvings) {
      PointLikelihood::Value reached = likelihood.evaluate(trial);
      if (reached.deviance <= value.deviance * (1 + 1e-11) + 1e-11) {
        eta = std::move(trial);
        value = std::move(reached);
        break;
      }
      for (std::size_t i = 0; i < eta.size(); ++i) trial[i] = (trial[i] + eta[i]) / 2;
    }
    if (round >= 40 && gain < 1e-4) break;
  }
  Projection result = project_equations(
      space, newton_equations(eta, value.score, likelihood.weights(eta, true)), true);
  result.converged = gain < 1e-2;
  return result;
}

void show_as_counts(const SplineSpace& space, const InferencePiece& piece, Bands& bands) {
  const std::vector<double> logs = bands.estimate;
  const std::vector<double> errors = bands.std_error;
  for (std::size_t row = 0; row < logs.size(); ++row) {
    const bool eventless = errors[row] > boundless_error;
    bands.estimate[row] = eventless ? 0 : std::exp(logs[row]);
    bands.std_error[row] = eventless ? NAN : bands.estimate[row] * errors[row];
    bands.fitted[row] = eventless ? 0 : std::exp(bands.fitted[row] + piece.law.offset[row]);
  }
  for (TrendTerm& term : bands.cycle) {
    const double factor = std::exp(term.estimate);
    term = term.std_error > boundless_error
               ? TrendTerm{term.x, 0, NAN, 0, NAN}
               : TrendTerm{term.x, factor, factor * term.std_error, std::exp(term.conf_low),
                           std::exp(term.conf_high)};
  }
  blank_boundless(space, errors, bands);
  std::optional<RateCeiling> ceiling;
  if (std::ranges::max(errors) > 1) ceiling.emplace(space, piece.law, bands);
  bands.limits.resize(logs.size());
  for (std::size_t row = 0; row < logs.size(); ++row) {
    const auto low = [&](double multiplier) {
      return bands.estimate[row] * std::exp(-multiplier * errors[row]);
    };
    const auto high = [&](double multiplier) {
      const double plain = std::exp(logs[row] + multiplier * errors[row]);
      if (!ceiling || errors[row] <= 1) return plain;
      const double most = ceiling->at(space.axis.point_of(row), multiplier);
      if (errors[row] > boundless_error) return most;
      return std::max(bands.estimate[row], std::min(plain, most));
    };
    bands.limits[row] = {low(bands.quantile), high(bands.quantile), low(bands.multiplier),
                         high(bands.multiplier)};
  }
}

}  // namespace fission::detail
