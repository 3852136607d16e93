#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/prepared_design.hpp"
#include "fission/pieces.hpp"

namespace fission::detail {

struct PearsonFit {
  std::vector<double> residuals;
  std::vector<double> weights{};  ///< Gaussian only.
  double df = 0;
};

/// Pearson's residuals of the model with these columns.
PearsonFit pearson_fit(MatrixView x, std::span<const std::size_t> columns,
                       std::span<const double> y, const Law& law);

/// The same with every column, and no dense copy of large sparse predictors.
PearsonFit full_pearson_fit(PreparedDesign& design, std::span<const double> y, const Law& law);

}  // namespace fission::detail
