#include <algorithm>
#include <cmath>
#include <optional>

#include "design/cycle.hpp"
#include "families/law.hpp"
#include "families/point_likelihood.hpp"
#include "fission/trend_filter.hpp"
#include "numeric/bisection.hpp"
#include "numeric/log_mass.hpp"

namespace fission {
namespace {

using detail::median_of;

/// The rows in the order of x, on the scale of the link, and without offset and cycle.
class SpikeSearch {
 public:
  static constexpr std::size_t window = 11;

  SpikeSearch(const detail::Axis& axis, std::span<const double> x, const SelectionPiece& piece,
              std::size_t period)
      : x_(x),
        piece_(piece),
        counts_(detail::is_count(piece.law.family)),
        rows_(axis.sequence()),
        // Noise alone passes this in about one series in 5000.
        limit_(std::sqrt(2 * std::log(1000 * static_cast<double>(rows_.size())))) {
    const detail::Cycle cycle(axis, period);
    std::vector<double> effects;
    if (period > 0) {
      effects =
          rough_cycle(counts_ ? merge_counts(axis, piece.values, piece.law)
                              : merge_ties(axis, piece.values,
                                           detail::precisions(piece.law.covariance, rows_.size())),
                      cycle, counts_);
    }
    if (counts_) {
      const std::vector<bool> silent = silent_points(axis, piece.values, cycle);
      std::erase_if(rows_, [&](std::size_t row) { return silent[axis.point_of(row)]; });
    }
    shifts_ = levels_ = std::vector<double>(rows_.size());
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      shifts_[k] = piece.law.total_offset(rows_[k]) + cycle.at(effects, axis.point_of(rows_[k]));
      levels_[k] = (counts_ ? std::log(value(k) + 0.5) : value(k)) - shifts_[k];
    }
  }

  std::size_t rows() const { return rows_.size(); }

  std::optional<Spike> test(std::size_t k) const {
    if (!stands_out(k)) return {};
    const std::size_t first = std::min(k - std::min(k, window / 2), rows_.size() - window);
    const Surroundings near = surroundings(k, first);
    const double usual =
        counts_ ? std::max(0.0, std::exp(near.level + shifts_[k]) - 0.5) : near.level + shifts_[k];
    // A sharp but smooth feature lies little further from its neighbours than they do from each
    // other. At an end, a bend takes the trend twice as far from the medians.
    const bool bend_at_end =
        (k < 2 || k + 2 >= rows_.size()) && near.roughness > 2.5 * noise(k, first);
    if (std::abs(levels_[k] - near.level) <= (bend_at_end ? 6 : 3) * near.roughness) return {};
    if (surprise(k, first, usual) <= limit_) return {};
    return Spike{rows_[k], counts_ ? std::round(usual) : usual};
  }

 private:
  struct Surroundings {
    double level;      ///< What the rows around say of this one.
    double roughness;  ///< Their own scatter, whether from noise or from the trend.
  };

  double value(std::size_t k) const { return piece_.values[rows_[k]]; }
  double place(std::size_t k) const { return x_[rows_[k]]; }
  double size(std::size_t k) const { return detail::count_size(piece_.law, rows_[k]); }
  double sigma(std::size_t k) const { return piece_.law.covariance.sigma(rows_[k]); }

  /// The standard deviation that the law gives the levels in row k's window.
  double noise(std::size_t k, std::size_t first) const {
    if (!counts_) return sigma(k);
    std::vector<double> counts(window);
    for (std::size_t j = 0; j < window; ++j) counts[j] = value(first + j);
    return std::sqrt(1 / (median_of(counts) + 0.5) + 1 / size(k));
  }

  /// A quick test that spares most rows the medians.
  bool stands_out(std::size_t k) const {
    for (std::size_t j = k - std::min<std::size_t>(k, 2); j < std::min(k + 3, rows_.size()); ++j) {
      const double variance =
          counts_ ? 1 / (std::max(value(k), value(j)) + 0.5) : sigma(k) * sigma(k);
      if (std::pow(levels_[k] - levels_[j], 2) > 12 * variance) return true;
    }
    return false;
  }

