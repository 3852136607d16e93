#pragma once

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

enum class TrendSigma {
  neighbours,   ///< The median distance of a point from the line through its two neighbours.
  differences,  ///< The paper's, from first differences. It counts slope as noise.
};

/// Estimates the noise of a series from the whole data, before the split.
SigmaEstimate estimate_trend_sigma(std::span<const double> x, std::span<const double> y,
                                   TrendSigma estimator = TrendSigma::neighbours);

/// Like `settle_law`, for a series.
SettledLaw settle_trend_law(std::span<const double> x, std::span<const double> y,
                            const Gaussian& law, TrendSigma estimator = TrendSigma::neighbours);

struct TrendOptions {
  double fraction = 0.5;  ///< The share of the Fisher information to spend on selection.
  double level = 0.95;
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  std::size_t order = 1;                ///< 0 for steps, 1 for lines, 2 or 3.
  Tuning tuning = Tuning::sure;
  std::optional<double> lambda{};  ///< In place of tuning.
  /// The analyst's own choice from the selection piece. Each moves to a value of x, with a warning.
  std::optional<std::vector<double>> knots{};
  std::size_t folds = 5;
  BandMethod band = BandMethod::hunter;
  bool weighted = true;  ///< See `InferenceOptions::weighted`. Selection always weights.
  TrendSigma sigma_estimator = TrendSigma::neighbours;
  Execution execution{};

  void validate() const;
};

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
};

/// Splits y, chooses knots from f, and gives bands from g. An unknown sigma is estimated first.
/// `options.knots` is refused, since they were not chosen from f.
Trend trend(std::span<const double> x, std::span<const double> y, const Gaussian& law,
            const TrendOptions& options = {});

/// The same for data that are already split. The pieces fix the fraction and the seed.
Trend trend(std::span<const double> x, const Pieces& pieces, const TrendOptions& options = {});

/// The knots that `trend` would choose, and their fit to f. It may be called any number of times.
Trend preview_trend(std::span<const double> x, const SelectionPiece& piece,
                    const TrendOptions& options = {});

}  // namespace fission
