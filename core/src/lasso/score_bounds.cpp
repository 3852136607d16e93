#include "lasso/score_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fission::detail {

void ScoreBounds::anchor(std::span<const double> residuals, std::span<const double> scores) {
  std::swap(anchors_[0], anchors_[1]);
  anchors_[0].residuals.assign(residuals.begin(), residuals.end());
  anchors_[0].scores.assign(scores.begin(), scores.end());
  if (anchors_[1].residuals.empty()) anchors_[1] = anchors_[0];
}

double ScoreBounds::estimate(std::span<const double> residuals, std::span<double> scores) const {
  const std::size_t n = residuals.size();
  const auto& [newer, older] = anchors_;
  const auto dot = [&](const auto& a, const auto& b) {
    return kernels_->dot(a.data(), b.data(), n);
  };
  const double square = dot(newer.residuals, newer.residuals);
  const double overlap = square > 0 ? dot(older.residuals, newer.residuals) / square : 0;
  std::vector<double> rest = older.residuals;
  kernels_->add_scaled(-overlap, newer.residuals.data(), rest.data(), n);
  // Anchors that nearly coincide would magnify the scores' rounding errors.
  const double apart = dot(rest, rest);
  const double of_older = apart > 1e-8 * square ? dot(residuals, rest) / apart : 0;
  const double of_newer =
      square > 0 ? dot(residuals, newer.residuals) / square - of_older * overlap : 0;

  std::ranges::copy(residuals, rest.begin());
  kernels_->add_scaled(-of_newer, newer.residuals.data(), rest.data(), n);
  kernels_->add_scaled(-of_older, older.residuals.data(), rest.data(), n);
  for (std::size_t j = 0; j < scores.size(); ++j) {
    scores[j] = of_newer * newer.scores[j] + of_older * older.scores[j];
  }
  return std::sqrt(dot(rest, rest));
}

}  // namespace fission::detail
