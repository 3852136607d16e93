#pragma once

#include <cmath>
#include <cstddef>
#include <functional>

#include "support/data.hpp"

namespace fission::test {

/// Monte Carlo checks allow this many standard errors, which chance exceeds once in 16,000.
inline constexpr double allowed_errors = 4;

/// The mean of independent trials.
class Average {
 public:
  void add(double value) {
    count_ += 1;
    sum_ += value;
    squares_ += value * value;
  }
  double count() const { return count_; }
  double mean() const { return sum_ / count_; }
  double std_error() const {
    return std::sqrt((squares_ / count_ - mean() * mean()) / (count_ - 1));
  }
  /// How many standard errors the mean lies above `target`.
  double excess(double target) const { return (mean() - target) / std_error(); }
  bool agrees_with(double target) const { return std::abs(excess(target)) < allowed_errors; }
  /// Whether `agrees_with` would refuse a mean as high as the negative control's.
  bool tells_apart(const Average& control, double target) const {
    return control.mean() - target > allowed_errors * std_error();
  }

 private:
  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

/// The share of the intervals, the intercept's aside, that miss their targets or are absent.
double miss_rate(const Inference& inference, const Values& targets);

/// How often an exact, equal-tailed interval misses when its count has these masses at 0, 1, ...
/// That is below 1 - `level`, since the tails can only be cut between counts.
double exact_miss_chance(const Values& masses, double level);

/// How often a uniform band leaves its target: once for each run of rows on one side of it. The
/// band's multiplier makes the mean of this 1 - level, and so bounds the chance of leaving at all.
inline double band_exits(const Bands& bands, const Values& target) {
  double exits = 0;
  int before = 0;
  for (std::size_t i = 0; i < target.size(); ++i) {
    const bool inside = bands.band_low(i) <= target[i] && target[i] <= bands.band_high(i);
    const int side = inside ? 0 : (target[i] > bands.band_high(i) ? 1 : -1);
    exits += side != 0 && side != before ? 1 : 0;
    before = side;
  }
  return exits;
}

/// Whether values pass the Kolmogorov-Smirnov test of uniformity at the level 1e-4.
bool looks_uniform(Values values);
/// Whether draws follow the distribution function. Counts are spread over their jumps at random.
bool follows(const Values& draws, const std::function<double(double)>& cdf, bool counts);
/// Whether the correlation is within Monte Carlo error of zero.
bool uncorrelated(const Values& first, const Values& second);

}  // namespace fission::test
