#include "design/prepared_design.hpp"

#include <algorithm>
#include <memory>
#include <span>

namespace fission::detail {

Standardised& PreparedDesign::find(const std::vector<double>& weights) {
  // Most weights are all ones, which need no copy to be known again.
  const bool plain = std::ranges::all_of(weights, [](double weight) { return weight == 1; });
  const std::span<const double> key(weights.data(), plain ? 0 : weights.size());
  for (auto& [known, design] : by_weights_) {
    if (std::ranges::equal(known, key)) return design;
  }
  return by_weights_
      .emplace_back(std::vector(key.begin(), key.end()), Standardised(x_, weights, team_))
      .second;
}

const Standardised& PreparedDesign::with_shared_grams(const std::vector<double>& weights) {
  Standardised& design = find(weights);
  if (!shared_folds_.empty() && !design.fold_products) {
    design.fold_products = std::make_shared<const FoldProducts>(
        design, shared_folds_, std::vector<double>(x_.rows()), team_);
  }
  return design;
}

}  // namespace fission::detail
