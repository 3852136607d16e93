#pragma once

#include <span>
#include <string>
#include <vector>

#include "design/units.hpp"
#include "fission/random.hpp"
#include "fission/simulate.hpp"

namespace fission::detail {

/// How a plan's noise departs from its law: by unequal variances, or by clusters.
class SupposedNoise {
 public:
  /// Checks the plan's suppositions. `eta` is the true linear predictor.
  SupposedNoise(const Plan& plan, Family family, std::span<const double> eta);

  bool departs() const { return ratio_ != 1 || clustered_; }
  /// How the arms analyse the data: `model` or `residual`.
  Noise analysis() const { return analysis_; }
  /// A sentence for the plan's description. Empty if the plan supposes and asks nothing of this.
  std::string description() const;
  /// A value for each row, whose variances average 1.
  std::vector<double> draw(RandomStream& stream) const;

 private:
  Units units_;
  bool clustered_;
  double ratio_;
  double correlation_;
  Noise analysis_;
  std::vector<double> scales_;
};

}  // namespace fission::detail
