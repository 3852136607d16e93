#pragma once

#include <list>
#include <utility>
#include <vector>

#include "design/fold_grams.hpp"
#include "design/standardised.hpp"
#include "fission/execution.hpp"
#include "fission/matrix.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The predictors of one analysis, with its threads, and whatever several of its stages would
/// otherwise each compute from them. It never sees a response. Only the calling thread may use it;
/// what it returns may be shared.
class PreparedDesign {
 public:
  PreparedDesign(MatrixView x, const Execution& execution) : x_(x), team_(execution) {}

  MatrixView x() const { return x_; }
  const Team& team() const { return team_; }

  /// The predictors standardised under these weights.
  const Standardised& standardised(const std::vector<double>& weights) { return find(weights); }

  /// Says that several fits will need the Gram matrices of these folds.
  void share_grams(Folds folds) { shared_folds_ = std::move(folds); }
  /// `standardised`, with those matrices if they are shared.
  const Standardised& with_shared_grams(const std::vector<double>& weights);

 private:
  Standardised& find(const std::vector<double>& weights);

  MatrixView x_;

  Team team_;
  Folds shared_folds_;
  std::list<std::pair<std::vector<double>, Standardised>> by_weights_;
};

}  // namespace fission::detail
