#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fission/matrix.hpp"

namespace fission::detail {

/// The independent units of the data: the clusters, or else the rows. They are numbered by first
/// appearance, so that nothing depends on how a front end codes the labels.
class Units {
 public:
  /// `clusters` has a label for each row, or is empty.
  Units(std::span<const std::size_t> clusters, std::size_t rows);

  std::size_t count() const { return starts_.size() - 1; }
  bool clustered() const { return count() < unit_of_row_.size(); }
  std::size_t of(std::size_t row) const { return unit_of_row_[row]; }
  std::span<const std::size_t> rows(std::size_t unit) const {
    return std::span(members_).subspan(starts_[unit], starts_[unit + 1] - starts_[unit]);
  }

  /// For each unit and each column of `a`, the sum over the unit's rows of a times `values`.
  Matrix sums(const Matrix& a, std::span<const double> values) const;

 private:
  std::vector<std::size_t> unit_of_row_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> members_;
};

/// Multiplies each unit's rows of `vectors` by (I - Q_c Q_c')^(-1/2), where Q_c is its rows of the
/// orthonormal `basis`. A direction of leverage 1 is dropped, as by the pseudo-inverse. Returns
/// the squared length that each column lost so.
std::vector<double> correct_for_leverage(const Units& units, const Matrix& basis, Matrix& vectors);

}  // namespace fission::detail
