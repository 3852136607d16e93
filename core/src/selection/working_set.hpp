#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The columns that survived screening, and their products under some weights for the rows.
class WorkingSet {
 public:
  WorkingSet(const Panel& x, const Team& team) : x_(&x), team_(&team), member_(x.columns()) {}

  std::span<const std::size_t> columns() const { return columns_; }
  bool contains(std::size_t column) const { return member_[column] != 0; }
  void add(std::size_t column);
  /// Shrinks the set to these columns, which changes the positions in `hessian`.
  void restrict_to(std::span<const std::size_t> columns);
  void reweight(std::vector<double> weights);

  /// Computes whatever products the changes since the last call need.
  const Panel& hessian();

 private:
  const Panel* x_;
  const Team* team_;
  std::vector<std::size_t> columns_;
  std::vector<char> member_;
  std::vector<double> weights_;
  Panel hessian_;
  std::size_t computed_ = 0;
};

}  // namespace fission::detail