  /// Medians leave steps and corners alone, and see past a run of up to three spikes.
  Surroundings surroundings(std::size_t k, std::size_t first) const {
    std::vector<double> slopes;
    std::vector<double> gaps;
    for (std::size_t j = first + 1; j < first + window; ++j) {
      if (place(j) > place(j - 1)) gaps.push_back(place(j) - place(j - 1));
      for (std::size_t i = j - std::min<std::size_t>(j - first, 3); i < j; ++i) {
        if (place(j) > place(i))
          slopes.push_back((levels_[j] - levels_[i]) / (place(j) - place(i)));
      }
    }
    const double slope = median_of(slopes);
    const auto flat = [&](std::size_t j) { return levels_[j] - slope * (place(j) - place(k)); };
    std::vector<double> steps(window - 1);
    for (std::size_t j = 0; j < steps.size(); ++j) steps[j] = flat(first + j + 1) - flat(first + j);
    std::vector<double> nearest(7);
    const std::size_t from = std::min(k - std::min<std::size_t>(k, 3), rows_.size() - 7);
    for (std::size_t j = 0; j < nearest.size(); ++j) nearest[j] = flat(from + j);
    // Little can be said of a row that stands alone between wide gaps.
    double alone = detail::infinity;
    if (k > 0) alone = place(k) - place(k - 1);
    if (k + 1 < rows_.size()) alone = std::min(alone, place(k + 1) - place(k));
    const double doubt = alone > 0 ? std::max(1.0, alone / median_of(gaps)) : 1;
    return {median_of(nearest), doubt * detail::robust_sigma(steps) / std::sqrt(2.0)};
  }

  /// In standard deviations, with an allowance for the error of `usual`.
  double surprise(std::size_t k, std::size_t first, double usual) const {
    if (!counts_) {
      std::vector<double> sigmas(window);
      for (std::size_t j = 0; j < window; ++j) sigmas[j] = sigma(first + j);
      return std::abs(value(k) - usual) / std::hypot(sigma(k), median_of(sigmas) / 2);
    }
    // The median of skewed counts lies below their mean.
    double total = 0;
    double exposure = 0;
    for (std::size_t j = first; j < first + window; ++j) {
      if (j + 1 >= k && j <= k + 1) continue;
      total += value(j);
      exposure += std::exp(shifts_[j] - shifts_[k]);
    }
    const double y = value(k);
    const double mean = y > usual ? std::max({usual, total / exposure, 0.5}) : usual;
    if (y > usual && y <= mean) return 0;
    const double r = size(k);
    const double ratio = std::isinf(r) ? 1 : (y + r) / (mean + r);
    const double half = detail::half_poisson_deviance(y, ratio * mean) +
                        (std::isinf(r) ? 0 : detail::half_poisson_deviance(r, ratio * r));
    return std::sqrt(2 * half / 1.25);
  }

  std::span<const double> x_;
  const SelectionPiece& piece_;
  bool counts_;
  std::vector<std::size_t> rows_;
  std::vector<double> shifts_;
  std::vector<double> levels_;
  double limit_;
};

}  // namespace

std::vector<Spike> find_spikes(std::span<const double> x, const SelectionPiece& piece,
                               std::size_t period) {
  const detail::Axis axis(x);
  axis.check(0, piece.values);
  detail::check_series_law(piece.law, piece.values);
  std::vector<Spike> spikes;
  const SpikeSearch search(axis, x, piece, period);
  if (search.rows() < 2 * SpikeSearch::window) return spikes;
  for (std::size_t k = 0; k < search.rows(); ++k) {
    if (const auto spike = search.test(k)) spikes.push_back(*spike);
  }
  std::ranges::sort(spikes, {}, &Spike::row);
  return spikes;
}

}  // namespace fission
