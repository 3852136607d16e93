#pragma once

#include <cstdint>
#include <span>

#include "design/standardised.hpp"
#include "fission/lasso.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// `cross_validate_lasso`, for a caller that has already checked and standardised its input.
CrossValidatedLasso cross_validate(const Standardised& x, std::span<const double> y, const Law& law,
                                   std::uint64_t seed, const LassoOptions& options,
                                   const Team& team);

/// Sets `x.fold_products` for the folds that this seed gives independent rows.
void prepare_folds(Standardised& x, std::uint64_t seed, std::size_t folds, const Team& team);

/// For `LassoOptions::stop_early`. A small table's whole path costs next to nothing.
inline bool worth_stopping_early(const Standardised& x) {
  return x.rows() * x.columns() >= 200'000;
}

/// Checks the input of any selector, and standardises it.
Standardised checked_design(MatrixView x, std::span<const double> y, const Law& law,
                            std::span<const std::size_t> keep, bool weighted, const Team& team);

}  // namespace fission::detail
