#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "fission/text.hpp"
#include "fission/trend_filter.hpp"
#include "select_knots/trend_solution.hpp"
#include "select_knots/working_trend.hpp"

namespace fission {
namespace {

using detail::KnotSolver;
using detail::Series;
using detail::Team;
using detail::WorkingTrend;

double total_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// The series without every K-th inner point, and its error on those points.
class HeldOutFold {
 public:
  HeldOutFold(const Series& series, std::size_t fold, std::size_t folds, std::size_t order,
              const Team& team)
      : series_(series), fold_(fold), folds_(folds), order_(order) {
    Series training;
    for (std::size_t i = 0; i < series.size(); ++i) {
      if (i > 0 && i + 1 < series.size() && (i - 1) % folds == fold) continue;
      training.append(series, i);
    }
    share_ = total_of(training.weights) / total_of(series.weights);
    solver_ = KnotSolver::create(training, order, team);
  }

  /// The mean weighted squared error. The penalty shrinks with the data that it is set against.
  double error(double lambda) {
    solver_->solve(lambda * share_);
    const std::vector<double> fit = solver_->fit();
    double sum = 0;
    std::size_t held = 0;
    for (std::size_t i = fold_ + 1; i + 1 < series_.size(); i += folds_, ++held)
      sum += series_.weights[i] * std::pow(series_.y[i] - interpolate(fit, i, i - held), 2);
    return sum / static_cast<double>(held);
  }

 private:
  std::size_t point_of(std::size_t kept) const {
    if (kept <= fold_) return kept;
    return std::min(series_.size() - 1, kept + 1 + (kept - fold_ - 1) / (folds_ - 1));
  }

  /// By the fit's own polynomial, which passes through the next kept point and those before it.
  double interpolate(const std::vector<double>& fit, std::size_t point, std::size_t next) const {
    const std::size_t degree = std::max<std::size_t>(order_, 1);
    const std::size_t first = next - std::min(next, degree);
    double value = 0;
    for (std::size_t a = first; a <= first + degree; ++a) {
      double term = fit[a];
      for (std::size_t b = first; b <= first + degree; ++b) {
        const double node = series_.x[point_of(b)];
        if (b != a) term *= (series_.x[point] - node) / (series_.x[point_of(a)] - node);
      }
      value += term;
    }
    return value;
  }

  const Series& series_;
  std::size_t fold_;
  std::size_t folds_;
  std::size_t order_;
  double share_ = 1;
  std::unique_ptr<KnotSolver> solver_;
};

class TuningPath {
 public:
  /// With `working`, which is then the solver too, SURE judges by its misfit.
  TuningPath(const Series& series, const KnotOptions& options, const Team& team,
             const WorkingTrend* working = nullptr)
      : series_(series), options_(options), team_(team), working_(working) {
    const std::vector<double> residuals = neighbour_residuals(series);
    for (const double r : residuals) noise_ += r * r / static_cast<double>(residuals.size());
    if (options.tuning == Tuning::sure) return;
    if (series.size() < std::max(options.folds + 2, 2 * options.order + 4)) {
      throw DataError({"x"}, detail::message("it has ", series.size(),
                                             " different values, too few to cross-validate in ",
                                             options.folds, " folds. Use fewer folds, or sure"));
    }
    for (std::size_t fold = 0; fold < options.folds; ++fold)
      folds_.emplace_back(series, fold, options.folds, options.order, team);
  }

  /// Leaves `solver` at the chosen penalty's knots, and returns that penalty. A fit with more
  /// than `most_df` degrees of freedom is not chosen.
  double walk(KnotSolver& solver, double most_df) {
    const double step = detail::path_step(options_.order);
    const double first = solver.max_lambda();
    std::vector<std::vector<std::ptrdiff_t>> saved;
    for (double lambda = first; steps_.empty() || (!finished() && lambda > 1e-60 * first);
         lambda *= step) {
      steps_.push_back(folds_.empty() ? by_sure(solver, lambda) : by_folds(solver, lambda));
      team_.report("knots", steps_.back().knots, series_.size());
      saved.push_back(solver.signed_starts());
      if (df(steps_.back().knots) > most_df) break;
      if (steps_.back().criterion < steps_[best_].criterion) best_ = steps_.size() - 1;
      if (working_ != nullptr && best_ + 1 == steps_.size())
        noise_ = (misfit_.total - misfit_.structure) / points();
    }
    const double allowance = options_.tuning == Tuning::cv_1se ? steps_[best_].std_error : 0;
    std::size_t chosen = 0;
    while (chosen < best_ && steps_[chosen].criterion > steps_[best_].criterion + allowance)
      ++chosen;
    solver.restart(saved[chosen], steps_[chosen].lambda);
    return steps_[chosen].lambda;
  }

  const std::vector<TuningStep>& steps() const { return steps_; }

 private:
  double points() const { return static_cast<double>(series_.size()); }
  double df(std::size_t knots) const { return static_cast<double>(knots + options_.order + 1); }

  double squares(const std::vector<double>& fit) const {
    double sum = 0;
    for (std::size_t i = 0; i < fit.size(); ++i)
      sum += series_.weights[i] * (series_.y[i] - fit[i]) * (series_.y[i] - fit[i]);
    return sum;
  }

  TuningStep by_sure(KnotSolver& solver, double lambda) {
    solver.solve(lambda);
    misfit_ =
        working_ != nullptr ? working_->misfit() : WorkingTrend::Misfit{squares(solver.fit())};
    const std::size_t knots = solver.signed_starts().size();
    return {lambda, knots, (misfit_.total + 2 * df(knots)) / points(), NAN};
  }

