#pragma once

#include <memory>
#include <span>
#include <vector>

#include "studies/design.hpp"

namespace fission::detail {

struct RegressionData {
  Matrix own_x{};  ///< Holds x, unless someone else does.
  MatrixView x{};
  std::vector<double> effects{};
  std::vector<double> eta{};  ///< The true linear predictor, without the offset.
  std::vector<double> y{};
  StatedLaw assumed{.parameter = 1.0};  ///< By the analysis, of independent rows.
  bool estimate_sigma = false;
  double fraction = 0.5;   ///< For fission.
  double row_share = 0.5;  ///< For splitting.
  SelectionOptions selection{};
  Selector carved_selector{Selector::Method::lasso_plugin};
  Noise noise = Noise::model;           ///< How every arm but `twice` analyses the data.
  std::vector<std::size_t> clusters{};  ///< Under the residual rule only.
};

std::vector<double> linear_predictor(MatrixView x, std::span<const double> effects);
/// The mean of one trial.
double inverse_link(Family family, double eta);

/// `headlines` names those to show.
std::vector<Measure> regression_measures(const std::vector<std::string>& headlines);
/// Its arms are fission, fission-no-offset, carved, split, split-plugin and twice.
std::unique_ptr<Experiment> regression_experiment(RegressionData data, const Trial& trial);

}  // namespace fission::detail
