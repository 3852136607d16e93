#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "design/standardised.hpp"
#include "design/units.hpp"
#include "fission/selection.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// How much the lasso's scores vary by chance, once the intercept and the kept columns are fitted.
/// Scores are those of the standardised columns, over the number of rows, as the solver has them.
class ScoreNoise {
 public:
  ScoreNoise(const Standardised& x, const SelectionPiece& piece, const SelectionOptions& options,
             const Team& team);

  /// The loadings of some neighbouring columns' scores on independent standard normals, so that the
  /// dot product of two is their scores' covariance. Zeros if the kept columns determine a column.
  Matrix loadings(std::size_t first, std::size_t width) const;
  /// The standard deviation of every column's score.
  std::vector<double> deviations() const;

 private:
  Matrix by_units(const Units& units, const Matrix& values) const;
  double floor_for(const Units& units, double length) const;
  std::vector<double> sparse_deviations() const;

  const Standardised& x_;
  const Law& law_;
  const Team& team_;
  std::vector<std::size_t> keep_;
  std::vector<double> roots_;    ///< Of the rows' working weights.
  Matrix basis_;                 ///< Orthonormal, of the intercept and kept columns times `roots_`.
  std::optional<Units> units_;   ///< Set under the residual rule, as are the next two.
  std::vector<double> pearson_;  ///< The scatter, on the scale of the rows' scores over `roots_`.
  double pooled_ = 0;            ///< Its root mean square.
};

}  // namespace fission::detail
