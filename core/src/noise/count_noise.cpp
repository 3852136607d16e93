#include <algorithm>
#include <cmath>

#include "families/point_likelihood.hpp"
#include "noise/series_noise.hpp"

namespace fission::detail {

double CountScatter::Term::weight(double extra) const {
  return quadratic * std::pow(level / variance(level, extra), 2);
}

bool CountScatter::Term::wild(double extra) const {
  return square > 100 * variance(std::max(level, own_level), extra);
}

CountScatter::CountScatter(const Axis& axis, std::span<const double> counts, const Law& law,
                           const Cycle& cycle) {
  Series rates = merge_counts(axis, counts, law);
  measure(axis, counts, law, cycle, rough_cycle(rates, cycle, true));
  const double first_extra = cycle.terms() > 0 ? extra() : 0;
  if (first_extra == 0) return;
  // Overdispersed counts are no surer for being large, so a few peaks must not set the cycle.
  for (std::size_t i = 0, kept = 0; i < rates.size(); ++i) {
    if (kept + 1 < rates_.size() && rates_.x[kept] < rates.x[i]) ++kept;
    rates.weights[i] /= 1 + first_extra * concentration_[kept] * rates.weights[i] * levels_[kept];
  }
  measure(axis, counts, law, cycle, rough_cycle(rates, cycle, true));
}

void CountScatter::measure(const Axis& axis, std::span<const double> counts, const Law& law,
                           const Cycle& cycle, std::span<const double> effects) {
  const Law cycled{.offset = [&] {
    std::vector<double> offsets(counts.size());
    for (std::size_t row = 0; row < counts.size(); ++row)
      offsets[row] = law.total_offset(row) + cycle.at(effects, axis.point_of(row));
    return offsets;
  }()};
  rates_ = merge_counts(axis, counts, cycled);
  concentration_.assign(rates_.size(), 0);
  terms_.clear();
  for (std::size_t row = 0; row < counts.size(); ++row) {
    const std::size_t i = axis.point_of(row);
    concentration_[i] += std::pow(std::exp(cycled.offset[row]) / rates_.weights[i], 2);
  }
  const std::vector<bool> silent = silent_points(axis, counts, cycle);
  terms_.reserve(counts.size());
  if (rates_.size() < counts.size()) add_ties(axis, counts, cycled, silent);
  drop_points(silent);
  constexpr std::size_t reach = 8;
  const std::size_t points = rates_.size();
  levels_.resize(points);
  for (std::size_t i = 0; i < points; ++i) {
    double total = 0.5;
    double exposure = 0;
    for (std::size_t j = i - std::min(i, reach); j < std::min(points, i + reach + 1); ++j) {
      if (j + 1 >= i && j <= i + 1 && points > 4) continue;
      total += rates_.y[j] * rates_.weights[j];
      exposure += rates_.weights[j];
    }
    levels_[i] = total / exposure;
  }
  for (std::size_t i = 1; i + 1 < points; ++i) add_neighbours(i);
}

void CountScatter::drop_points(const std::vector<bool>& silent) {
  for (auto* values : {&rates_.x, &rates_.y, &rates_.weights, &concentration_}) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < silent.size(); ++i) {
      if (!silent[i]) (*values)[kept++] = (*values)[i];
    }
    values->resize(kept);
  }
}

void CountScatter::add_neighbours(std::size_t i) {
  const auto& [x, u, exposure] = rates_;
  const double left = (x[i + 1] - x[i]) / (x[i + 1] - x[i - 1]);
  const double a = u[i - 1];
  const double b = u[i];
  const double c = u[i + 1];
  Term term{.square = std::pow(b - left * a - (1 - left) * c, 2),
            .mean_squared = (a * b + b * c + a * c) / 3,
            .level = levels_[i],
            .own_level = std::clamp(b, std::min(a, c), std::max(a, c))};
  for (std::size_t j = i - 1; j <= i + 1; ++j) {
    const double share = j == i ? 1 : std::pow(j < i ? left : 1 - left, 2);
    term.linear += share / exposure[j];
    term.quadratic += share * concentration_[j];
    term.poisson += share * u[j] / exposure[j];
  }
  terms_.push_back(term);
}

// Each row is set against the mean of those before it at its point. Their order then matters
// little, since the squares add up to the same total in any order.
void CountScatter::add_ties(const Axis& axis, std::span<const double> counts, const Law& law,
                            const std::vector<bool>& silent) {
  std::vector<double> totals(rates_.size());
  std::vector<double> exposures(rates_.size());
  std::vector<double> squares(rates_.size());
  for (std::size_t row = 0; row < counts.size(); ++row) {
    const std::size_t i = axis.point_of(row);
    const double exposure = std::exp(law.offset[row]);
    if (exposures[i] > 0 && !silent[i]) {
      const double mean = rates_.y[i];
      const double linear = 1 / exposure + 1 / exposures[i];
      terms_.push_back({std::pow(counts[row] / exposure - totals[i] / exposures[i], 2), linear,
                        1 + squares[i] / (exposures[i] * exposures[i]), linear * mean,
                        std::max(0.0, mean * (mean - 1 / rates_.weights[i])),
                        mean + 0.5 / rates_.weights[i], mean});
    }
    totals[i] += counts[row];
    exposures[i] += exposure;
    squares[i] += exposure * exposure;
  }
}

double CountScatter::extra() const {
  double extra = 0;
  for (int round = 0; round < 8; ++round) {
    double above = 0;
    double below = 0;
    for (const Term& term : terms_) {
      // Nothing can be called wild until there is an estimate to judge it by.
      if (round > 1 && term.wild(extra)) continue;
      const double weight = term.weight(extra);
      above += weight * (term.square - term.poisson);
      below += weight * term.quadratic * term.mean_squared;
    }
    extra = above > 0 ? std::min(above / below, 100.0) : 0;
  }
  return extra;
}

double CountScatter::dispersion(double extra, double base) const {
  double sum = 0;
  for (const Term& term : terms_)
    sum += term.variance(term.level, extra) / term.variance(term.level, base);
  return sum / static_cast<double>(terms_.size());
}

double CountScatter::excess(double extra) const {
  double score = 0;
  double variance = 0;
  for (const Term& term : terms_) {
    if (term.wild(extra)) continue;
    const double weight = term.weight(extra);
    score += weight * (term.square - term.poisson - extra * term.quadratic * term.mean_squared);
    variance += std::pow(weight * term.variance(std::max(term.level, term.own_level), extra), 2);
  }
  // Overlapping differences double the variance, and a small size gives heavy tails.
  return score / std::sqrt(4 * (1 + 3 * extra) * variance);
}

double CountScatter::df(double extra) const {
  return static_cast<double>(terms_.size()) / (2 * (1 + 3 * extra));
}

double CountScatter::index() const {
  double squares = 0;
  double poisson = 0;
  for (const Term& term : terms_) {
    squares += term.square / term.variance(term.level, 0);
    poisson += term.poisson / term.variance(term.level, 0);
  }
  return squares / poisson;
}

double CountScatter::growth() const {
  const double middle = median_of(levels_);
  std::vector<double> upper;
  std::vector<double> lower;
  for (const Term& term : terms_)
    (term.level > middle ? upper : lower).push_back(term.square / term.linear);
  return median_of(upper) / median_of(lower);
}

Series CountScatter::standardised(double extra) const {
  Series series = rates_;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const double level = levels_[i];
    series.weights[i] = 1 / (level * (1 / rates_.weights[i] + extra * concentration_[i] * level));
  }
  return series;
}

}  // namespace fission::detail
