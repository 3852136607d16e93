#include "carving/carving_lines.hpp"

#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "design/model_matrix.hpp"
#include "design/units.hpp"
#include "inference/estimates.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {

// With L the root of g's covariance and eta a coefficient's contrast, the direction is L L' eta,
// suitably scaled. Working with the unit vector along L' eta squares nothing, so any units serve.
CarvingLines gaussian_lines(MatrixView x, const Pieces& pieces, const Inference& plain) {
  const Covariance& covariance = pieces.inference.law.covariance;
  ModelMatrix model = model_matrix(x, plain.columns);
  for (std::size_t k = 0; plain.weighted && k < model.values.columns(); ++k)
    covariance.whiten(model.values.column(k));
  CarvingLines lines{influence(Qr(std::move(model.values)), model.to_original).of_rows, {}};

  std::vector<double> difference = pieces.selection.values;
  for (std::size_t i = 0; i < difference.size(); ++i) difference[i] -= pieces.inference.values[i];
  covariance.whiten(difference);
  const double shrink = std::sqrt(1 - pieces.fraction);
  lines.gaps.reserve(lines.directions.columns());
  for (std::size_t k = 0; k < lines.directions.columns(); ++k) {
    const std::span<double> direction = lines.directions.column(k);
    if (!plain.weighted) covariance.colour_transposed(direction);
    const double length = norm(direction);
    for (double& value : direction) value /= length;
    lines.gaps.push_back(
        std::inner_product(direction.begin(), direction.end(), difference.begin(), 0.0) / shrink);
    for (double& value : direction) value *= shrink;
    covariance.colour(direction);
  }
  return lines;
}

// The covariance is the sum of the units' r r', so each unit moves along its own residuals, in
// proportion to its part in the coefficient.
CarvingLines residual_lines(MatrixView x, const Pieces& pieces, const Inference& plain) {
  const InferencePiece& g = pieces.inference;
  const std::vector<double>& residuals = g.pilot->residuals;
  const std::size_t n = residuals.size();
  const std::size_t count = plain.rows.size();
  CarvingLines lines{Matrix(n, count), std::vector<double>(count, NAN)};
  const Matrix of_rows =
      linearise_fit(model_matrix(x, plain.columns), g.pilot->response, g.law, plain.weighted)
          .influence;
  if (of_rows.empty()) return lines;

  std::vector<double> difference = pieces.selection.values;
  for (std::size_t i = 0; i < n; ++i) difference[i] -= g.values[i];
  const std::vector<double> gaps = transposed_times(of_rows, difference);
  const Units units(g.law.clusters, n);
  const Matrix parts = units.sums(of_rows, residuals);
  for (std::size_t k = 0; k < count; ++k) {
    const double deviation = plain.rows[k].std_error * std::sqrt(1 - pieces.fraction);
    const double length = norm(parts.column(k));
    if (!(deviation > 0 && length > 0)) continue;
    lines.gaps[k] = gaps[k] / deviation;
    for (std::size_t i = 0; i < n; ++i)
      lines.directions(i, k) =
          residuals[i] * (parts(units.of(i), k) / length) * (deviation / length);
  }
  return lines;
}

}  // namespace fission::detail
