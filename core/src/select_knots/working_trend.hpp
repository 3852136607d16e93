#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "design/cycle.hpp"
#include "families/point_likelihood.hpp"
#include "fission/pieces.hpp"
#include "select_knots/knot_solver.hpp"

namespace fission::detail {

/// The trend filter for counts, for a trend beside a cycle, and under correlated noise. It takes
/// proximal Newton steps, each a weighted trend filter of a working response.
class WorkingTrend final : public KnotSolver {
 public:
  /// How well the present fit does, as sums over the series.
  struct Misfit {
    double total = 0;      ///< The deviance, or the whitened sum of squares.
    double structure = 0;  ///< The part that neighbours share, and more knots could remove.
  };

  /// It refers to the axis, the piece, the cycle and the team.
  WorkingTrend(const Axis& axis, const SelectionPiece& piece, const Cycle& cycle, std::size_t order,
               const Team& team);

  double max_lambda() const override { return max_lambda_; }
  double solve(double lambda) override;
  std::vector<std::ptrdiff_t> signed_starts() const override { return solver_->signed_starts(); }
  void restart(const std::vector<std::ptrdiff_t>& signed_starts, double lambda) override;
  std::vector<double> jumps() const override { return solver_->jumps(); }
  /// The trend without the cycle, on the scale of the link.
  std::vector<double> fit() const override;

  Misfit misfit() const;
  /// The least-squares problem that stands in for the likelihood near the present fit.
  Series linearised() const;
  /// Solves to rounding from now on. Along a path it is enough to rank the penalties.
  void tighten() { tolerance_ = 1e-18; }

 private:
  std::vector<double> with_cycle(std::vector<double> trend) const;
  /// Moves towards the solver's fit, and returns the share of the way that it went.
  double advance(const std::vector<double>& proposal, double lambda);
  void update_cycle();

  const Axis& axis_;
  const SelectionPiece& piece_;
  const Cycle& cycle_;
  std::size_t order_;
  const Team& team_;
  bool counts_;
  PointLikelihood likelihood_;
  std::vector<double> trend_;
  std::vector<double> effects_;
  PointLikelihood::Value value_;
  double roughness_ = 0;  ///< |D trend|_1, or after a shortened step a bound on it.
  std::unique_ptr<KnotSolver> solver_;
  double lambda_ = 0;
  double max_lambda_ = 0;
  double tolerance_ = 1e-12;  ///< On the deviance that further steps could save.
};

}  // namespace fission::detail
