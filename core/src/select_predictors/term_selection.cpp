#include "select_predictors/term_selection.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "numeric/special.hpp"
#include "select_predictors/plugin_lasso.hpp"

namespace fission::detail {

PluginLasso plugin_group_lasso(const TermBasis& basis, const SelectionPiece& piece,
                               const ScoreSpread& spread, double l1_ratio, const Team& team) {
  const Standardised& x = basis.design();
  const auto parts = basis.parts();
  const std::vector<SquaredLength> laws = spread.lengths(basis, piece, team);
  const auto candidates = static_cast<std::size_t>(
      std::ranges::count_if(laws, [](const SquaredLength& law) { return law.mean > 0; }));
  const double chance = 2 * t_upper_tail(plugin_quantile(candidates), INFINITY);

  Penalty penalty = basis.penalty();
  std::vector<double> limits(parts.size(), excluded);
  double lambda = 0;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (!(laws[k].mean > 0)) continue;
    limits[k] = laws[k].length_passed_with(chance);
    lambda += limits[k] / penalty.factors[parts[k].first] / static_cast<double>(candidates);
  }
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (parts[k].kept) continue;
    double factor = excluded;
    if (laws[k].mean > 0) factor = limits[k] / lambda;
    std::fill_n(&penalty.factors[parts[k].first], parts[k].width, factor);
  }
  PluginLasso fit = solve_at_plugin_penalty(x, piece, std::move(penalty), lambda, l1_ratio, team);
  fit.solution = basis.on_predictors(std::move(fit.solution));
  return fit;
}

void warn_of_partial_terms(const TermList& terms, std::span<const std::size_t> columns,
                           const Standardised& x, std::vector<Warning>& warnings) {
  const auto left_out = [&](std::size_t j) {
    return !x.constant(j) && std::ranges::find(columns, j) == columns.end();
  };
  std::vector<std::string> names;
  std::vector<std::size_t> places;
  for (const std::size_t t : terms.terms_of(columns)) {
    const auto& own = terms[t].columns;
    if (std::ranges::any_of(own, left_out) &&
        std::ranges::find_first_of(own, columns) != own.end()) {
      places.push_back(names.size());
      names.push_back(terms[t].name);
    }
  }
  if (names.empty()) return;
  warnings.push_back(
      {"partial-term",
       message("Only some of the columns of ", ColumnNames(names, names.size()).list(places),
               " were selected, so the model depends on the coding, such as which level comes "
               "first. To take or leave each term whole, use --whole-terms.")});
}

}  // namespace fission::detail
