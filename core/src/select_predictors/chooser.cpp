#include "select_predictors/chooser.hpp"

#include <algorithm>
#include <utility>

#include "base/checks.hpp"
#include "design/model_matrix.hpp"
#include "families/law.hpp"
#include "lasso/lasso_driver.hpp"
#include "select_predictors/plugin_lasso.hpp"
#include "select_predictors/stepwise.hpp"
#include "select_predictors/term_selection.hpp"

namespace fission::detail {
namespace {

using Method = Selector::Method;

void warn_of_useless_columns(const Standardised& x, std::span<const std::size_t> keep,
                             const TermList* whole, const ColumnNames& names,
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

std::string how_rare(const RarestClass& rarest) {
  return message("only ", rarest.rows, " of the selection piece's rows have ", rarest.name);
}

/// A piece with almost no events cannot tell predictors apart, which must not pass for evidence
/// that none matters.
void check_events(const SelectionPiece& piece, bool cross_validated) {
  const auto rarest = rarest_class(piece.law, piece.values);
  if (!rarest || rarest->rows >= (cross_validated ? 3U : 1U)) return;
  throw DataError({"response"}, message("rare-class: ", how_rare(*rarest), ", too few to ",
                                        cross_validated ? "cross-validate" : "select from",
                                        ". Collect more rows, or fix the model in advance"));
}

std::vector<std::size_t> take_plugin_fit(const PluginLasso& fit, Choice& choice) {
  choice.converged = fit.converged;
  choice.model.lambda = fit.solution.lambda;
  return fit.solution.columns;
}

}  // namespace

Chooser::Chooser(const Standardised& design, const SelectionOptions& options, ScoreSpread spread,
                 const Team& team)
    : design_(design),
      selector_(options.selector),
      keep_(options.keep),
      names_(options.names),
      lasso_{.keep = keep_,
             .folds = options.folds,
             .l1_ratio = selector_.l1_ratio,
             .stop_early = worth_stopping_early(design)},
      spread_(std::move(spread)) {
  selector_.validate();
  if (!options.terms.empty()) terms_.emplace(options.terms, design.columns());
  if (!selector_.whole_terms || !terms_ || !terms_->joins_columns()) return;
  whole_ = &*terms_;
  lasso_.terms = options.terms;
  if (!cross_validates(selector_)) basis_.emplace(design, *whole_, keep_, team);
}

std::vector<std::size_t> Chooser::by_cross_validation(const SelectionPiece& piece, const Team& team,
                                                      Choice& choice) const {
  const CrossValidatedLasso& fit = choice.model.cross_validation.emplace(
      cross_validate(design_, piece.values, piece.law, piece.tuning_seed, lasso_, team));
  choice.converged = fit.path.converged;
  const LassoSolution& chosen =
      fit.path.solutions[selector_.method == Method::lasso ? fit.one_se : fit.best];
  choice.model.lambda = chosen.lambda;
  return chosen.columns;
}

std::vector<std::size_t> Chooser::by_columns(const SelectionPiece& piece, const Team& team,
                                             Choice& choice) const {
  if (cross_validates(selector_)) return by_cross_validation(piece, team, choice);
  if (selector_.method == Method::forward) return forward_stepwise(design_, piece, keep_, team);
  if (selector_.method == Method::top)
    return top_columns(design_, piece, keep_, selector_.count, team);
  PluginLasso fit = plugin_lasso(design_, piece, keep_, spread_, selector_.l1_ratio, team);
  if (selector_.l1_ratio < 1) return take_plugin_fit(fit, choice);
  return take_plugin_fit(choice.model.plugin.emplace(std::move(fit)), choice);
}

std::vector<std::size_t> Chooser::by_terms(const SelectionPiece& piece, const Team& team,
                                           Choice& choice) const {
  if (!basis_) return by_cross_validation(piece, team, choice);
  if (selector_.method == Method::lasso_plugin)
    return take_plugin_fit(plugin_group_lasso(*basis_, piece, spread_, selector_.l1_ratio, team),
                           choice);
  auto chosen = selector_.method == Method::top ? top_terms(*basis_, piece, selector_.count, team)
                                                : forward_terms(*basis_, *whole_, piece, team);
  for (std::size_t& term : chosen) term = (*whole_)[term].columns[0];
  return chosen;
}

Choice Chooser::choose(const SelectionPiece& piece, const Team& team) const {
  check_events(piece, cross_validates(selector_));
  Choice choice{{.selector = selector_}};
  choice.found =
      whole_ != nullptr ? by_terms(piece, team, choice) : by_columns(piece, team, choice);

  // Kept columns come first, so that they are the last to go if the set is rank deficient.
  std::vector<std::size_t> columns;
  std::vector<bool> taken(design_.columns());
  for (const auto* more : {&keep_, &std::as_const(choice.found)}) {
    for (const std::size_t j : whole_ != nullptr ? whole_->whole(*more) : *more) {
      if (!taken[j]) columns.push_back(j);
      taken[j] = true;
    }
  }
  auto [kept, dropped] = reduce_to_full_rank(design_.original(), columns);
  std::ranges::sort(kept);
  choice.model.columns = std::move(kept);
  choice.dropped = std::move(dropped);
  return choice;
}

Model Chooser::explain(Choice choice, const SelectionPiece& piece, const Team& team) const {
  const ColumnNames names(names_, design_.columns());
  Model model = std::move(choice.model);
  std::vector<Warning>& warnings = model.warnings;
  if (const auto rarest = rarest_class(piece.law, piece.values); rarest && rarest->rare) {
    warnings.push_back({"rare-class", message("A rare class: ", how_rare(*rarest),
                                              ", so selection has little power.")});
  }
  warn_of_useless_columns(design_, keep_, whole_, names, warnings);
  if (!choice.converged) {
    warnings.push_back(
        {"selection-not-converged",
         message("The lasso did not converge",
                 cross_validates(selector_) ? " at every penalty" : "",
                 ". The intervals still hold, but a better model may have been missed.")});
  }
  if (selector_.method == Method::top && choice.found.size() < selector_.count) {
    warnings.push_back(
        {"too-few-candidates",
         message(selector_.name(), " took all the candidates, of which there are only ",
                 choice.found.size(), ".")});
  }
  if (selector_.method == Method::forward) {
    const auto kept = whole_ != nullptr ? whole_->whole(keep_) : keep_;
    std::vector<std::size_t> singles = choice.found;
    std::erase_if(singles, [&](std::size_t j) {
      return whole_ != nullptr && (*whole_)[whole_->term_of(j)].columns.size() > 1;
    });
    if (const auto quiet = quiet_rare_columns(design_, piece, kept, singles, team);
        !quiet.empty()) {
      warnings.push_back(
          {"rare-exposure",
           message(
               "Forward selection took ", names.list(quiet),
               " on weak evidence: the few exposed rows vary little, as when none of them has the "
               "event, and with noise from the residuals that passes for a strong effect. The "
               "intervals allow for the choice. --select=lasso-plugin takes fewer such "
               "predictors.")});
    }
  }
  if (terms_ && whole_ == nullptr) {
    std::vector<std::size_t> columns = model.columns;
    columns.insert(columns.end(), choice.dropped.begin(), choice.dropped.end());
    warn_of_partial_terms(*terms_, columns, design_, warnings);
  }
  warn_of_dropped_columns(choice.dropped, names, warnings);
  if (model.columns.empty()) {
    warnings.push_back(
        {"nothing-selected", "No predictor was selected, so the model is the intercept alone."});
  }
  return model;
}

}  // namespace fission::detail
