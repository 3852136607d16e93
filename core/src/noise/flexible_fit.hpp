#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "design/prepared_design.hpp"
#include "design/standardised.hpp"
#include "fission/pieces.hpp"
#include "fission/terms.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// A fit that leaves as little of the mean in its residuals as the rows allow, so that they
/// measure the noise.
struct FlexibleFit {
  std::vector<double> eta;  ///< The linear predictor, with the offset.
  double df = 0;            ///< Of the residuals.
};

/// How the lasso stands in for the full model.
struct StandIn {
  std::uint64_t seed = 0;
  std::span<const std::size_t> keep{};
  /// Predict each row without its own fold. The residuals then err on the large side, where those
  /// of the fit to all rows are too small just when the lasso selects noise.
  bool held_out = true;
  std::span<const Term> terms{};  ///< If given, it is the group lasso, which no coding affects.
};

/// Whether the predictors are sparse ones that have neither a dense copy within the limit, nor a
/// Gram matrix within 2 GB.
bool full_model_is_too_large(MatrixView x);

/// Whether the model with every predictor can be fitted, and leaves 30 degrees of freedom or half
/// of the rows.
bool full_model_is_roomy(const Standardised& x);

/// Takes the least-squares fit on every predictor from the centred `values`, and returns the
/// degrees of freedom left.
double subtract_full_fit(const Standardised& x, std::span<double> values, const Team& team);

/// The law, with the held-out fit of the penalised columns added to its offset. Kept columns were
/// not chosen, so they can then be fitted to all rows, which a rare level needs. Absent if no
/// column is kept, or so many that few degrees of freedom would be left.
std::optional<Law> beside_kept_columns(const Standardised& x, std::span<const double> y,
                                       const Law& law, const StandIn& lasso, const Team& team);

/// The cross-validated lasso at its best penalty.
FlexibleFit fit_best_lasso(const Standardised& x, std::span<const double> y, const Law& law,
                           const StandIn& lasso, const Team& team);

/// The model with every predictor if it is roomy, and otherwise the best lasso.
FlexibleFit fit_flexibly(PreparedDesign& design, std::span<const double> y, const Law& law,
                         const StandIn& lasso);

/// The means of `fit_flexibly` under a log link.
struct FittedMeans {
  FittedMeans(PreparedDesign& design, std::span<const double> y, const Law& law,
              const StandIn& lasso);

  /// Pearson's statistic over its degrees of freedom, for the variance linear mean + mean^2 / size.
  double dispersion(std::span<const double> y, double linear, double size) const;

  std::vector<double> values;
  double df = 0;
};

}  // namespace fission::detail
