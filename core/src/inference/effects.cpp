#include "fission/effects.hpp"

#include <cmath>
#include <map>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "numeric/bisection.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

class EffectMaker {
 public:
  EffectMaker(const InferencePiece& piece, std::span<const std::size_t> rows, double level)
      : piece_(piece), tail_((1 - level) / 2) {
    detail::check_option("level", level, detail::open_unit);
    detail::check_independent_means(piece.law, piece.values);
    detail::check_chosen_rows(rows, piece.values.size());
    quantile_ = detail::t_upper_quantile(tail_, detail::infinity);
  }

  Effect of(std::span<const std::size_t> rows) {
    const Law& law = piece_.law;
    const auto count = static_cast<double>(rows.size());
    double total = 0;
    double variance = 0;
    for (const std::size_t row : rows) {
      total += piece_.values[row];
      variance += law.covariance.sigma(row) * law.covariance.sigma(row);
    }
    if (traits(law.family).least_squares) {
      const double margin = quantile_ * std::sqrt(variance);
      return {total / count, (total - margin) / count, (total + margin) / count};
    }
    const double exposure = count * std::exp(law.rule_offset[0]);
    const auto [low, high] = count_interval(total);
    return {total / exposure, low / exposure, high / exposure};
  }

 private:
  /// Garwood's interval. Counts repeat, so each is worked out once.
  std::pair<double, double> count_interval(double count) {
    const auto [entry, added] = known_.try_emplace(count);
    if (!added) return entry->second;
    const double limit = 2 * count + 2000;
    return entry->second = {
               detail::first_where(
                   0, count,
                   [&](double mean) { return detail::gamma_tails(count, mean).lower >= tail_; }),
               detail::first_where(count, limit, [&](double mean) {
                 return detail::gamma_tails(count + 1, mean).upper <= tail_;
               })};
  }

  const InferencePiece& piece_;
  double tail_;
  double quantile_ = 0;
  std::map<double, std::pair<double, double>> known_;
};

}  // namespace

Effects effects(const InferencePiece& piece, std::span<const std::size_t> rows, double level) {
  EffectMaker maker(piece, rows, level);
  Effects result;
  result.rows.reserve(rows.size());
  for (const std::size_t& row : rows) result.rows.push_back(maker.of({&row, 1}));
  if (!rows.empty()) result.mean = maker.of(rows);
  return result;
}

std::optional<Effect> mean_effect(const InferencePiece& piece, std::span<const std::size_t> rows,
                                  double level) {
  EffectMaker maker(piece, rows, level);
  return rows.empty() ? std::nullopt : std::optional(maker.of(rows));
}

}  // namespace fission
