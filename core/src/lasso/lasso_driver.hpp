#pragma once

#include <cstdint>
#include <span>

#include "design/prepared_design.hpp"
#include "design/standardised.hpp"
#include "families/loss.hpp"
#include "fission/lasso.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The options' folds, or else random ones that keep each cluster whole.
Folds make_folds(std::size_t rows, std::span<const std::size_t> clusters, std::uint64_t seed,
                 const LassoOptions& options);

/// Whether a sum of squares is best solved from Gram matrices, with so many folds.
bool suits_gram(MatrixView x, std::size_t folds);

/// The lasso's path for any loss, with held-out errors if there are folds.
LassoPath solve_lasso(const Standardised& x, const Loss& loss, Folds folds,
                      const LassoOptions& options, const Team& team);

/// `cross_validate_lasso`, for a caller that has already checked and standardised its input.
CrossValidatedLasso cross_validate(const Standardised& x, std::span<const double> y, const Law& law,
                                   std::uint64_t seed, const LassoOptions& options,
                                   const Team& team);

/// For `LassoOptions::stop_early`. A small table's whole path costs next to nothing.
inline bool worth_stopping_early(const Standardised& x) {
  return x.rows() * x.columns() >= 200'000;
}

/// Checks the input of any fit, and returns its rows' weights.
std::vector<double> checked_weights(MatrixView x, std::span<const double> y, const Law& law,
                                    std::span<const std::size_t> keep, bool weighted);

/// The same, and standardises the predictors under them.
inline const Standardised& checked_design(PreparedDesign& design, std::span<const double> y,
                                          const Law& law, std::span<const std::size_t> keep,
                                          bool weighted) {
  return design.standardised(checked_weights(design.x(), y, law, keep, weighted));
}

}  // namespace fission::detail