  TuningStep by_folds(KnotSolver& solver, double lambda) {
    std::vector<double> errors(folds_.size());
    team_.run(folds_.size() + 1, 200 * folds_.size() * series_.size(), [&](std::size_t task) {
      if (task == 0) return void(solver.solve(lambda));
      errors[task - 1] = folds_[task - 1].error(lambda);
    });
    const auto count = static_cast<double>(errors.size());
    const double mean = total_of(errors) / count;
    double spread = 0;
    for (const double error : errors) spread += (error - mean) * (error - mean);
    return {lambda, solver.signed_starts().size(), mean, std::sqrt(spread / (count - 1) / count)};
  }

  /// The criterion can rise for a long way and then fall again, as when a fast oscillation comes
  /// within reach. So the path also goes on while the best value is further above the noise than
  /// the knots already spent could make up for.
  bool finished() const {
    const TuningStep& last = steps_.back();
    const TuningStep& best = steps_[best_];
    const double spent = df(last.knots) / points();
    const double misfit = last.criterion - (folds_.empty() ? 2 * spent : 0);
    if (spent >= 1 || misfit < 1e-9) return true;
    const bool past =
        df(last.knots) > std::min(1.5 * df(best.knots) + 10, (df(best.knots) + points()) / 2);
    return past && last.criterion > best.criterion &&
           best.criterion - noise_ < std::max(noise_, 1.0) * spent / 2;
  }

  const Series& series_;
  const KnotOptions& options_;
  const Team& team_;
  const WorkingTrend* working_;
  WorkingTrend::Misfit misfit_;
  double noise_ = 0;  ///< What no fit can remove, in the criterion's units.
  std::vector<HeldOutFold> folds_;
  std::vector<TuningStep> steps_;
  std::size_t best_ = 0;
};

void tune(TuningPath path, KnotSolver& solver, double most_df, KnotModel& model) {
  model.lambda = path.walk(solver, most_df);
  model.path = path.steps();
}

/// Cross-validation runs on the working response around SURE's fit, so its folds need no Newton
/// steps of their own.
void tune_working(WorkingTrend& working, const KnotOptions& options, const Team& team,
                  double most_df, KnotModel& model) {
  tune({working.linearised(), {.order = options.order}, team, &working}, working, most_df, model);
  if (options.tuning == Tuning::sure) return;
  working.solve(model.lambda.value_or(0));
  const Series series = working.linearised();
  tune({series, options, team}, *KnotSolver::create(series, options.order, team), most_df, model);
}

}  // namespace

std::string_view to_string(Tuning tuning) {
  if (tuning == Tuning::sure) return "sure";
  return tuning == Tuning::cv ? "cv" : "cv-1se";
}

void KnotOptions::validate() const {
  detail::check_order(order);
  detail::check_period(period);
  if (lambda) detail::check_option("lambda", *lambda, detail::positive);
  if (folds < 2 || folds > 100)
    throw InvalidArgument("folds", detail::message("is ", folds, ", but must be from 2 to 100"));
}

KnotModel select_knots(std::span<const double> x, const SelectionPiece& piece,
                       const KnotOptions& options) {
  options.validate();
  const Team team(options.execution);
  const detail::Axis axis(x);
  axis.check(options.order, piece.values);
  detail::check_series_law(piece.law, piece.values);
  const bool counts = detail::is_count(piece.law.family);
  const bool serial = piece.law.covariance.serial_correlation() != 0;
  if (serial && !options.lambda && options.tuning != Tuning::sure) {
    throw InvalidArgument("tune",
                          "must be sure under a correlation: held-out points share their noise "
                          "with their neighbours, so cross-validation would fit the noise");
  }
  const detail::Cycle cycle(axis, options.period);
  // The band for an estimated sigma needs degrees of freedom, and explodes when they are few.
  const bool spare = piece.law.estimated || cycle.terms() > 0;
  const auto rows =
      static_cast<double>(cycle.terms() > 0 ? axis.points().size() - cycle.terms() : x.size());
  const double most_df = spare ? 0.9 * rows : rows;

  KnotModel model{.order = options.order, .lambda = options.lambda};
  if (!options.lambda) model.tuning = options.tuning;
  std::unique_ptr<KnotSolver> solver;
  if (counts || serial || cycle.terms() > 0) {
    auto working = std::make_unique<WorkingTrend>(axis, piece, cycle, options.order, team);
    if (!options.lambda) tune_working(*working, options, team, most_df, model);
    working->tighten();
    solver = std::move(working);
  } else {
    const Series series =
        merge_ties(axis, piece.values, detail::precisions(piece.law.covariance, x.size()));
    solver = KnotSolver::create(series, options.order, team);
    if (!options.lambda) tune({series, options, team}, *solver, most_df, model);
  }
  TrendSolution solution = solve_trend(*solver, axis, model.lambda.value_or(0));
  if (counts) {
    for (double& value : solution.fit) value = std::exp(value);
  }
  model.breach = solution.breach;
  model.certified = solution.certified();
  model.knots = std::move(solution.knots);
  model.fit = std::move(solution.fit);
  if (!model.certified) {
    model.warnings.push_back(
        {"not-certified",
         detail::message(
             "The trend filter could not be certified: its optimality conditions hold "
             "only to ",
             text::rounded(model.breach, 2),
             " of lambda. The knots may not be the exact ones, but the bands hold for "
             "them all the same. A lower order or a larger lambda keeps more digits.")});
  }
  return model;
}

}  // namespace fission
