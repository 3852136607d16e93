#include "lasso/tail_survey.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fission::detail {
namespace {

// In standard errors. All the folds give the very error that decides, so their margin need only
// cover the roughness of the steps. Some of them are a sample, and need more.
constexpr double margin_of_all_folds = 1;
constexpr double margin_of_some_folds = 2.5;
constexpr double margin_to_aim_at = 4.5;

double mean_loss(std::span<const NewtonFit> folds) {
  double total = 0;
  for (const NewtonFit& fold : folds) total += fold.current().loss;
  return total / static_cast<double>(folds.size());
}

std::vector<double> held_out_rows(std::span<const NewtonFit> folds) {
  std::vector<double> rows;
  for (const NewtonFit& fold : folds) {
    rows.insert(rows.end(), fold.current().held_out.begin(), fold.current().held_out.end());
  }
  return rows;
}

struct Rise {
  double total;
  double std_error;
};

/// Over the rows that `to` has. It is in `unit`s, so that squaring cannot overflow.
Rise rise(std::span<const double> from, std::span<const double> to, double unit) {
  double total = 0;
  double squares = 0;
  for (std::size_t i = 0; i < to.size(); ++i) {
    const double change = (to[i] - from[i]) / std::abs(unit);
    total += change;
    squares += change * change;
  }
  return {total, std::sqrt(squares - total * total / static_cast<double>(to.size()))};
}

}  // namespace

bool TailSurvey::rules_out_rest(std::size_t step, double error, std::span<const NewtonFit> folds) {
  if (step == 0) first_loss_ = mean_loss(folds);
  if (error < best_error_) {
    best_error_ = error;
    best_rows_ = held_out_rows(folds);
    next_try_ = std::max(next_try_, step + 3);
  }
  if (best_rows_.empty() || step < next_try_ || step + 4 >= schedule_.size()) return false;
  const Rise so_far = rise(best_rows_, held_out_rows(folds), best_error_);
  return so_far.total > margin_of_all_folds * so_far.std_error && survey(step, folds);
}

bool TailSurvey::survey(std::size_t from, std::span<const NewtonFit> folds) {
  Lockstep scouts(design_, folds);
  std::vector<double> last_rows = held_out_rows(folds);
  std::size_t before = from - 1;
  double stride = 4;
  for (std::size_t step = from; step + 1 < schedule_.size();) {
    const std::size_t next =
        std::min(step + static_cast<std::size_t>(stride), schedule_.size() - 1);
    const double loss = mean_loss(scouts.fits());
    const bool converged = scouts.advance(schedule_.rough_step(next, step, before));
    const std::size_t count = scouts.fits().size();
    std::vector<double> rows = held_out_rows(scouts.fits());
    const Rise since_best = rise(best_rows_, rows, best_error_);
    const double margin = since_best.total / since_best.std_error;
    if (!converged ||
        !(margin > (count == folds.size() ? margin_of_all_folds : margin_of_some_folds))) {
      // Each failure costs time, so the next try waits longer.
      next_try_ = next + 3 * failures_++;
      return false;
    }
    // The path itself ends once the fit is nearly perfect, or has stopped improving.
    const double now = mean_loss(scouts.fits());
    if (now < 1e-3 * first_loss_ || std::abs(loss - now) < 1e-5 * (first_loss_ - now)) return true;

    // The error cannot dip between two steps by much more than the standard error of their
    // difference, so the next stride is one that keeps this well below the rise.
    const double room = since_best.total / (2.5 * rise(last_rows, rows, best_error_).std_error);
    stride = std::clamp(stride * std::min(2.0, room), 3.0, 20.0);
    const double enough = static_cast<double>(count) * std::pow(margin_to_aim_at / margin, 2);
    scouts.keep_first(std::max<std::size_t>(2, static_cast<std::size_t>(std::ceil(enough))));
    last_rows = std::move(rows);
    before = std::exchange(step, next);
  }
  return true;
}

}  // namespace fission::detail
