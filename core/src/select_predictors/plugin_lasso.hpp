#pragma once

#include <cstddef>
#include <span>

#include "design/standardised.hpp"
#include "fission/selection.hpp"
#include "lasso/penalty.hpp"
#include "numeric/team.hpp"
#include "select_predictors/score_spread.hpp"

namespace fission::detail {

/// The plug-in penalty in standard deviations of a score, which about one of so many useless
/// candidates exceeds.
double plugin_quantile(std::size_t candidates);

PluginLasso plugin_lasso(const Standardised& x, const SelectionPiece& piece,
                         std::span<const std::size_t> keep, const ScoreSpread& spread,
                         double l1_ratio, const Team& team);

/// One tight solution, in which `lambda` times a factor is the score that a block must pass.
PluginLasso solve_at_plugin_penalty(const Standardised& x, const SelectionPiece& piece,
                                    Penalty penalty, double lambda, double l1_ratio,
                                    const Team& team);

}  // namespace fission::detail
