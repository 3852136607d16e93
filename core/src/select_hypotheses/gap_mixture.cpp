#include "select_hypotheses/gap_mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/bisection.hpp"
#include "numeric/special.hpp"

namespace fission::detail {

GapMixture::GapMixture(const MaskedTest& test, const Groups& groups)
    : test_(test),
      groups_(groups),
      terms_(smooth_terms(groups, 6)),
      signal_fit_(groups, terms_, SmoothFit::Loss::logistic),
      pile_fit_(groups, terms_, SmoothFit::Loss::logistic),
      signal_chance_(groups.size(), 0.1),
      pile_chance_(groups.size(), 0.2),
      known_(test.size()),
      if_smaller_(test.size()),
      seen_(test.history().size()) {
  for (std::size_t k = 0; k < weights_.size(); ++k)
    weights_[k] = 1 / static_cast<double>(k < signals ? signals : piles);
  for (std::size_t i = 0; i < test.size(); ++i) read(i);
}

GapMixture::Densities GapMixture::densities_at(double p) {
  constexpr std::array<double, signals> shifts = {1, 2, 3, 4.5};
  constexpr std::array<double, piles> spreads = {0.75, 0.35};
  p = std::clamp(p, 1e-14, 1 - 1e-14);
  // Signals are shifts of a one-sided z, and piles are two-sided ones that are too narrow. For
  // other p-values these are still falling and rising densities.
  const double one_sided = t_upper_quantile(p, infinity);
  const double z = t_upper_quantile(p / 2, infinity);
  Densities found{};
  for (std::size_t k = 0; k < signals; ++k)
    found[k] = static_cast<float>(std::exp(shifts[k] * (one_sided - shifts[k] / 2)));
  for (std::size_t k = 0; k < piles; ++k) {
    const double narrowed = z / spreads[k];
    found[signals + k] = static_cast<float>(
        std::exp(std::max(-40.0, (z * z - narrowed * narrowed) / 2)) / spreads[k]);
  }
  return found;
}

void GapMixture::read(std::size_t row) {
  const double shown = test_.shown()[row];
  known_[row] = if_smaller_[row] = densities_at(shown);
  if (!test_.masked(row)) return;
  const Densities larger = densities_at(MaskedTest::gap_top - test_.stretch() * shown);
  const auto stretch = static_cast<float>(test_.stretch());
  for (std::size_t k = 0; k < larger.size(); ++k)
    known_[row][k] = (known_[row][k] + stretch * larger[k]) / (1 + stretch);
}

double GapMixture::density(const Densities& of_laws, std::size_t group) const {
  double signal = 0;
  double pile = 0;
  for (std::size_t k = 0; k < of_laws.size(); ++k)
    (k < signals ? signal : pile) += weights_[k] * of_laws[k];
  const double null = 1 - pile_chance_[group] + pile_chance_[group] * pile;
  return (1 - signal_chance_[group]) * null + signal_chance_[group] * signal;
}

double GapMixture::null_score(std::size_t row) const {
  const std::size_t group = groups_.of_row[row];
  return density(known_[row], group) / density(if_smaller_[row], group);
}

void GapMixture::step() {
  std::vector<double> signal_sums(groups_.size());
  std::vector<double> pile_sums(groups_.size());
  // One made-up row for each law keeps it in play.
  std::array<double, signals + piles> totals{};
  totals.fill(1);
  for (std::size_t i = 0; i < known_.size(); ++i) {
    const std::size_t g = groups_.of_row[i];
    const double scale = 1 / density(known_[i], g);
    const double as_signal = scale * signal_chance_[g];
    const double as_pile = scale * (1 - signal_chance_[g]) * pile_chance_[g];
    double signal = 0;
    double pile = 0;
    for (std::size_t k = 0; k < totals.size(); ++k) {
      const double share = (k < signals ? as_signal : as_pile) * weights_[k] * known_[i][k];
      totals[k] += share;
      (k < signals ? signal : pile) += share;
    }
    signal_sums[g] += signal;
    // A signal says nothing about the kind of null that it would have been.
    pile_sums[g] += pile + signal * pile_chance_[g];
  }
  const double signal_total = std::accumulate(totals.begin(), totals.begin() + signals, 0.0);
  const double pile_total = std::accumulate(totals.begin() + signals, totals.end(), 0.0);
  for (std::size_t k = 0; k < totals.size(); ++k)
    weights_[k] = totals[k] / (k < signals ? signal_total : pile_total);
  signal_fit_.improve(signal_sums, 8);
  pile_fit_.improve(pile_sums, 8);
  const auto chance = [](double logit) {
    return std::clamp(1 / (1 + std::exp(-logit)), 1e-5, 1 - 1e-5);
  };
  std::ranges::transform(signal_fit_.linear_predictor(), signal_chance_.begin(), chance);
  std::ranges::transform(pile_fit_.linear_predictor(), pile_chance_.begin(), chance);
}

void GapMixture::refit(const Team& team) {
  for (; seen_ < test_.history().size(); ++seen_) read(test_.history()[seen_]);
  for (int left = started_ ? 4 : 20; left > 0; --left) {
    team.check_stop();
    step();
  }
  started_ = true;
}

}  // namespace fission::detail
