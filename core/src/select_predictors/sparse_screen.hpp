#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "design/sparse_projection.hpp"
#include "select_predictors/score_screen.hpp"

namespace fission::detail {

/// `ScoreScreen`'s statistics of single columns, for sparse ones.
class SparseScreen {
 public:
  SparseScreen(const Standardised& x, Linearisation fit, std::span<const std::size_t> model,
               const Team& team)
      : rests_(x, std::move(fit.roots), model, team),
        residuals_(std::move(fit.residuals)),
        sigma_(std::sqrt(fit.variance)) {
    rests_.remove_from(residuals_);
  }

  void add(std::size_t column) {
    rests_.add(column);
    rests_.remove_from(residuals_);
  }

  std::vector<double> statistics() const {
    std::vector<double> result = rests_.products(residuals_);
    for (std::size_t j = 0; j < result.size(); ++j) {
      const double length = rests_.squared_length(j);
      result[j] = length > 0 ? std::pow(result[j] / sigma_, 2) / length : -1;
    }
    return result;
  }

  std::vector<double> statistics(const Units& units) const {
    std::vector<double> scaled = residuals_;
    const double size = norm(scaled);
    for (double& value : scaled) value /= size;
    std::vector<double> result = rests_.products(scaled);
    const std::vector<double> variances = rests_.squares_by_unit(units, scaled);
    for (std::size_t j = 0; j < result.size(); ++j)
      result[j] = variances[j] > 0 ? result[j] * result[j] / variances[j] : -1;
    return result;
  }

 private:
  SparseProjection rests_;
  std::vector<double> residuals_;
  double sigma_;
};

}  // namespace fission::detail
