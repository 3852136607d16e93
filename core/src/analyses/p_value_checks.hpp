#pragma once

#include <span>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"

namespace fission::detail {

// These only warn, after the discoveries are made.

/// Of p-values that are visibly discrete.
void check_continuous(std::span<const double> p_values, std::vector<Warning>& warnings);
/// Of a covariate that ranks the rows as `values` do, such as the row number of a sorted table.
void check_covariates_against(std::span<const double> values, MatrixView covariates,
                              std::vector<Warning>& warnings);

}  // namespace fission::detail
