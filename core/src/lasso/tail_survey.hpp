#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lasso/lasso_problem.hpp"
#include "lasso/lockstep.hpp"

namespace fission::detail {

/// Decides when the rest of the path can be left unsolved. Small penalties cost the most, and
/// matter only if one of them has the least held-out error. So once that error is rising, copies of
/// the folds run ahead in long, rough steps, and fewer of them as the rise becomes plainer. The
/// path ends only if the error stays clearly above its least value all the way.
class TailSurvey {
 public:
  TailSurvey(const FoldDesign& design, const Schedule& schedule)
      : design_(design), schedule_(schedule) {}

  /// To be called after each step, with the folds' fits and their mean held-out error.
  bool rules_out_rest(std::size_t step, double error, std::span<const NewtonFit> folds);

 private:
  bool survey(std::size_t from, std::span<const NewtonFit> folds);

  const FoldDesign& design_;
  const Schedule& schedule_;
  std::vector<double> best_rows_;  ///< Each row's held-out deviance at the best step.
  double best_error_ = excluded;
  double first_loss_ = 0;
  std::size_t next_try_ = 0;
  std::size_t failures_ = 0;
};

}  // namespace fission::detail
