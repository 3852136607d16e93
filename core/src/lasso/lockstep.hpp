#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lasso/fold_design.hpp"
#include "lasso/newton_fit.hpp"

namespace fission::detail {

/// Fits that move along the path in step, so that they share each pass over the predictors.
class Lockstep {
 public:
  /// The fit to all rows, then each fold's, at the starting intercept.
  explicit Lockstep(const FoldDesign& design);
  /// Carries on from copies of these fits.
  Lockstep(const FoldDesign& design, std::span<const NewtonFit> fits);

  std::span<const NewtonFit> fits() const { return fits_; }
  void keep_first(std::size_t count);
  /// Returns whether every fit converged.
  bool advance(const PathStep& step);

 private:
  using Fits = std::vector<NewtonFit*>;
  using Requests = std::vector<FoldDesign::Request>;

  std::vector<std::size_t> union_of(std::span<const ColumnList> lists) const;
  bool worth_scoring_alone(std::size_t working) const;
  void score_everything(const Fits& fits, const Requests& requests, double bound) const;
  template <class Done>
  Fits remove_done(Fits& open, Done done) const;

  const FoldDesign& design_;
  std::vector<std::size_t> every_column_;
  std::vector<NewtonFit> fits_;
  std::size_t operations_ = 0;  ///< Roughly, of one fit's step.
};

}  // namespace fission::detail
