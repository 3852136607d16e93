#include <algorithm>
#include <cmath>
#include <numbers>

#include "noise/series_noise.hpp"
#include "numeric/bisection.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {
namespace {

/// Beyond this the ratio of the two mean squares hardly changes.
constexpr double highest_estimate = 0.9;

/// Leaves out what lies beyond 3.5 standard deviations: spikes, and the trend's sharp features.
double trimmed_mean_square(const std::vector<double>& values) {
  const double plain = norm(values) / std::sqrt(static_cast<double>(values.size()));
  double sigma = robust_sigma(values);
  if (sigma <= 1e-10 * plain) return plain * plain;
  for (int round = 0; round < 3; ++round) {
    double sum = 0;
    double count = 0;
    for (const double value : values) {
      if (std::abs(value) > 3.5 * sigma) continue;
      sum += value * value;
      count += 1;
    }
    // Normal values keep this share of their variance.
    sigma = std::sqrt(sum / count / 0.9939);
  }
  return sigma * sigma;
}

}  // namespace

SecondDifferences::Lag::Lag(const Series& series, std::size_t lag) {
  const auto& [x, y, w] = series;
  std::vector<double> residuals(series.size() - 2 * lag);
  const auto count = static_cast<double>(residuals.size());
  for (std::size_t i = lag; i + lag < series.size(); ++i) {
    const double span = x[i + lag] - x[i - lag];
    const double left = span > 0 ? (x[i + lag] - x[i]) / span : 0.5;
    const double own = 1 / std::sqrt(w[i]);
    const double before = left / std::sqrt(w[i - lag]);
    const double after = (1 - left) / std::sqrt(w[i + lag]);
    const double variance = own * own + before * before + after * after;
    residuals[i - lag] =
        (left * (y[i] - y[i - lag]) + (1 - left) * (y[i] - y[i + lag])) / std::sqrt(variance);
    adjacent += 2 * own * (before + after) / variance / count;
    outer += 2 * before * after / variance / count;
  }
  mean_square = trimmed_mean_square(residuals);
}

SecondDifferences::SecondDifferences(const Series& series)
    : series_(series),
      count_(static_cast<double>(series.size() - 4)),
      near_(series, 1),
      far_(series, 2) {}

double SecondDifferences::log_ratio(double correlation) const {
  return std::log(far_.expected(correlation * correlation) / near_.expected(correlation));
}

double SecondDifferences::log_excess(double correlation) const {
  return std::log(far_.mean_square / near_.mean_square) - log_ratio(correlation);
}

double SecondDifferences::excess(double correlation) const {
  return log_excess(correlation) / std::sqrt(variance(correlation, -1, 1));
}

std::optional<double> SecondDifferences::at_most(double highest) const {
  const double estimate =
      first_where(-0.99, highest, [&](double rho) { return log_excess(rho) <= 0; });
  return estimate < highest_estimate ? std::optional(estimate) : std::nullopt;
}

// Resampled noise is shared by next neighbours alone, which the ratio mistakes for a correlation
// near 1. Points four apart then scatter too little for that, whatever the trend.
std::optional<double> SecondDifferences::correlation() const {
  const Lag wide(series_, 4);
  const double allowance = 1 + 2.5 * std::sqrt(variance(0, -1, 1));
  return at_most(first_where(0, highest_estimate, [&](double rho) {
    return allowance * seen(rho) * wide.mean_square <=
           near_.mean_square * wide.expected(std::pow(rho, 4));
  }));
}

std::optional<double> SecondDifferences::correlation_given_sigma() const {
  const double allowance = 1 + 3 * std::sqrt(variance(0, 1, 0));
  // If points far apart scatter too much as well, it is sigma that is wrong.
  if (Lag(series_, 4).mean_square > std::max(1.2, allowance)) return correlation();
  return at_most(first_where(
      0, highest_estimate, [&](double rho) { return allowance * seen(rho) <= near_.mean_square; }));
}

double SecondDifferences::sigma(double correlation) const {
  return std::sqrt(near_.mean_square / near_.expected(correlation));
}

// A mean square is a weighted mean of the periodogram, whose values are nearly independent.
double SecondDifferences::variance(double correlation, double a, double b) const {
  constexpr int frequencies = 32;
  std::vector<double> near(frequencies);
  std::vector<double> far(frequencies);
  double near_total = 0;
  double far_total = 0;
  for (int k = 0; k < frequencies; ++k) {
    const double cosine = std::cos(std::numbers::pi * (k + 0.5) / frequencies);
    const double spectrum = 1 / (1 - 2 * correlation * cosine + correlation * correlation);
    near_total += near[k] = spectrum * (1 - cosine) * (1 - cosine);
    far_total += far[k] = spectrum * (1 - cosine * cosine) * (1 - cosine * cosine);
  }
  double sum = 0;
  for (int k = 0; k < frequencies; ++k)
    sum += std::pow(a * near[k] / near_total + b * far[k] / far_total, 2);
  return 2 * frequencies * sum / count_;
}

double SecondDifferences::df(double correlation, bool sigma_estimated,
                             bool correlation_estimated) const {
  const auto log_long_run = [&](double rho) {
    return std::log((1 + rho) / (1 - rho) / (sigma_estimated ? near_.expected(rho) : 1));
  };
  const double low = correlation - 1e-5;
  const double high = correlation + 1e-5;
  const double pull = correlation_estimated ? (log_long_run(high) - log_long_run(low)) /
                                                  (log_ratio(high) - log_ratio(low))
                                            : 0;
  return 2 / variance(correlation, (sigma_estimated ? 1 : 0) - pull, pull);
}

}  // namespace fission::detail
