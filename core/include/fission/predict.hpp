#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"
#include "fission/regress.hpp"

namespace fission {

/// All that predictions need of a regression. Carved coefficients have no joint law, so after
/// carving this is the plain fit to g.
struct JointFit {
  Family family = Family::gaussian;
  std::vector<std::size_t> columns{};   ///< The model's, among the regression's predictors.
  std::vector<double> estimates{};      ///< The intercept, then `columns` in order.
  std::vector<double> df{};             ///< Of each estimate. NaN in a preview.
  Matrix covariance{};                  ///< Of the estimates. Empty in a preview.
  bool carved = false;                  ///< The regression's own rows differ from these estimates.
  std::optional<RecodedFit> recoded{};  ///< See `Inference::recoded`.
};
JointFit joint_fit(const Regression& result);

struct PredictOptions {
  double level = 0.95;    ///< How often an interval is to cover its target.
  PerRow offset = 0.0;    ///< The new rows' known part of the linear predictor.
  bool intervals = true;  ///< False saves their time, which grows as the square of the columns.
};

/// A value for each row, which is NaN if the row has a gap or needs an undetermined coefficient.
struct Predictions {
  std::vector<double> estimate{};  ///< Of the mean; for binomial data, of the probability.
  std::vector<double> conf_low{};
  std::vector<double> conf_high{};
  std::vector<double> linear_predictor{};  ///< The estimate on the link's scale.
  std::vector<double> std_error{};         ///< Of the linear predictor.
  std::string covers{};
  std::vector<Warning> warnings{};
  /// The limits on the link's scale. They keep their digits where the mean rounds to 0 or 1.
  std::vector<double> link_low{};
  std::vector<double> link_high{};
};

/// Intervals for the projected mean at the rows of `x`, which holds only the fit's `columns`.
/// A row takes the fewest degrees of freedom among the coefficients that it uses.
Predictions predict(const JointFit& fit, MatrixView x, const PredictOptions& options = {});

}  // namespace fission
