#include "design/prepared_design.hpp"

#include <memory>

namespace fission::detail {

Standardised& PreparedDesign::find(std::vector<double> weights) {
  for (auto& [known, design] : by_weights_) {
    if (known == weights) return design;
  }
  Standardised design(x_, weights, team_);
  return by_weights_.emplace_back(std::move(weights), std::move(design)).second;
}

const Standardised& PreparedDesign::with_shared_grams(std::vector<double> weights) {
  Standardised& design = find(std::move(weights));
  if (!shared_folds_.empty() && !design.fold_products) {
    design.fold_products = std::make_shared<const FoldProducts>(
        design, shared_folds_, std::vector<double>(x_.rows()), team_);
  }
  return design;
}

}  // namespace fission::detail
