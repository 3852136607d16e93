#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "summaries/summary_parts.hpp"

namespace fission {
namespace {

using detail::message;
using text::paragraph;
using text::rounded;

std::string describe_tests(const Hypotheses& hypotheses) {
  constexpr std::array sides = {"above", "below", "different from"};
  const auto null = hypotheses.null.common();
  return message("is the mean ", sides.at(static_cast<std::size_t>(hypotheses.alternative)), " ",
                 null ? message(*null) : "the row's null mean", "?");
}

void add_effect(std::vector<std::string>& cells, const Effect& effect) {
  const int digits = detail::digits_for(effect.estimate, (effect.conf_high - effect.conf_low) / 4);
  for (const double value : {effect.estimate, effect.conf_low, effect.conf_high})
    cells.push_back(rounded(value, digits));
}

double minus_log10_p(const Discoveries& result, std::size_t row) {
  return result.minus_log10_p.empty() ? -std::log10(result.p_values[row])
                                      : result.minus_log10_p[row];
}

/// Written from its logarithm, where a double cannot hold it.
std::string probability_text(double value, double minus_log10) {
  if (value > 1e-300 || !(minus_log10 < 1e15)) return rounded(value, 3);
  double exponent = std::ceil(minus_log10);
  double digits = std::pow(10.0, exponent - minus_log10);
  if (digits >= 9.995) {
    digits = 1;
    --exponent;
  }
  return message(rounded(digits, 3), "e-", static_cast<std::int64_t>(exponent));
}

/// -log10 of BH's q-values, for the discoveries in the order of their p-values.
std::vector<double> minus_log10_q(const Discoveries& result, std::span<const std::size_t> order) {
  std::vector<double> logs(order.size());
  double best = 0;
  for (std::size_t rank = order.size(); rank > 0; --rank) {
    best =
        std::max(best, minus_log10_p(result, result.rows[order[rank - 1]]) -
                           std::log10(static_cast<double>(result.n) / static_cast<double>(rank)));
    logs[rank - 1] = best;
  }
  return logs;
}

/// The most significant discoveries, then the averages.
std::string discovery_table(const Discoveries& result, const Labels& labels) {
  if (result.rows.empty()) return "";
  std::vector<std::size_t> shown(result.rows.size());
  std::iota(shown.begin(), shown.end(), 0);
  if (!result.p_values.empty()) {
    std::ranges::stable_sort(shown, {}, [&](std::size_t k) {
      return std::pair(result.p_values[result.rows[k]], -minus_log10_p(result, result.rows[k]));
    });
  }
  // Only BH's q-values can be too small for a double.
  const std::vector<double> q_logs =
      result.q_values.empty() ? std::vector<double>() : minus_log10_q(result, shown);
  shown.resize(std::min<std::size_t>(shown.size(), 20));

  detail::Grid grid = {{"Row"}};
  if (!result.p_values.empty()) grid[0].emplace_back(result.fraction ? "p from f" : "p");
  if (!result.q_values.empty()) grid[0].emplace_back("q");
  const std::size_t before_effects = grid[0].size();
  if (result.level) {
    const double tail = (1 - *result.level) / 2;
    grid[0].insert(grid[0].end(), {"Estimate", result.fraction ? text::percent(tail) : "Low",
                                   result.fraction ? text::percent(1 - tail) : "High"});
  }
  for (std::size_t rank = 0; rank < shown.size(); ++rank) {
    const std::size_t k = shown[rank];
    const std::size_t row = result.rows[k];
    auto& cells = grid.emplace_back(1, labels.show_row ? labels.show_row(row) : message(row + 1));
    if (!result.p_values.empty())
      cells.push_back(probability_text(result.p_values[row], minus_log10_p(result, row)));
    if (!result.q_values.empty())
      cells.push_back(probability_text(result.q_values[row], q_logs[rank]));
    if (result.level) add_effect(cells, result.effects.rows[k]);
  }
  const auto add_average = [&](const char* name, const std::optional<Effect>& effect) {
    if (!effect) return;
    grid.emplace_back(before_effects)[0] = name;
    add_effect(grid.back(), *effect);
  };
  add_average("Mean effect", result.effects.mean);
  add_average("Mean of those above", result.mean_above);
  add_average("Mean of those below", result.mean_below);
  return text::grid(grid) +
         (shown.size() < result.rows.size()
              ? detail::excerpt_line(shown.size(), result.rows.size(), labels)
              : "") +
         '\n';
}

}  // namespace

std::string describe_discoveries(const Discoveries& result) {
  constexpr std::array methods = {
      "Benjamini-Hochberg", "AdaPT", "STAR", "rank", "Benjamini-Hochberg on the whole data",
      "AdaPT with a gap"};
  return message(
      result.rows.empty() ? "none" : message(result.rows.size()), " of ", result.n, ", by ",
      result.method ? methods.at(static_cast<std::size_t>(result.method->kind)) : "the analyst",
      result.fdr ? ", at a false discovery rate of " + text::percent(*result.fdr) : "");
}

std::string summary(const Discoveries& result, const Labels& labels) {
  std::string out = detail::heading(result.preview ? "Preview of the tests" : "Tests", labels,
                                    result.n, result.fraction.has_value());
  if (result.family) out += paragraph("Law:       ", describe_law(*result.family, result.nuisance));
  if (result.family && !result.p_values.empty())
    out += paragraph("Tested:    ", describe_tests(result.hypotheses));
  if (result.fraction)
    out += result.carved ? detail::carved_split_line(*result.fraction)
                         : detail::split_line(*result.fraction);
  out += paragraph("Found:     ", describe_discoveries(result)) + '\n' +
         discovery_table(result, labels);
  if (result.preview) return out + paragraph("", result.covers);
  return out + detail::promise(result.covers, result.guarantee, labels) +
         detail::seed_line(result.seed);
}

}  // namespace fission
