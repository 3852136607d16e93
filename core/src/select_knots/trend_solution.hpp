#pragma once

#include "fission/trend_filter.hpp"
#include "select_knots/knot_solver.hpp"

namespace fission::detail {

TrendSolution solve_trend(KnotSolver& solver, const Axis& axis, double lambda);

}  // namespace fission::detail
