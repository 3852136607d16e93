#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "base/checks.hpp"
#include "design/model_matrix.hpp"
#include "families/law.hpp"
#include "fission/selection.hpp"
#include "lasso/lasso_driver.hpp"
#include "select_predictors/plugin_lasso.hpp"
#include "select_predictors/standardised_select.hpp"
#include "select_predictors/stepwise.hpp"
#include "select_predictors/term_selection.hpp"

namespace fission {
namespace {

using detail::message;
using Method = Selector::Method;

void warn_of_useless_columns(const detail::Standardised& x, std::span<const std::size_t> keep,
                             const detail::TermList* whole, const detail::ColumnNames& names,
                             std::vector<Warning>& warnings) {
  std::vector<std::size_t> constant;
  for (std::size_t j = 0; j < x.columns(); ++j) {
    if (x.constant(j)) constant.push_back(j);
  }
  if (!constant.empty()) {
    warnings.push_back(
        {"constant-column", "Not candidates, being constant: " + names.list(constant) + "."});
  }
  std::vector<std::size_t> copies = x.duplicates(keep);
  if (whole != nullptr) {
    std::erase_if(copies,
                  [&](std::size_t j) { return (*whole)[whole->term_of(j)].columns.size() > 1; });
  }
  if (!copies.empty()) {
    warnings.push_back({"duplicate-column", "Not candidates, being copies of another predictor: " +
                                                names.list(copies) + "."});
  }
}

/// A piece with almost no events cannot tell predictors apart, which must not pass for evidence
/// that none matters.
void check_events(const SelectionPiece& piece, bool cross_validated,
                  std::vector<Warning>& warnings) {
  const auto rarest = detail::rarest_class(piece.law, piece.values);
  if (!rarest) return;
  const std::string fact =
      message("only ", rarest->rows, " of the selection piece's rows have ", rarest->name);
  if (rarest->rows < (cross_validated ? 3U : 1U)) {
    throw DataError({"response"}, message("rare-class: ", fact, ", too few to ",
                                          cross_validated ? "cross-validate" : "select from",
                                          ". Collect more rows, or fix the model in advance"));
  }
  if (rarest->rare) {
    warnings.push_back(
        {"rare-class", message("A rare class: ", fact, ", so selection has little power.")});
  }
}

std::vector<std::size_t> choose_by_lasso(const detail::Standardised& x, const SelectionPiece& piece,
                                         const SelectionOptions& options, const detail::Team& team,
                                         Model& model) {
  LassoOptions lasso{.keep = options.keep, .folds = options.folds};
  lasso.l1_ratio = options.selector.l1_ratio;
  if (options.selector.whole_terms) lasso.terms = options.terms;
  lasso.stop_early = worth_stopping_early(x);
  const CrossValidatedLasso& fit = model.cross_validation.emplace(
      cross_validate(x, piece.values, piece.law, piece.tuning_seed, lasso, team));
  if (!fit.path.converged) {
    model.warnings.push_back({"selection-not-converged",
                              "The lasso did not converge at every penalty. The intervals still "
                              "hold, but a better model may have been missed."});
  }
  const LassoSolution& chosen =
      fit.path.solutions[options.selector.method == Method::lasso ? fit.one_se : fit.best];
  model.lambda = chosen.lambda;
  return chosen.columns;
}

std::vector<std::size_t> take_plugin_fit(const PluginLasso& fit, Model& model) {
  if (!fit.converged) {
    model.warnings.push_back({"selection-not-converged",
                              "The lasso did not converge. The intervals still hold, but a better "
                              "model may have been missed."});
  }
  model.lambda = fit.solution.lambda;
  return fit.solution.columns;
}

void warn_if_too_few(const Selector& selector, std::size_t found, Model& model) {
  if (found >= selector.count) return;
  model.warnings.push_back(
      {"too-few-candidates", message(selector.name(), " took all the candidates, of which there ",
                                     "are only ", found, ".")});
}

std::vector<std::size_t> choose(const detail::Standardised& x, const SelectionPiece& piece,
                                const SelectionOptions& options, const detail::Team& team,
                                Model& model) {
  const Selector& selector = options.selector;
  if (selector.method == Method::forward) return forward_stepwise(x, piece, options.keep, team);
  if (selector.method == Method::lasso_plugin) {
    PluginLasso fit = plugin_lasso(x, piece, options, team);
    if (selector.l1_ratio < 1) return take_plugin_fit(fit, model);
    return take_plugin_fit(model.plugin.emplace(std::move(fit)), model);
  }
  if (selector.method != Method::top) return choose_by_lasso(x, piece, options, team, model);
  auto columns = top_columns(x, piece, options.keep, selector.count, team);
  warn_if_too_few(selector, columns.size(), model);
  return columns;
}

/// Returns at least one column of each chosen term.
std::vector<std::size_t> choose_terms(const detail::Standardised& x, const detail::TermList& terms,
                                      const SelectionPiece& piece, const SelectionOptions& options,
                                      const detail::Team& team, Model& model) {
  const Selector& selector = options.selector;
  if (selector.method == Method::lasso || selector.method == Method::lasso_min) {
    return choose_by_lasso(x, piece, options, team, model);
  }
  const detail::TermBasis basis(x, terms, options.keep, team);
  if (selector.method == Method::lasso_plugin) {
    return take_plugin_fit(plugin_group_lasso(basis, piece, options, team), model);
  }
  const bool top = selector.method == Method::top;
  auto chosen = top ? top_terms(basis, piece, selector.count, team)
                    : forward_terms(basis, terms, piece, team);
  if (top) warn_if_too_few(selector, chosen.size(), model);
  for (std::size_t& term : chosen) term = terms[term].columns[0];
  return chosen;
}

}  // namespace

Selector Selector::parse(std::string_view name) {
  if (name == "lasso") return {Method::lasso};
  if (name == "lasso-min") return {Method::lasso_min};
  if (name == "lasso-plugin") return {Method::lasso_plugin};
  if (name == "forward") return {Method::forward};
  if (name.starts_with("top:")) {
    std::size_t count = 0;
    const char* end = name.data() + name.size();
    if (std::from_chars(name.data() + 4, end, count).ptr == end && count > 0) {
      return {Method::top, count};
    }
  }
  throw InvalidArgument("select",
                        message("is '", name, "', but must be lasso, lasso-min, forward, ",
                                "lasso-plugin or top:K with a whole K of at least 1"));
}

void Selector::validate() const {
  LassoOptions lasso;
  lasso.l1_ratio = l1_ratio;
  lasso.validate();
  if (l1_ratio < 1 && (method == Method::forward || method == Method::top)) {
    throw InvalidArgument("l1_ratio", message("applies only to the lassos, and not to ", name()));
  }
}

std::string Selector::name() const {
  if (method == Method::top) return message("top:", count);
  if (method == Method::forward) return "forward";
  if (method == Method::lasso_plugin) return "lasso-plugin";
  return method == Method::lasso ? "lasso" : "lasso-min";
}

detail::Standardised detail::selection_design(MatrixView x, const SelectionPiece& piece,
                                              const SelectionOptions& options, const Team& team) {
  return checked_design(x, piece.values, piece.law, options.keep, options.weighted, team);
}

Model detail::select_standardised(const Standardised& design, const SelectionPiece& piece,
                                  const SelectionOptions& options, const Team& team) {
  const MatrixView x = design.original();
  const ColumnNames names(options.names, x.columns());
  options.selector.validate();
  std::optional<TermList> terms;
  if (!options.terms.empty()) terms.emplace(options.terms, x.columns());
  const TermList* whole =
      terms && options.selector.whole_terms && terms->joins_columns() ? &*terms : nullptr;
  Model model{.selector = options.selector};
  const Method method = options.selector.method;
  check_events(piece, method == Method::lasso || method == Method::lasso_min, model.warnings);
  warn_of_useless_columns(design, options.keep, whole, names, model.warnings);

  // Kept columns come first, so that they are the last to go if the set is rank deficient.
  std::vector<std::size_t> columns;
  std::vector<bool> taken(x.columns());
  const auto take = [&](std::span<const std::size_t> more) {
    for (const std::size_t j : more) {
      if (!taken[j]) columns.push_back(j);
      taken[j] = true;
    }
  };
  if (whole != nullptr) {
    take(whole->whole(options.keep));
    take(whole->whole(choose_terms(design, *whole, piece, options, team, model)));
  } else {
    take(options.keep);
    take(choose(design, piece, options, team, model));
    if (terms) warn_of_partial_terms(*terms, columns, design, model.warnings);
  }
  model.columns = reduce_to_full_rank(x, columns, names, model.warnings);
  std::ranges::sort(model.columns);
  if (model.columns.empty()) {
    model.warnings.push_back(
        {"nothing-selected", "No predictor was selected, so the model is the intercept alone."});
  }
  return model;
}

Model select(MatrixView x, const SelectionPiece& piece, const SelectionOptions& options) {
  const detail::Team team(options.execution);
  return select_standardised(selection_design(x, piece, options, team), piece, options, team);
}

Model lasso(MatrixView x, const SelectionPiece& piece) { return select(x, piece); }

}  // namespace fission
