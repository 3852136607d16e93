#pragma once

// Series of 730 points with one smooth wave, under each kind of noise that trends allow for.

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "support/monte_carlo.hpp"

namespace fission::test {

struct SeriesDesign {
  std::string name{};
  Family family = Family::gaussian;
  double low = 0;  ///< The wave's least mean.
  double high = 10;
  double last_sigma = 1;  ///< Sigma rises to this from 1.
  double correlation = 0;
  double size = 0;
  bool weekly = false;
  ResponseLaw told = Gaussian{};
  TrendOptions options{};
  bool plain_fails = true;  ///< Bands for independent noise of one size do not hold.

  static constexpr std::size_t rows = 730;

  static Values x() { return ramp(rows, 0, rows - 1); }

  Values mean() const {
    const Values week = {1.3, 1.2, 1.1, 1.1, 1.0, 0.8, 0.5};
    Values values(rows);
    for (std::size_t i = 0; i < rows; ++i) {
      const double wave = (1 - std::cos(2 * std::numbers::pi * static_cast<double>(i) / rows)) / 2;
      values[i] = (low + (high - low) * wave * wave) * (weekly ? week[i % 7] : 1);
    }
    return values;
  }

  Values draw(std::uint64_t seed) const {
    Values y = mean();
    const Values sigma = ramp(rows, 1, last_sigma);
    RandomStream stream(seed, Purpose::simulation, 0, 3);
    double noise = sample_normal(stream);
    for (std::size_t i = 0; i < rows; ++i) {
      if (family == Family::gaussian) {
        noise =
            correlation * noise + std::sqrt(1 - correlation * correlation) * sample_normal(stream);
        y[i] += sigma[i] * noise;
      } else {
        y[i] = sample_poisson(stream, y[i] * (size > 0 ? sample_gamma(stream, size) / size : 1));
      }
    }
    return y;
  }
};

inline std::vector<SeriesDesign> series_designs() {
  const TrendOptions local{.noise = Noise::local};
  const TrendOptions estimate{.estimate_correlation = true};
  return {
      {.name = "Poisson, means 5 to 305",
       .family = Family::poisson,
       .low = 5,
       .high = 305,
       .told = Poisson{}},
      {.name = "Poisson, means 5 to 305, local sigma",
       .family = Family::poisson,
       .low = 5,
       .high = 305,
       .options = local},
      {.name = "Poisson, means 0.1 to 3",
       .family = Family::poisson,
       .low = 0.1,
       .high = 3,
       .told = Poisson{}},
      {.name = "negbin of size 5, weekly cycle",
       .family = Family::negbin,
       .low = 5,
       .high = 305,
       .size = 5,
       .weekly = true,
       .told = NegativeBinomial{},
       .options = {.period = 7}},
      {.name = "sigma from 1 to 5, auto", .last_sigma = 5},
      {.name = "one sigma, local", .options = local, .plain_fails = false},
      {.name = "one sigma, correlation estimated", .options = estimate, .plain_fails = false},
      {.name = "AR(1) of 0.25, given", .correlation = 0.25, .options = {.correlation = 0.25}},
      {.name = "AR(1) of 0.25, estimated", .correlation = 0.25, .options = estimate},
      {.name = "AR(1) of 0.5, given", .correlation = 0.5, .options = {.correlation = 0.5}},
      {.name = "AR(1) of 0.5, estimated", .correlation = 0.5, .options = estimate},
  };
}

/// The shares of intervals that miss the projected mean. One that is absent misses.
struct SeriesMisses {
  Average band;
  Average exits;  ///< See `band_exits`.
  Average pointwise;
  Average slopes;
  Average changes;
  /// The pointwise rate if the estimate of the noise had no error, which the intervals allow for.
  Average with_exact_noise;
  Values knots;

  SeriesMisses(const SeriesDesign& design, double level, std::uint64_t trials) {
    for (std::uint64_t seed = 0; seed < trials; ++seed) {
      try {
        add(design, level, seed);
      } catch (const DataError&) {
        for (Average* misses : {&band, &exits, &pointwise, &slopes, &changes}) misses->add(1);
      }
    }
  }

 private:
  /// Counts project alike on any scale, and on a large one their means are as good as whole.
  static InferencePiece noiseless(Values mean, Law law) {
    if (law.family == Family::gaussian) return {mean, law};
    constexpr double scale = 1e7;
    for (double& value : mean) value = std::round(scale * value);
    law.size =
        law.size.map([&](double size) { return scale * size / std::exp(law.rule_offset[0]); });
    law.rule_offset = std::log(scale);
    return {mean, law};
  }

  void add(const SeriesDesign& design, double level, std::uint64_t seed) {
    const Values x = SeriesDesign::x();
    const Values y = design.draw(seed);
    const Pieces pieces = split_series(y, settle_series(x, y, design.told, design.options),
                                       {.seed = seed, .execution = {1}});
    const Trend result = trend(x, pieces, {.level = level, .execution = {1}});
    const Bands& bands = result.bands;
    const auto project = result.family == Family::gaussian ? spline_bands : count_bands;
    const Bands target =
        project(x, result.model.knots, 1, noiseless(design.mean(), pieces.inference.law),
                {.period = result.period});
    const auto outside = [](double low, double value, double high) {
      return low <= value && value <= high ? 0.0 : 1.0;
    };
    Average points;
    Average slope;
    Average change;
    for (std::size_t i = 0; i < x.size(); ++i) {
      points.add(outside(bands.conf_low(i), target.estimate[i], bands.conf_high(i)));
      slope.add(outside(bands.slope_low(i), target.slope[i], bands.slope_high(i)));
    }
    for (std::size_t k = 0; k < bands.changes.size(); ++k) {
      change.add(outside(bands.changes[k].conf_low, target.changes[k].estimate,
                         bands.changes[k].conf_high));
    }
    const double left = band_exits(bands, target.estimate);
    band.add(left > 0 ? 1 : 0);
    exits.add(left);
    with_exact_noise.add(std::erfc(bands.quantile / std::numbers::sqrt2));
    pointwise.add(points.mean());
    slopes.add(slope.mean());
    if (change.count() > 0) changes.add(change.mean());
    knots.push_back(static_cast<double>(result.model.knots.size()));
  }
};

/// The same data, with bands for independent Gaussian noise of one size.
inline SeriesDesign with_plain_noise(SeriesDesign design) {
  design.told = Gaussian{};
  design.options = {.noise = Noise::model};
  return design;
}

}  // namespace fission::test
