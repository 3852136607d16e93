#include <algorithm>
#include <cmath>
#include <numeric>

#include "noise/series_noise.hpp"
#include "numeric/bisection.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

/// Neighbour residuals overlap, so a mean of their squares varies this many times as much.
constexpr double overlap = 70.0 / 36;

/// Convolves twice with exp(-|distance| / reach), which gives a bell of standard deviation
/// 2 reach. Nothing is subtracted, so quiet stretches keep their digits beside loud ones.
std::vector<double> blurred(std::vector<double> values, double reach) {
  const double kept = std::exp(-1 / reach);
  std::vector<double> forward(values.size());
  for (int pass = 0; pass < 2; ++pass) {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i) forward[i] = sum = values[i] + kept * sum;
    sum = 0;
    for (std::size_t i = values.size(); i-- > 0;) {
      const double later = kept * sum;
      sum = values[i] + later;
      values[i] = forward[i] + later;
    }
  }
  return values;
}

std::vector<double> local_means(std::span<const double> values, std::span<const double> weights,
                                double reach) {
  std::vector<double> products(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) products[i] = values[i] * weights[i];
  std::vector<double> means = blurred(std::move(products), reach);
  const std::vector<double> totals = blurred({weights.begin(), weights.end()}, reach);
  for (std::size_t i = 0; i < means.size(); ++i) means[i] /= totals[i];
  return means;
}

}  // namespace

std::vector<double> without_cycle(const Axis& axis, std::span<const double> y,
                                  const PerRow& weights, const Cycle& cycle) {
  std::vector<double> values(y.begin(), y.end());
  if (cycle.terms() == 0) return values;
  const std::vector<double> effects = rough_cycle(merge_ties(axis, y, weights), cycle, false);
  for (std::size_t row = 0; row < y.size(); ++row)
    values[row] -= cycle.at(effects, axis.point_of(row));
  return values;
}

Scatter::Scatter(const Axis& axis, std::span<const double> y, double sigma)
    : sigma_(sigma), squares_(axis.points().size()), df_(squares_.size()) {
  // Whole numbers may be equal for a long way, but are never surer than their rounding.
  const bool whole = std::ranges::all_of(y, [](double v) { return v == std::floor(v); });
  least_ = whole ? std::min(1.0, 1 / (12 * sigma * sigma)) : 1e-8;
  const Series series = merge_ties(axis, y, 1.0);
  const std::vector<double> residuals = neighbour_residuals(series);
  for (std::size_t row = 0; row < y.size(); ++row)
    squares_[axis.point_of(row)] += std::pow((y[row] - series.y[axis.point_of(row)]) / sigma, 2);
  for (std::size_t i = 0; i < series.size(); ++i) {
    const bool inner = i > 0 && i + 1 < series.size();
    if (inner) squares_[i] += std::pow(residuals[i - 1] / sigma, 2);
    df_[i] = series.weights[i] - (inner ? 0 : 1);
    squares_[i] = std::clamp(squares_[i] / std::max(df_[i], 1.0), 1e-30, 1e100);
  }
}

std::optional<double> Scatter::unevenness() const {
  const std::size_t points = squares_.size();
  if (points < 60) return {};
  const std::size_t few = std::min<std::size_t>(points / 30, 6);
  if (const auto ratio = unevenness(few)) return ratio;
  return points / 60 > few ? unevenness(points / 60) : std::nullopt;
}

// Compares the blocks' mean sizes with what the sizes' own scatter within blocks would give, so
// that neither heavy tails nor correlation pass for uneven noise.
std::optional<double> Scatter::unevenness(std::size_t blocks) const {
  const std::size_t inner = squares_.size() - 2;
  std::vector<double> logs(blocks);
  double within = 0;
  for (std::size_t block = 0; block < blocks; ++block) {
    std::vector<double> sizes;
    for (std::size_t i = block * inner / blocks; i < (block + 1) * inner / blocks; ++i)
      sizes.push_back(std::sqrt(squares_[i + 1]));
    const double most = 3 * std::max(robust_sigma(sizes), 1.0);
    for (double& size : sizes) size = std::min(size, most);
    const double mean =
        std::max(std::sqrt(least_), std::accumulate(sizes.begin(), sizes.end(), 0.0) /
                                        static_cast<double>(sizes.size()));
    logs[block] = std::log(mean);
    for (double& size : sizes) size = size / mean - 1;
    for (std::size_t i = 0; i < sizes.size(); ++i)
      within +=
          sizes[i] * (sizes[i] + 2 * ((i > 0 ? sizes[i - 1] : 0) + (i > 1 ? sizes[i - 2] : 0)));
  }
  const auto count = static_cast<double>(blocks);
  const auto total = static_cast<double>(inner);
  // Independent normal noise gives 1.05 for each residual.
  const double chance = std::clamp(within / total, 1.05, 3.0) * count / total;
  const double centre = std::accumulate(logs.begin(), logs.end(), 0.0) / count;
  double between = 0;
  for (const double value : logs) between += (value - centre) * (value - centre);
  const bool sure = gamma_tails((count - 1) / 2, between / chance / 2).upper < 1e-4;
  if (!sure || between / (count - 1) - chance < 0.15 * 0.15) return {};
  return std::exp(std::ranges::max(logs) - std::ranges::min(logs));
}

// Blocks are held out in turn, and scored only where no residual overlaps one that was kept.
double Scatter::held_out_loss(std::span<const double> squares, double reach) const {
  constexpr std::size_t block = 8;
  double loss = 0;
  for (std::size_t turn = 0; turn < 3; ++turn) {
    const auto held = [&](std::size_t i) { return i / block % 3 == turn; };
    std::vector<double> weights = df_;
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= held(i) ? 1e-12 : 1;
    const std::vector<double> variances = local_means(squares, weights, reach);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (!held(i) || i % block == 0 || i % block == block - 1) continue;
      const double variance = std::max(variances[i], least_);
      loss += df_[i] * (std::log(variance) + squares[i] / variance);
    }
  }
  return loss;
}

Scatter::Local Scatter::smoothed() const {
  constexpr double shortest = 4;
  // A spike must not raise its neighbours' sigma, so squares are capped by a resistant first pass.
  std::vector<double> squares(squares_.size());
  for (std::size_t i = 0; i < squares.size(); ++i) squares[i] = std::sqrt(std::sqrt(squares_[i]));
  const std::vector<double> roots = local_means(squares, df_, 2 * shortest);
  for (std::size_t i = 0; i < squares.size(); ++i) {
    const double usual = std::max(1.0, std::pow(roots[i] / 0.8222, 4));
    squares[i] = squares_[i] > 25 * usual ? usual : squares_[i];
  }
  const auto points = static_cast<double>(squares.size());
  double reach = shortest;
  double least_loss = infinity;
  for (int doublings = 0; std::ldexp(shortest, doublings) <= points / 8; ++doublings) {
    const double trial = std::ldexp(shortest, doublings);
    const double loss = held_out_loss(squares, trial);
    if (loss < least_loss) {
      least_loss = loss;
      reach = trial;
    }
    if (trial >= 4 * reach) break;
  }
  Local local{local_means(squares, df_, reach)};
  for (double& value : local.sigma) value = sigma_ * std::sqrt(std::max(value, least_));
  // The kernel weighs as much as an even mean of 6.4 reach points.
  const double rows = std::accumulate(df_.begin(), df_.end(), 0.0);
  local.df = std::min(1.0, 6.4 * reach / points) * rows / overlap;
  return local;
}

}  // namespace fission::detail
