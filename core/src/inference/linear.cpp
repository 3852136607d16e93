#include <cmath>
#include <limits>
#include <numeric>

#include "inference/estimates.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {

Estimates fit_linear(const ModelMatrix& model, const InferencePiece& piece, bool weighted) {
  const Covariance& covariance = piece.law.covariance;
  const std::size_t k = model.values.columns();
  // Measuring from the first value keeps the slopes' digits when the mean is huge.
  const double origin = piece.values[0] - piece.law.offset[0];
  std::vector<double> g = piece.values;
  for (std::size_t i = 0; i < g.size(); ++i) g[i] = g[i] - piece.law.offset[i] - origin;
  Matrix a = model.values;
  if (weighted) {
    covariance.whiten(g);
    for (std::size_t j = 0; j < k; ++j) covariance.whiten(a.column(j));
  }

  // Each estimate is one column of `influence` times g.
  Matrix influence = Qr(std::move(a)).influence(model.to_original);
  Estimates estimates{{}, {}, std::vector<double>(k, std::numeric_limits<double>::infinity())};
  for (std::size_t j = 0; j < k; ++j) {
    const std::span<double> column = influence.column(j);
    estimates.values.push_back(std::inner_product(g.begin(), g.end(), column.begin(), 0.0));
    if (!weighted) covariance.colour_transposed(column);
    estimates.std_errors.push_back(norm(column));
  }
  estimates.values[0] += origin;
  return estimates;
}

}  // namespace fission::detail
