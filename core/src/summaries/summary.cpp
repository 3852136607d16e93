#include "fission/summary.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "summaries/summary_parts.hpp"
#include "summaries/term_summary.hpp"

namespace fission {
namespace {

using detail::digits_for;
using detail::Grid;
using detail::heading;
using detail::message;
using detail::promise;
using text::paragraph;
using text::percent;
using text::rounded;

std::string describe_noise(const Nuisance& nuisance) {
  const std::string sigma = "sigma = " + rounded(nuisance.sigma.value_or(NAN));
  switch (nuisance.sigma_source.value_or(SigmaSource::given)) {
    case SigmaSource::per_row:
      return "a given sigma for each row";
    case SigmaSource::covariance:
      return "a given covariance matrix";
    case SigmaSource::full_model:
      return sigma + ", estimated from the model with every predictor";
    case SigmaSource::lasso:
      return sigma + ", estimated from the cross-validated lasso";
    case SigmaSource::neighbours:
      return sigma + ", estimated from each point's two neighbours";
    case SigmaSource::differences:
      return sigma + ", estimated from first differences";
    case SigmaSource::given:
      break;
  }
  return sigma + ", given";
}

std::string describe_selector(const Model& model) {
  if (!model.selector) return "by the analyst";
  if (model.selector->method == Selector::Method::forward) return "by forward stepwise selection";
  if (model.selector->method == Selector::Method::top) return "by strength of correlation";
  const Selector& selector = *model.selector;
  const std::string kind = detail::lasso_kind(selector);
  std::string penalty = "lambda = " + rounded(model.lambda.value_or(NAN));
  if (selector.l1_ratio < 1) penalty += ", l1 ratio = " + rounded(selector.l1_ratio);
  if (selector.method == Selector::Method::lasso_plugin)
    return message("by the plug-in ", kind, " (", penalty, ")");
  return message(
      "by the cross-validated ", kind, " (",
      selector.method == Selector::Method::lasso ? "one-standard-error rule" : "least error", ", ",
      penalty, ")");
}

std::string describe_selection(const Regression& result) {
  std::string chosen;
  for (const std::size_t j : result.model.columns) {
    chosen += (chosen.empty() ? ": " : ", ") + result.candidates[j];
  }
  return message(chosen.empty() ? "none" : std::to_string(result.model.columns.size()), " of ",
                 result.candidates.size(), ", ", describe_selector(result.model), chosen);
}

std::string describe_carving(const Carving& carving) {
  return message(carving.closed_form ? "in closed form"
                                     : message("by ", carving.runs, " more runs of the selector"),
                 ". Std. Error is that of an ordinary interval of the same length.");
}

std::string coefficient_table(const Inference& inference) {
  const double tail = (1 - inference.level) / 2;
  const bool student = inference.se == StandardErrors::cr2;
  Grid rows = {{"", "Estimate", "Std. Error", student ? "t value" : "z value",
                student ? "Pr(>|t|)" : "Pr(>|z|)", percent(tail), percent(1 - tail)}};
  if (student) rows[0].insert(rows[0].begin() + 4, "df");
  for (const Coefficient& row : inference.rows) {
    const int digits = digits_for(row.estimate, row.std_error);
    rows.push_back({row.term, rounded(row.estimate, digits), rounded(row.std_error),
                    rounded(row.statistic, 3),
                    row.p_value < 2e-16 ? "<2e-16" : rounded(row.p_value, 3),
                    rounded(row.conf_low, digits), rounded(row.conf_high, digits)});
    if (student) rows.back().insert(rows.back().begin() + 4, rounded(row.df, 3));
  }
  return text::grid(rows);
}

std::string ratio_table(const Inference& inference, Family family) {
  const std::string ratio(traits(family).ratio);
  if (ratio.empty() || inference.columns.empty()) return "";
  const double tail = (1 - inference.level) / 2;

  Grid rows = {{"", ratio, percent(tail), percent(1 - tail)}};
  for (const Coefficient& row : std::span(inference.rows).subspan(1)) {
    const int digits = digits_for(1, row.std_error);
    rows.push_back({row.term, rounded(std::exp(row.estimate), digits),
                    rounded(std::exp(row.conf_low), digits),
                    rounded(std::exp(row.conf_high), digits)});
  }
  return text::grid(rows) + '\n';
}

std::string preview_table(const Inference& fit) {
  Grid rows = {{"", "Fit to f"}};
  for (const Coefficient& row : fit.rows) rows.push_back({row.term, rounded(row.estimate)});
  return text::grid(rows);
}

}  // namespace

std::string describe_law(Family family, const Nuisance& nuisance) {
  std::string law(to_string(family));
  if (nuisance.noise == Noise::residual) {
    return message(law, " fit, with the noise taken from the residuals of ",
                   nuisance.clusters > 0 ? message(nuisance.clusters, " clusters") : "each row");
  }
  if (nuisance.sigma_source) law += ", " + describe_noise(nuisance);
  const char* source = nuisance.estimated ? ", estimated" : ", given";
  if (nuisance.size) law += message(", size = ", rounded(*nuisance.size), source);
  if (nuisance.shape) law += message(", shape = ", rounded(*nuisance.shape), source);
  return law;
}

std::string describe_residual_guarantee(std::size_t clusters) {
  return message("asymptotic in the number of ", clusters > 0 ? "clusters" : "rows",
                 ", if those are independent. It covers a model chosen through sums over many "
                 "rows of f, as by the lasso, correlations or fitted models, and not a choice "
                 "made on single rows, such as dropping outliers.");
}

std::string describe_guarantee(const Regression& result) {
  return result.nuisance.noise == Noise::residual
             ? describe_residual_guarantee(result.nuisance.clusters)
             : describe_guarantee(result.inference.guarantee);
}

std::string summary(const Regression& result, const Labels& labels) {
  const Inference& inference = result.inference;
  std::string out =
      heading(result.preview ? "Preview of the regression" : "Regression", labels, result.n);
  out += paragraph("Law:       ",
                   describe_law(result.family, result.nuisance) +
                       (labels.success.empty() ? "" : "; '" + labels.success + "' counts as 1"));
  if (!result.nuisance.noise_reason.empty()) {
    out += paragraph("Noise:     ",
                     "One sigma does not fit these data: " + result.nuisance.noise_reason + ".");
  }
  if (result.carving && !traits(result.family).least_squares)
    out += paragraph("Noise:     ", "Carving needs the residual rule in this family.");
  out += (result.carving ? detail::carved_split_line : detail::split_line)(result.fraction);
  out += paragraph("Selected:  ", describe_selection(result));
  if (result.preview)
    return out + '\n' + preview_table(inference) + '\n' + paragraph("", inference.covers);
  if (result.carving) {
    out += paragraph("Carving:   ", describe_carving(*result.carving));
  } else if (inference.se != StandardErrors::model) {
    out += paragraph("Errors:    ", message(to_string(inference.se), " sandwich"));
  }
  out += '\n' + coefficient_table(inference) + '\n' + ratio_table(inference, result.family);
  out += detail::term_test_table(inference);
  out += promise(inference.covers, describe_guarantee(result), labels);
  return out + detail::seed_line(result.seed);
}

std::string summary(const ParameterEstimate& result, const Labels& labels) {
  const double tail = (1 - result.level) / 2;
  const int digits = digits_for(result.estimate, result.conf_high - result.conf_low);
  const Grid rows = {{"", "Estimate", percent(tail), percent(1 - tail)},
                     {result.parameter, rounded(result.estimate, digits),
                      rounded(result.conf_low, digits), rounded(result.conf_high, digits)}};
  return heading("The " + result.parameter, labels, result.n) + '\n' + text::grid(rows) + '\n' +
         promise(result.covers, result.guarantee, labels);
}

}  // namespace fission
