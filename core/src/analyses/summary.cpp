#include "fission/summary.hpp"

#include <algorithm>
#include <cmath>

#include "fission/text.hpp"
#include "numeric/checks.hpp"

namespace fission {
namespace {

using detail::message;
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
    case SigmaSource::given:
      break;
  }
  return sigma + ", given";
}

std::string describe_selector(const Model& model) {
  if (!model.selector) return "by the analyst";
  if (model.selector->method == Selector::Method::forward) return "by forward stepwise selection";
  if (model.selector->method == Selector::Method::top) return "by strength of correlation";
  return message(
      "by the cross-validated lasso (",
      model.selector->method == Selector::Method::lasso ? "one-standard-error rule" : "least error",
      ", lambda = ", rounded(model.lambda.value_or(NAN)), ")");
}

std::string describe_selection(const Regression& result) {
  std::string chosen;
  for (const std::size_t j : result.model.columns) {
    chosen += (chosen.empty() ? ": " : ", ") + result.candidates[j];
  }
  return message(chosen.empty() ? "none" : std::to_string(result.model.columns.size()), " of ",
                 result.candidates.size(), ", ", describe_selector(result.model), chosen);
}

std::string describe_guarantee(Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return "exact, if the noise is Gaussian with the given spread";
  return "approximate, because sigma was estimated from the same data";
}

std::string coefficient_table(const Inference& inference) {
  const double tail = (1 - inference.level) / 2;
  std::vector<std::vector<std::string>> rows = {
      {"", "Estimate", "Std. Error", "z value", "Pr(>|z|)", percent(tail), percent(1 - tail)}};
  for (const Coefficient& row : inference.rows) {
    // A precise estimate needs more digits, or its interval would print as a point.
    const double ratio = std::abs(row.statistic);
    const int digits = ratio > 100 ? static_cast<int>(std::min(15.0, std::log10(ratio) + 3)) : 4;
    rows.push_back({row.term, rounded(row.estimate, digits), rounded(row.std_error),
                    rounded(row.statistic, 3),
                    row.p_value < 2e-16 ? "<2e-16" : rounded(row.p_value, 3),
                    rounded(row.conf_low, digits), rounded(row.conf_high, digits)});
  }
  return text::grid(rows);
}

}  // namespace

std::string summary(const Regression& result, const Labels& labels) {
  std::string out = paragraph("", message("Regression", labels.response.empty() ? "" : " of ",
                                          labels.response, " after data fission"));
  out += '\n';
  out += paragraph("Data:      ",
                   message(labels.source, labels.source.empty() ? "" : ", ", result.n, " rows"));
  out += paragraph("Law:       ",
                   message(to_string(result.family), ", ", describe_noise(result.nuisance)));
  out +=
      paragraph("Split:     ", message(percent(result.fraction), " of the information to select, ",
                                       percent(1 - result.fraction), " to infer"));
  out += paragraph("Selected:  ", describe_selection(result));
  out += '\n' + coefficient_table(result.inference) + '\n';
  out += paragraph("Covers:    ", result.inference.covers);
  out += paragraph("Guarantee: ", describe_guarantee(result.inference.guarantee));
  out += paragraph("Seed:      ", message(result.seed, " repeats this run. Choosing among seeds ",
                                          "voids the guarantee."));
  return out;
}

}  // namespace fission
