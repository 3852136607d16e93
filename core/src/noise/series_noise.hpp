#pragma once

// Estimates of a series' noise from neighbouring points, which need no fit of the trend.

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "design/cycle.hpp"
#include "design/series.hpp"
#include "fission/pieces.hpp"

namespace fission::detail {

/// Gaussian values less a rough fit of their cycle.
std::vector<double> without_cycle(const Axis& axis, std::span<const double> y,
                                  const PerRow& weights, const Cycle& cycle);

/// The squared neighbour residuals, and the squares among tied rows, along x.
class Scatter {
 public:
  /// `sigma` is a robust estimate for the whole series.
  Scatter(const Axis& axis, std::span<const double> y, double sigma);

  /// How many times the noisiest stretch's sigma exceeds the quietest's, if they plainly differ.
  std::optional<double> unevenness() const;

  struct Local {
    std::vector<double> sigma{};  ///< For each point.
    double df = 0;                ///< Behind each of them.
  };
  Local smoothed() const;

 private:
  std::optional<double> unevenness(std::size_t blocks) const;
  double held_out_loss(std::span<const double> squares, double reach) const;

  double sigma_;
  double least_;                 ///< The least variance to report.
  std::vector<double> squares_;  ///< Each point's mean square. Variances are in units of sigma^2.
  std::vector<double> df_;
};

/// Second differences between neighbours, and between points two apart. Their ratio gives the
/// correlation of AR(1) noise, whatever its size.
class SecondDifferences {
 public:
  /// It refers to the series. x may be tied. The weights are the precisions, up to a common factor.
  explicit SecondDifferences(const Series& series);

  /// Absent where the series is so smooth that noise cannot be told from trend.
  std::optional<double> correlation() const;
  /// The same where the weights are the true precisions. A rough trend raises the ratio, but the
  /// neighbours' scatter then shows that the correlation cannot be so high.
  std::optional<double> correlation_given_sigma() const;
  /// How far the ratio lies above that of this correlation, in standard errors and as a log.
  double excess(double correlation) const;
  double log_excess(double correlation) const;
  /// The sigma of a value of weight 1.
  double sigma(double correlation) const;
  /// The share of the variance that neighbour residuals see.
  double seen(double correlation) const { return near_.expected(correlation); }
  /// The degrees of freedom behind the variance of a long average, if these were estimated.
  double df(double correlation, bool sigma_estimated, bool correlation_estimated) const;

 private:
  struct Lag {
    Lag(const Series& series, std::size_t lag);
    /// The mean square, if the differenced points have this correlation with the next.
    double expected(double link) const { return 1 - adjacent * link + outer * link * link; }

    double mean_square = 0;
    double adjacent = 0;
    double outer = 0;
  };

  /// The ratio's estimate, but no more than this.
  std::optional<double> at_most(double highest) const;
  double log_ratio(double correlation) const;
  /// The variance of a log(near) + b log(far).
  double variance(double correlation, double a, double b) const;

  const Series& series_;
  double count_;
  Lag near_;
  Lag far_;
};

/// Differences between neighbouring counts, set against what the count laws allow.
class CountScatter {
 public:
  /// The law gives the exposures.
  CountScatter(const Axis& axis, std::span<const double> counts, const Law& law,
               const Cycle& cycle);

  /// One over the negative binomial's size. 0 if the counts vary no more than Poisson counts.
  double extra() const;
  /// The variance with this `extra`, over that with `base`, on average.
  double dispersion(double extra, double base = 0) const;
  /// How many standard errors the scatter lies above what this `extra` allows.
  double excess(double extra) const;
  double df(double extra) const;
  /// The scatter over the Poisson law's, which may be below 1.
  double index() const;
  /// The scatter where the counts are above their median, over that where they are below.
  double growth() const;
  /// The rates without the cycle, weighted by their precisions.
  Series standardised(double extra) const;

 private:
  /// A square whose mean is linear mean + extra quadratic mean^2.
  struct Term {
    double square = 0;
    double linear = 0;
    double quadratic = 0;
    double poisson = 0;       ///< An unbiased estimate of the first of those parts.
    double mean_squared = 0;  ///< An unbiased estimate too.
    double level = 0;         ///< The mean by other points, so that weights bring no bias.
    double own_level = 0;

    double variance(double mean, double extra) const {
      return mean * (linear + extra * quadratic * mean);
    }
    double weight(double extra) const;
    /// Too large for this law, as at a spike or a step.
    bool wild(double extra) const;
  };

  /// Fills in the members, for the counts without these effects of the cycle.
  void measure(const Axis& axis, std::span<const double> counts, const Law& law, const Cycle& cycle,
               std::span<const double> effects);
  void add_neighbours(std::size_t i);
  void drop_points(const std::vector<bool>& silent);
  void add_ties(const Axis& axis, std::span<const double> counts, const Law& law,
                const std::vector<bool>& silent);

  Series rates_;
  std::vector<double> concentration_;  ///< The sum of the squared shares of a point's exposure.
  std::vector<double> levels_;
  std::vector<Term> terms_;
};

}  // namespace fission::detail
