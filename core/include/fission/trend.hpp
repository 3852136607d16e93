#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fission/bands.hpp"
#include "fission/error.hpp"
#include "fission/execution.hpp"
#include "fission/nuisance.hpp"
#include "fission/pieces.hpp"
#include "fission/split.hpp"
#include "fission/trend_filter.hpp"

namespace fission {

struct TrendOptions {
  double fraction = 0.5;  ///< The share of the Fisher information to spend on selection.
  double level = 0.95;    ///< How often an interval is to cover its target.
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  std::size_t order = 1;                ///< 0 for steps, 1 for lines, 2 or 3.
  Tuning tuning = Tuning::sure;         ///< How to choose the penalty.
  std::optional<double> lambda{};       ///< In place of tuning.
  /// The analyst's own choice from the selection piece. Each moves to a value of x, with a warning.
  std::optional<std::vector<double>> knots{};
  std::size_t folds = 5;                 ///< For the cross-validated tunings.
  BandMethod band = BandMethod::hunter;  ///< How to find the uniform band's width.
  bool weighted = true;  ///< See `InferenceOptions::weighted`. Selection always weights.
  TrendSigma sigma_estimator = TrendSigma::neighbours;  ///< Used if sigma is not given.
  Execution execution{};                                ///< Threads, progress and cancelling.
  /// With no sigma given: `model` estimates one, `local` one for each row from the rows near it,
  /// and `automatic` takes `local` where the noise is plainly uneven.
  Noise noise = Noise::automatic;
  double correlation = 0;             ///< Of Gaussian noise. See `SeriesLaw::correlation`.
  bool estimate_correlation = false;  ///< In place of giving it.
  /// See `BandOptions::period`. With 0, pieces keep the period that they were split with.
  std::size_t period = 0;
  bool drop_spikes = false;  ///< Leaves the rows that `find_spikes` gives out of both fits.

  void validate() const;
};

/// Completes a Gaussian, Poisson or negative binomial law from neighbouring points of the whole
/// data, by the options' `noise`, correlation, `period` and `sigma_estimator`.
SettledSeries settle_series(std::span<const double> x, std::span<const double> y,
                            const ResponseLaw& law, const TrendOptions& options = {});

/// Warns where the whole data do not follow the pieces' law, as `trend` will. It reveals nothing
/// of the trend, so it may be called before the knots are chosen.
std::vector<Warning> check_series(std::span<const double> x, const Pieces& pieces);

struct Trend {
  std::uint64_t seed = 0;  ///< Repeats the run.
  std::string rule{};
  double fraction = 0.5;
  std::vector<double> x{};  ///< This, and every other value for each row, is in the input's order.
  std::vector<double> y{};  ///< The data, to within rounding. In a preview, f.
  Nuisance nuisance{};
  KnotModel model{};
  bool preview = false;  ///< `bands` is then empty, but for a sentence that says so.
  Bands bands{};
  std::vector<Warning> warnings{};  ///< Of every stage.
  Family family = Family::gaussian;
  double correlation = 0;              ///< Between neighbouring rows' noise.
  bool correlation_estimated = false;  ///< Rather than given.
  std::size_t period = 0;              ///< Of the cycle that was fitted, or 0.
  std::vector<std::size_t> spikes{};   ///< The rows at which f has one.
  bool spikes_dropped = false;         ///< They had no part in the fits.
  /// For counts, `y` over this is on the scale of the fits. It includes a preview's share.
  PerRow exposure = 1.0;
};

/// Splits y, chooses knots from f, and gives bands from g. An unknown sigma is estimated first.
/// `options.knots` is refused, since they were not chosen from f.
Trend trend(std::span<const double> x, std::span<const double> y, const Gaussian& law,
            const TrendOptions& options = {});

namespace detail {
Trend trend_of(std::span<const double> x, std::span<const double> y, const ResponseLaw& law,
               const TrendOptions& options);
}

/// The same for counts, under a `Poisson` or `NegativeBinomial` law, or for any `ResponseLaw`. An
/// unknown size is estimated first. It is a template so that a law in bare braces stays Gaussian.
template <std::convertible_to<ResponseLaw> AnyLaw>
Trend trend(std::span<const double> x, std::span<const double> y, const AnyLaw& law,
            const TrendOptions& options = {}) {
  return detail::trend_of(x, y, law, options);
}

/// The same for data that are already split. The pieces fix the fraction, the seed and the noise.
Trend trend(std::span<const double> x, const Pieces& pieces, const TrendOptions& options = {});

/// The law in a few words, with any correlation and cycle.
std::string describe_series_law(const Trend& result);

/// The knots that `trend` would choose, and their fit to f. It may be called any number of times.
Trend preview_trend(std::span<const double> x, const SelectionPiece& piece,
                    const TrendOptions& options = {});

}  // namespace fission
