#include "select_knots/working_trend.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/bisection.hpp"

namespace fission::detail {

WorkingTrend::WorkingTrend(const Axis& axis, const SelectionPiece& piece, const Cycle& cycle,
                           std::size_t order, const Team& team)
    : axis_(axis),
      piece_(piece),
      cycle_(cycle),
      order_(order),
      team_(team),
      counts_(is_count(piece.law.family)),
      likelihood_(axis, piece.values, piece.law, {}, team.kernels()),
      trend_(axis.points().size(), likelihood_.start()),
      effects_(cycle.terms()),
      value_(likelihood_.evaluate(trend_)) {
  WorkingTrend::solve(infinity);
  // A little more, so that rounding in the next working response adds no knot.
  max_lambda_ = lambda_ = (1 + 1e-6) * solver_->max_lambda();
  tolerance_ = std::max(0.5, 1e-4 * static_cast<double>(trend_.size()));
}

std::vector<double> WorkingTrend::with_cycle(std::vector<double> trend) const {
  for (std::size_t i = 0; i < trend.size() && !effects_.empty(); ++i)
    trend[i] += cycle_.at(effects_, i);
  return trend;
}

Series WorkingTrend::linearised() const {
  const auto x = axis_.points();
  Series series{{x.begin(), x.end()}, trend_, likelihood_.weights(with_cycle(trend_))};
  for (std::size_t i = 0; i < series.size(); ++i) {
    // A mean near zero would send the working response out of the solver's range.
    if (counts_) series.weights[i] = std::max({series.weights[i], 1e-4 * value_.score[i], 1e-9});
    series.y[i] += value_.score[i] / series.weights[i];
  }
  return series;
}

double WorkingTrend::advance(const std::vector<double>& proposal, double lambda) {
  double proposed = 0;
  for (const double jump : solver_->jumps()) proposed += std::abs(jump);
  const auto objective = [&](double deviance, double roughness) {
    return deviance / 2 + (roughness > 0 ? lambda * roughness : 0);
  };
  const double before = objective(value_.deviance, roughness_);
  std::vector<double> trial = proposal;
  for (int halvings = 0; halvings < 40; ++halvings) {
    const double share = std::ldexp(1.0, -halvings);
    PointLikelihood::Value value = likelihood_.evaluate(with_cycle(trial));
    const double roughness = std::lerp(roughness_, proposed, share);
    if (!counts_ || objective(value.deviance, roughness) <= before + 1e-9 * (1 + before)) {
      trend_ = std::move(trial);
      value_ = std::move(value);
      roughness_ = roughness;
      return share;
    }
    for (std::size_t i = 0; i < trial.size(); ++i) trial[i] = (trial[i] + trend_[i]) / 2;
  }
  return 0;
}

// A cycle and a trend with few knots are nearly orthogonal, so taking turns converges quickly.
void WorkingTrend::update_cycle() {
  if (effects_.empty()) return;
  const std::vector<double> weights = likelihood_.weights(with_cycle(trend_));
  std::vector<double> pulls(effects_.size());
  std::vector<double> totals(effects_.size(), counts_ ? 1e-9 : 0);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    pulls[cycle_.term_of(i)] += value_.score[i];
    totals[cycle_.term_of(i)] += weights[i];
  }
  double gain = 0;
  for (std::size_t k = 0; k < effects_.size(); ++k) gain += pulls[k] * pulls[k] / totals[k];
  if (gain < tolerance_ / 100) return;
  for (std::size_t k = 0; k < effects_.size(); ++k)
    effects_[k] += counts_ ? std::clamp(pulls[k] / totals[k], -1.0, 1.0) : pulls[k] / totals[k];
  value_ = likelihood_.evaluate(with_cycle(trend_));
}

double WorkingTrend::solve(double lambda) {
  const bool fixed = !counts_ && effects_.empty();
  double breach = 0;
  double last_gain = infinity;
  for (int step = 0; step < 200; ++step) {
    team_.check_stop();
    const Series series = fixed && solver_ ? Series() : linearised();
    if (series.size() > 0) {
      const auto starts = solver_ ? solver_->signed_starts() : std::vector<std::ptrdiff_t>();
      solver_.reset();
      solver_ = create(series, order_, team_);
      if (!starts.empty()) solver_->restart(starts, lambda_);
    }
    breach = solver_->solve(lambda_ = lambda);
    const double share = advance(solver_->fit(), lambda);
    if (fixed) return breach;
    if (share == 0) break;
    update_cycle();
    // Where the scores are those that the working problem foresaw, the two problems agree.
    double gain = 0;
    for (std::size_t i = 0; i < series.size(); ++i) {
      const double surprise = value_.score[i] - series.weights[i] * (series.y[i] - trend_[i]);
      gain += surprise * surprise / series.weights[i];
    }
    const bool rounding = gain < 1e-8 && gain > 0.95 * last_gain;
    if (share == 1 && (gain < tolerance_ || rounding)) return breach;
    last_gain = gain;
  }
  // The steps did not settle, so the scores are off by about this much.
  return std::max(breach, std::min(1.0, std::sqrt(last_gain)) / lambda);
}

void WorkingTrend::restart(const std::vector<std::ptrdiff_t>& signed_starts, double lambda) {
  solver_->restart(signed_starts, lambda_ = lambda);
}

std::vector<double> WorkingTrend::fit() const {
  const double centre = cycle_centre(effects_, counts_).value;
  std::vector<double> values = trend_;
  for (double& value : values) value += centre;
  return values;
}

WorkingTrend::Misfit WorkingTrend::misfit() const {
  const Covariance& noise = piece_.law.covariance;
  const std::vector<double> eta = with_cycle(trend_);
  Misfit misfit{.total = value_.deviance};
  std::vector<double> residuals;
  if (noise.serial_correlation() != 0) {
    std::vector<double> white = axis_.by_row(eta);
    for (std::size_t row = 0; row < white.size(); ++row)
      white[row] = piece_.values[row] - white[row];
    noise.whiten(white);
    residuals.resize(white.size());
    misfit.total = 0;
    for (std::size_t k = 0; k < white.size(); ++k) {
      residuals[k] = white[noise.row_at(k)];
      misfit.total += residuals[k] * residuals[k];
    }
  } else {
    residuals = likelihood_.weights(eta, true);
    for (std::size_t i = 0; i < eta.size(); ++i)
      residuals[i] = value_.score[i] / std::sqrt(std::max(residuals[i], counts_ ? 1e-3 : 0));
  }
  // The sum of squares, less its estimate from second differences.
  for (std::size_t i = 2; i < residuals.size(); ++i)
    misfit.structure += residuals[i] * (4 * residuals[i - 1] - residuals[i - 2]) / 3;
  return misfit;
}

}  // namespace fission::detail
