#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "design/units.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The rests of sparse columns: what is left of each, standardised and with its rows times `roots`,
/// once the intercept and some added columns are fitted. Only those added are held dense.
class SparseProjection {
 public:
  SparseProjection(const Standardised& x, std::vector<double> roots,
                   std::span<const std::size_t> added, const Team& team);

  /// Does nothing if those before it determine the column.
  void add(std::size_t column);
  /// Replaces the values by their own rest.
  void remove_from(std::span<double> values) const;

  /// Of the column's rest. Exactly 0 if the added columns determine it.
  double squared_length(std::size_t column) const { return left_[column]; }
  /// Each rest's product with `residuals`, which must have been through `remove_from`.
  std::vector<double> products(std::span<const double> residuals) const;
  /// For each rest, the sum over units of the square of its product with `values` in the unit.
  std::vector<double> squares_by_unit(const Units& units, std::span<const double> values) const;

 private:
  template <class Take>
  void for_each_entry(std::size_t column, Take take) const;
  template <class Task>
  void for_ranges(std::size_t passes, Task task) const;
  std::vector<double> rest(std::size_t column) const;
  void add_direction(std::vector<double> direction);

  const Standardised* x_;
  const Team* team_;
  std::vector<double> roots_;
  std::vector<std::vector<double>> basis_;  ///< Orthonormal.
  std::vector<std::vector<double>> along_;  ///< Each direction's product with every column.
  std::vector<double> held_;                ///< The columns' squared lengths, as their entries are.
  std::vector<double> centred_;             ///< The same, once centred.
  std::vector<double> left_;
};

}  // namespace fission::detail
