#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "design/series.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The trend filter of one series. Each solve starts from the last one's knots.
class KnotSolver {
 public:
  static std::unique_ptr<KnotSolver> create(const Series& series, std::size_t order,
                                            const Team& team);
  virtual ~KnotSolver() = default;

  /// The smallest penalty that leaves no knot.
  virtual double max_lambda() const = 0;
  /// Returns the worst breach of the optimality conditions, rounding included, over lambda.
  virtual double solve(double lambda) = 0;

  /// The point at which each knot's segment begins, with the knot's sign.
  virtual std::vector<std::ptrdiff_t> signed_starts() const = 0;
  /// Goes back to the knots that an earlier solve found.
  virtual void restart(const std::vector<std::ptrdiff_t>& signed_starts, double lambda) = 0;
  /// The nonzero rows of D t.
  virtual std::vector<double> jumps() const = 0;
  virtual std::vector<double> fit() const = 0;
};

/// The ratio of neighbouring penalties on a path. Each step adds about a sixth to the knots.
double path_step(std::size_t order);

}  // namespace fission::detail
