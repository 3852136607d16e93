#include "carving/carve.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <span>
#include <utility>

#include "carving/carved_interval.hpp"
#include "carving/carving_lines.hpp"
#include "carving/plugin_extents.hpp"
#include "families/loss.hpp"

namespace fission::detail {
namespace {

/// Rebuilds each coefficient's estimate from the whole data out of its two pieces.
class Carver {
 public:
  Carver(MatrixView x, const Pieces& pieces, const Inference& inference)
      : fraction_(pieces.fraction),
        level_(inference.level),
        rows_(inference.rows),
        lines_((pieces.inference.pilot ? residual_lines : gaussian_lines)(x, pieces, inference)) {
    if (!pieces.inference.pilot && inference.se != StandardErrors::model) {
      throw InvalidArgument("carve",
                            "takes its standard errors from the noise that the split assumed, not "
                            "from a sandwich. Leave out --se, and use --noise=residual");
    }
  }

  const Matrix& directions() const { return lines_.directions; }
  const std::vector<Coefficient>& rows() const { return rows_; }
  std::size_t size() const { return rows_.size(); }

  /// `interval_from` takes the whole estimate and the place of F. A row with no interval keeps
  /// none.
  template <class IntervalFrom>
  void carve_row(std::size_t index, IntervalFrom interval_from) {
    Coefficient& row = rows_[index];
    const double gap = lines_.gaps[index];
    if (!(row.std_error > 0) || !std::isfinite(gap)) return;
    const double deviation = row.std_error * std::sqrt(1 - fraction_);
    const WholeEstimate whole{row.estimate + fraction_ * gap * deviation, deviation, fraction_,
                              level_, row.df};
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
  double level_;
  std::vector<Coefficient> rows_;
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

CarvedRows carve_on_lattice(MatrixView x, const Pieces& pieces, const Replay& replay,
                            const std::vector<std::size_t>& columns, const Inference& plain,
                            const Team& team) {
  const SelectionPiece& piece = pieces.selection;
  if (replay.users_own) check_repeatable(replay, piece, columns, team);
  Carver carver(x, pieces, plain);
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
      moved.values = piece.values;
      add_tilt(moved.values, direction, shift);
      return replay.choose(moved, alone) == columns;
    };
    // A column can be chosen for either sign. Pooling the two takes its estimate's tails to be
    // equally likely, and the residual rule does not make them so for a rare outcome.
    const bool one_side = pieces.inference.pilot && k > 0 &&
                          std::ranges::count(replay.kept, plain.columns[k - 1]) == 0;
    carver.carve_row(k, [&](const WholeEstimate& whole, double observed) {
      return lattice_interval(whole, observed, same_choice, lattice_spacing, one_side);
    });
    ++done;
  });
  team.report("carving", 1, 1);
  // A selector that remembers its calls may agree at first and drift later.
  if (replay.users_own) check_repeatable(replay, piece, columns, team);
  return {.rows = carver.rows(), .runs = runs};
}

CarvedRows carve_in_closed_form(const Standardised& design, const Pieces& pieces,
                                const Model& model, const Inference& plain, const Team& team) {
  Carver carver(design.original(), pieces, plain);
  const auto loss =
      make_loss(pieces.selection.law, pieces.selection.values, design.weights(), team.kernels());
  const std::vector<Extent> extents =
      plugin_extents(design, *loss, model, carver.directions(), team);
  for (std::size_t k = 0; k < carver.size(); ++k) {
    carver.carve_row(k, [&](const WholeEstimate& whole, double observed) {
      return carved_interval(whole, extents[k].shifted(observed));
    });
  }
  return {.rows = carver.rows(), .closed_form = true};
}

}  // namespace fission::detail
