#include "design/cycle.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/checks.hpp"
#include "fission/text.hpp"

namespace fission::detail {
namespace {

constexpr std::size_t max_period = 400;

/// Months differ in length, so the median gap is refined to the mean of the single steps.
double usual_step(std::span<const double> points) {
  std::vector<double> gaps(points.size() - 1);
  for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = points[i + 1] - points[i];
  std::ranges::sort(gaps);
  const double middle = gaps[(gaps.size() - 1) / 2];
  const auto first = std::ranges::lower_bound(gaps, 0.75 * middle);
  const auto last = std::ranges::upper_bound(gaps, 1.25 * middle);
  return std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
}

/// A term's values set against the moving average around each.
struct TermSample {
  std::vector<double> values{};
  std::vector<double> averages{};
  std::vector<double> weights{};

  /// Leaves out the values that lie far from the term's others, such as spikes.
  double effect(bool log_scale) const {
    std::vector<double> gaps(values.size());
    for (std::size_t k = 0; k < gaps.size(); ++k) {
      gaps[k] = log_scale
                    ? std::log1p(weights[k] * values[k]) - std::log1p(weights[k] * averages[k])
                    : values[k] - averages[k];
    }
    const double centre = median_of(gaps);
    for (double& gap : gaps) gap -= centre;
    const double spread = 5 * robust_sigma(gaps);
    const bool trims = gaps.size() >= 8 && (log_scale || spread > 0);
    const double limit = log_scale ? std::max(1.5, spread) : spread;
    double above = 0;
    double below = 0;
    for (std::size_t k = 0; k < gaps.size(); ++k) {
      if (trims && std::abs(gaps[k]) > limit) continue;
      above += weights[k] * (log_scale ? values[k] : values[k] - averages[k]);
      below += weights[k] * (log_scale ? averages[k] : 1);
    }
    if (log_scale) return std::log((above + 0.5) / (below + 0.5));
    return below > 0 ? above / below : 0;
  }
};

}  // namespace

void check_period(std::size_t period) {
  if (period == 1 || period > max_period) {
    throw InvalidArgument("period",
                          message("is ", period, ", but must be from 2 to ", max_period, " steps"));
  }
}

Cycle::Cycle(const Axis& axis, std::size_t period) {
  check_period(period);
  if (period == 0) return;
  const auto points = axis.points();
  const double step = points.size() > 1 ? usual_step(points) : 1;
  std::vector<std::size_t> term_of_place(period, period);
  term_of_point_.reserve(points.size());
  std::size_t place = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double gap = i == 0 ? 0 : (points[i] - points[i - 1]) / step;
    if (i > 0 && (gap < 0.5 || std::abs(gap - std::round(gap)) > 0.3)) {
      throw DataError({"x", axis.row_of(i)},
                      message("a period needs evenly spaced x, but the gap before this value is ",
                              text::rounded(gap, 3), " of the usual steps of ", text::rounded(step),
                              ". Round x to whole steps, or leave the period out"));
    }
    place += static_cast<std::size_t>(std::fmod(std::round(gap), static_cast<double>(period)));
    std::size_t& term = term_of_place[place % period];
    if (term == period) {
      term = first_points_.size();
      first_points_.push_back(i);
    }
    term_of_point_.push_back(term);
  }
  if (points.size() < 2 * terms() + 2) {
    throw DataError({"x"},
                    message("its ", points.size(), " values are too few for a period of ", period,
                            ", which needs over two whole cycles. Add rows, or "
                            "leave the period out"));
  }
}

CycleCentre cycle_centre(std::span<const double> effects, bool log_scale) {
  if (effects.empty()) return {};
  const auto terms = static_cast<double>(effects.size());
  CycleCentre centre{std::vector<double>(effects.size(), 1 / terms),
                     std::accumulate(effects.begin(), effects.end(), 0.0) / terms};
  if (!log_scale) return centre;
  const double top = *std::ranges::max_element(effects);
  double total = 0;
  for (std::size_t k = 0; k < effects.size(); ++k)
    total += centre.shares[k] = std::exp(effects[k] - top);
  for (double& share : centre.shares) share /= total;
  centre.value = top + std::log(total / terms);
  return centre;
}

std::vector<double> rough_cycle(const Series& series, const Cycle& cycle, bool log_scale) {
  const std::size_t terms = cycle.terms();
  std::vector<double> effects(terms);
  // Skipped steps leave some of the cycle in the average, which later rounds take out.
  for (int round = 0; round < 3 && terms > 0; ++round) {
    const auto level = [&](std::size_t i) {
      const double effect = cycle.at(effects, i);
      return log_scale ? series.y[i] * std::exp(-effect) : series.y[i] - series.y[0] - effect;
    };
    std::vector<TermSample> samples(terms);
    double window = 0;
    for (std::size_t last = 0; last < series.size(); ++last) {
      window += level(last) - (last >= terms ? level(last - terms) : 0);
      if (last + 1 < terms) continue;
      const std::size_t i = last - terms / 2;
      const double average = window / static_cast<double>(terms);
      const double effect = cycle.at(effects, i);
      TermSample& sample = samples[cycle.term_of(i)];
      sample.values.push_back(series.y[i] - (log_scale ? 0 : series.y[0]));
      sample.averages.push_back(log_scale ? std::max(0.0, average) * std::exp(effect)
                                          : average + effect);
      sample.weights.push_back(series.weights[i]);
    }
    for (std::size_t k = 0; k < terms; ++k) effects[k] += samples[k].effect(log_scale);
    const double centre = cycle_centre(effects, log_scale).value;
    for (double& effect : effects) effect -= centre;
  }
  return effects;
}

}  // namespace fission::detail
