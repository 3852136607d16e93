#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fission/error.hpp"
#include "fission/execution.hpp"
#include "fission/inference.hpp"
#include "fission/matrix.hpp"
#include "fission/nuisance.hpp"
#include "fission/pieces.hpp"
#include "fission/selection.hpp"
#include "fission/split.hpp"

namespace fission {

struct RegressOptions {
  double fraction = 0.5;  ///< The share of the Fisher information to spend on selection.
  double level = 0.95;    ///< How often an interval is to cover its target.
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  Selector selector{};                  ///< How to choose the predictors.
  /// The analyst's own choice from the selection piece, in place of the selector.
  std::optional<std::vector<std::size_t>> model{};
  std::vector<std::size_t> keep{};     ///< Columns that are in the model whatever f says.
  std::size_t folds = default_folds;   ///< For the lasso's cross-validation.
  bool weighted = true;                ///< See `InferenceOptions::weighted`.
  std::optional<StandardErrors> se{};  ///< See `InferenceOptions::se`.
  bool rule_offset = true;             ///< See `InferenceOptions::rule_offset`.
  SigmaEstimator sigma_estimator = SigmaEstimator::automatic;  ///< Used if sigma is not given.
  std::vector<std::string> names{};  ///< Of the columns. x1, x2, ... when empty.
  Execution execution{};             ///< Threads, progress and cancelling.
  /// `residual` draws the added noise from the data's own residuals, so it holds for unequal
  /// variances and overdispersion, and needs no sigma, size or shape. `automatic` takes it given
  /// clusters or weights, or for Gaussian data with no sigma whose variances differ.
  Noise noise = Noise::automatic;
  /// A label for each row. Rows that share one may be correlated in any way.
  std::vector<std::size_t> clusters{};
  /// Positive sampling weights or precisions. The target is then the weighted projection.
  PerRow weights{};
  /// Shortens the intervals by also using what the choice left unused in f. It replays the
  /// selector, so it needs unsplit data. Families other than the Gaussian take the residual rule.
  /// `lasso_plugin` has a closed form; any other selector runs 10 to 20 times a coefficient.
  bool carve = false;
  /// One's own selector, in place of `selector`: from f to the model's columns. It is called on the
  /// calling thread only. For carving it must give the same answer whenever f is the same.
  std::function<std::vector<std::size_t>(const SelectionPiece&)> choose{};
  /// The columns that belong together. With `selector.whole_terms` each term is taken or left
  /// whole, and gets a joint test. Without it, a note says when only part of one was selected.
  std::vector<Term> terms{};

  void validate() const;
};

/// The selector that the program and the packages use when none is named.
Selector default_selector(bool carve);

/// How the intervals were carved. A carved row's `estimate` is as likely to be too high as too low,
/// its `std_error` is that of an ordinary interval of the same length, and its `statistic` is the z
/// or t value that has its p-value. The rows have no joint covariance.
struct Carving {
  bool closed_form = false;  ///< Otherwise the selector was run on a lattice of values of f.
  std::size_t runs = 0;      ///< Of the selector, on that lattice.
  /// From g alone, as without carving. Joint tests and predictions are valid from this.
  Inference plain{};
};

struct Regression {
  std::uint64_t seed = 0;  ///< Repeats the run.
  Family family = Family::gaussian;
  std::string rule{};
  double fraction = 0.5;
  std::size_t n = 0;
  std::vector<std::string> candidates{};  ///< The names of all the columns.
  Nuisance nuisance{};
  Model model{};
  bool preview = false;  ///< `inference` then holds a fit to f: estimates, and no intervals.
  Inference inference{};
  std::vector<Warning> warnings{};   ///< Of every stage.
  std::optional<Carving> carving{};  ///< Set if `inference` was carved.
};

/// Splits y, chooses a model from f, and gives intervals from g. An unknown sigma, size or shape
/// is estimated first. `options.model` is refused, since it was not chosen from f.
Regression regress(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                   const RegressOptions& options = {});

/// The same for data that are already split. The pieces fix the fraction and the seed.
Regression regress(MatrixView x, const Pieces& pieces, const RegressOptions& options = {});

/// The model that `regress` would choose, fitted to f. It may be called any number of times.
Regression preview(MatrixView x, const SelectionPiece& piece, const RegressOptions& options = {});

}  // namespace fission
