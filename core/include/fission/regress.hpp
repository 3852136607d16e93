#pragma once

#include <cstddef>
#include <cstdint>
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
  double level = 0.95;
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  Selector selector{};
  std::vector<std::size_t> keep{};  ///< Columns that are in the model whatever f says.
  std::size_t folds = 10;           ///< For the lasso's cross-validation.
  bool weighted = true;             ///< See `InferenceOptions::weighted`.
  SigmaEstimator sigma_estimator = SigmaEstimator::automatic;
  std::vector<std::string> names{};  ///< Of the columns. x1, x2, ... when empty.
  Execution execution{};

  void validate() const;
};

/// What is known about the law beyond the pieces themselves.
struct Nuisance {
  std::optional<double> sigma{};  ///< When all rows share one.
  std::optional<SigmaSource> sigma_source{};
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
  Inference inference{};
  std::vector<Warning> warnings{};  ///< Of every stage.
};

/// Splits y, chooses a model from f, and gives intervals from g. A `Gaussian` with neither a
/// sigma nor a covariance has its sigma estimated first.
Regression regress(MatrixView x, std::span<const double> y, const Gaussian& law,
                   const RegressOptions& options = {});

}  // namespace fission
