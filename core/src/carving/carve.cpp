#include "carving/carve.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <span>
#include <utility>
#include <variant>

#include "carving/carved_interval.hpp"
#include "carving/carving_lines.hpp"
#include "carving/plugin_extents.hpp"
#include "lasso/lasso_driver.hpp"
#include "select_predictors/standardised_select.hpp"

namespace fission::detail {
namespace {

/// Rebuilds each coefficient's estimate from the whole data out of its two pieces.
class Carver {
 public:
  Carver(MatrixView x, const Pieces& pieces, Inference& inference)
      : fraction_(pieces.fraction),
        inference_(inference),
        plain_(inference),
        lines_((pieces.inference.pilot ? residual_lines : gaussian_lines)(x, pieces, inference)) {
    if (!pieces.inference.pilot && inference.se != StandardErrors::model) {
      throw InvalidArgument("carve",
                            "takes its standard errors from the noise that the split assumed, not "
                            "from a sandwich. Leave out --se, and use --noise residual");
    }
    // Each row is conditioned in its own way, so together they have no covariance.
    inference.covariance = {};
  }

  const Matrix& directions() const { return lines_.directions; }
  const Inference& plain() const { return plain_; }
  std::size_t size() const { return inference_.rows.size(); }

  /// `interval_from` takes the whole estimate and the place of F. A row with no interval keeps
  /// none.
  template <class IntervalFrom>
  void carve_row(std::size_t index, IntervalFrom interval_from) {
    Coefficient& row = inference_.rows[index];
    const double gap = lines_.gaps[index];
    if (!(row.std_error > 0) || !std::isfinite(gap)) return;
    const double deviation = row.std_error * std::sqrt(1 - fraction_);
    const WholeEstimate whole{row.estimate + fraction_ * gap * deviation, deviation, fraction_,
                              inference_.level, row.df};
    const CarvedInterval carved = interval_from(whole, (1 - fraction_) * gap);
    row.estimate = carved.estimate;
    row.std_error = carved.std_error;
    row.statistic = carved.statistic;
    row.p_value = carved.p_value;
    row.conf_low = carved.conf_low;
    row.conf_high = carved.conf_high;
  }

 private:
  double fraction_;
  Inference& inference_;
  Inference plain_;
  CarvingLines lines_;
};

/// One thread, which stops when the whole team does.
Execution alone_within(const Team& team) {
  return {1, team.kernels().width, [&team] {
            team.check_stop();
            return false;
          }};
}

void check_repeatable(const Replay& replay, const SelectionPiece& piece,
                      const std::vector<std::size_t>& columns, const Team& team) {
  if (replay.choose(piece, team) == columns) return;
  throw InvalidArgument("carve",
                        "needs a selector that gives the same model every time, but this one chose "
                        "two models from the same f. Fix the seed of its own random numbers");
}

}  // namespace

Noise noise_for_carving(const ResponseLaw& law, const RegressOptions& options, Noise otherwise) {
  if (options.model) {
    throw InvalidArgument("carve",
                          "cannot replay the choice of a model that the analyst made. Let a "
                          "selector choose, or split first and do not carve");
  }
  if (std::holds_alternative<Gaussian>(law)) return otherwise;
  if (options.noise == Noise::model) {
    throw InvalidArgument("carve",
                          "moves f by any amount, which the rules of this family do not allow, so "
                          "it takes the noise from the residuals. Leave out --noise model");
  }
  return options.noise == Noise::automatic ? Noise::residual : options.noise;
}

Carving carve_on_lattice(MatrixView x, const Pieces& pieces, const Replay& replay,
                         const std::vector<std::size_t>& columns, const Team& team,
                         Inference& inference) {
  const SelectionPiece& piece = pieces.selection;
  if (replay.users_own) check_repeatable(replay, piece, columns, team);
  Carver carver(x, pieces, inference);
  std::atomic<std::size_t> runs = 0;
  std::atomic<std::size_t> done = 0;
  const std::size_t operations =
      replay.users_own ? 0 : carver.size() * 100 * x.rows() * x.columns();
  team.run(carver.size(), operations, [&](std::size_t k) {
    team.report("carving", done, carver.size());
    const Team alone(alone_within(team));
    const std::span<const double> direction = carver.directions().column(k);
    SelectionPiece moved = piece;
    const SameChoice same_choice = [&](double shift) {
      team.check_stop();
      ++runs;
      for (std::size_t i = 0; i < direction.size(); ++i)
        moved.values[i] = piece.values[i] + shift * direction[i];
      return replay.choose(moved, alone) == columns;
    };
    carver.carve_row(k, [&](const WholeEstimate& whole, double observed) {
      return lattice_interval(whole, observed, same_choice);
    });
    ++done;
  });
  team.report("carving", 1, 1);
  // A selector that remembers its calls may agree at first and drift later.
  if (replay.users_own) check_repeatable(replay, piece, columns, team);
  return {.runs = runs, .plain = carver.plain()};
}

Carving carve(MatrixView x, const Pieces& pieces, const SelectionOptions& selection,
              const Model& model, Inference& inference) {
  const Team team(selection.execution);
  Standardised design = selection_design(x, pieces.selection, selection, team);
  if (model.plugin) {
    Carver carver(x, pieces, inference);
    const std::vector<Extent> extents =
        plugin_extents(design, pieces.selection, model, carver.directions(), team);
    for (std::size_t k = 0; k < carver.size(); ++k) {
      carver.carve_row(k, [&](const WholeEstimate& whole, double observed) {
        return carved_interval(whole, extents[k].shifted(observed));
      });
    }
    return {.closed_form = true, .plain = carver.plain()};
  }
  // Only f changes between the runs, so they can share the folds' Gram matrices.
  const Law& law = pieces.selection.law;
  if (model.cross_validation && law.family == Family::gaussian && law.clusters.empty() &&
      !selection.selector.whole_terms && !x.sparse() &&
      x.rows() > std::max(x.columns(), 3 * selection.folds)) {
    prepare_folds(design, pieces.selection.tuning_seed, selection.folds, team);
  }
  const Replay replay{[&](const SelectionPiece& piece, const Team& alone) {
    return select_standardised(design, piece, selection, alone).columns;
  }};
  return carve_on_lattice(x, pieces, replay, model.columns, team, inference);
}

}  // namespace fission::detail
