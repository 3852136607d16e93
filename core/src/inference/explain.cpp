#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "fission/text.hpp"
#include "inference/model_fit.hpp"

namespace fission::detail {
namespace {

std::string coverage_sentence(const Inference& result, Family family, bool rule_offset) {
  const std::string opening = message("With ", result.guarantee == Guarantee::exact ? "" : "about ",
                                      text::percent(result.level), " probability, ");
  const char* weighted = result.weighted ? "weighted " : "";
  if (traits(family).least_squares && result.columns.empty()) {
    return message(opening, "the interval covers the ", weighted, "average of the true mean.");
  }
  return message(opening, "each interval covers its coefficient in this model's best ", weighted,
                 traits(family).fit, " fit to the true mean",
                 rule_offset
                     ? ", which is the true coefficient if no real predictor is missing."
                     : " of g given f. Without the offset that is not the true coefficient.");
}

/// Says why some rows of the result are empty.
void explain_gaps(const Estimates& estimates, Inference& result) {
  const auto warn = [&](const std::string& code, const std::string& cause,
                        const std::vector<std::size_t>& rows, auto lacks) {
    std::vector<std::string> terms;
    std::vector<std::size_t> affected;
    for (const Coefficient& row : result.rows) {
      if (lacks(terms.size())) affected.push_back(terms.size());
      terms.push_back(row.term);
    }
    if (affected.empty() && rows.empty()) return;
    const std::string list = ColumnNames(terms, terms.size()).list(affected);
    result.warnings.push_back(
        {code, affected.empty() ? cause : message(cause, " There is no interval for ", list, "."),
         rows});
  };
  const auto no_estimate = [&](std::size_t k) { return std::isnan(estimates.values[k]); };
  if (!estimates.converged)
    return warn("not-converged", "The fit did not converge.", {}, no_estimate);
  if (estimates.separated.empty()) {
    warn("not-estimable",
         "The rows that have trials left after the split do not determine every coefficient.", {},
         no_estimate);
  } else {
    warn("separation",
         "Separation: the model fits some rows perfectly as a coefficient goes to infinity.",
         estimates.separated, no_estimate);
  }
  if (!estimates.leverage_one.empty()) {
    warn("leverage-one",
         "A row has leverage 1: it fixes a coefficient by itself, and leaves no residual to "
         "measure its error by.",
         estimates.leverage_one,
         [&](std::size_t k) { return !no_estimate(k) && std::isnan(estimates.std_errors[k]); });
  }
  warn("no-residuals",
       "The rows that determine a coefficient are fitted exactly, so the sandwich is zero.", {},
       [&](std::size_t k) { return estimates.std_errors[k] == 0; });
}

/// Names the coefficients that too few rows or clusters determine for the residual rule.
void warn_of_few_units(const Estimates& estimates, const Law& law, Inference& result) {
  std::vector<std::string> terms;
  std::vector<std::size_t> lone;
  std::vector<std::size_t> few;
  for (const Coefficient& row : result.rows) {
    const std::size_t k = terms.size();
    if (!std::isnan(row.estimate) && std::isnan(estimates.std_errors[k])) lone.push_back(k);
    if (row.df < 3) few.push_back(k);
    terms.push_back(row.term);
  }
  const ColumnNames names(terms, terms.size());
  const char* unit = law.clusters.empty() ? "row" : "cluster";
  if (!lone.empty()) {
    result.warnings.push_back(
        {"one-unit", message("There is no interval for ", names.list(lone), ": one ", unit,
                             " fixes each by itself, and leaves no residual to measure its error "
                             "by. Merge rare levels, or leave the predictor out.")});
  }
  if (!few.empty()) {
    result.warnings.push_back(
        {"few-units",
         message("So few ", unit, "s determine ", names.list(few),
                 " that each has under 3 degrees of freedom, and a long, rough interval. Merge "
                 "rare levels, transform a skewed predictor, or collect more ",
                 unit, "s.")});
  }
}

}  // namespace

Inference explain(ModelFit fit, MatrixView x, const InferencePiece& piece,
                  const InferenceOptions& options) {
  Inference result = std::move(fit.inference);
  const Estimates& estimates = fit.estimates;
  const Law& law = piece.law;
  result.covers = coverage_sentence(result, law.family, options.rule_offset);
  if (piece.pilot && options.se.value_or(result.se) != result.se) {
    result.warnings.push_back(
        {"se-unused", message("The ", to_string(options.se.value_or(result.se)),
                              " standard errors were not used, since noise taken from the "
                              "residuals has its own. To have them, split with --noise=model.")});
  }
  warn_of_dropped_columns(fit.dropped, ColumnNames(options.names, x.columns()), result.warnings);
  explain_gaps(estimates, result);
  warn_of_untested_terms(result);
  if (piece.pilot) warn_of_few_units(estimates, law, result);
  const std::vector<double>& outcomes = piece.pilot ? piece.pilot->response : piece.values;
  if (const auto rarest = rarest_class(law, outcomes); rarest && rarest->rare) {
    result.warnings.push_back(
        {"rare-class",
         message("A rare class: only ", rarest->rows,
                 piece.pilot ? " rows have " : " of the inference piece's rows have ", rarest->name,
                 ", too few for large-sample intervals to be trusted.")});
  } else if (traits(law.family).has_trials() && result.se != StandardErrors::model &&
             estimates.information < static_cast<double>(result.rows.size())) {
    // The sandwich then rests on the few rows whose outcome is a surprise.
    result.warnings.push_back(
        {"little-information",
         "The inference piece leaves few outcomes in doubt for so many coefficients, so the "
         "intervals may be too short. A study like this needs a smaller fraction or model."});
  }
  return result;
}

}  // namespace fission::detail
