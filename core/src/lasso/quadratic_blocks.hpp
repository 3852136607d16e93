#pragma once

#include <span>

#include "lasso/penalty.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// Minimises b' H b / 2 - c' b plus the blocks' costs, from a warm start: the inner problem of the
/// group lasso and the elastic net. The blocks cover b in order, and `score` is c - H b on entry
/// and on exit. Returns whether every violation came within `tolerance`.
///
/// It takes one gradient step in each block in turn, which is exact for an orthonormal one, and
/// extrapolates from the last few sweeps (Anderson). Where correlation makes even that crawl,
/// Newton's method on the nonzero blocks takes over.
bool solve_blocks(const Panel& hessian, std::span<const Block> blocks, double tolerance,
                  std::span<double> beta, std::span<double> score, const Team& team);

}  // namespace fission::detail
