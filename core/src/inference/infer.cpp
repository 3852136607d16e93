#include <cmath>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "fission/inference.hpp"
#include "fission/text.hpp"
#include "inference/estimates.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

using detail::message;

Coefficient coefficient(std::string term, const detail::Estimates& estimates, std::size_t index,
                        double level) {
  Coefficient row{.term = std::move(term),
                  .estimate = estimates.values[index],
                  .std_error = estimates.std_errors[index],
                  .df = estimates.df[index]};
  if (!(row.std_error > 0)) {
    row.std_error = row.statistic = row.df = row.p_value = row.conf_low = row.conf_high = NAN;
    return row;
  }
  row.statistic = row.estimate / row.std_error;
  row.p_value = 2 * detail::t_upper_tail(std::abs(row.statistic), row.df);
  const double margin = row.std_error * detail::t_upper_quantile((1 - level) / 2, row.df);
  row.conf_low = row.estimate - margin;
  row.conf_high = row.estimate + margin;
  return row;
}

std::string coverage_sentence(const Inference& result, Family family, bool rule_offset) {
  const std::string opening = message("With ", result.guarantee == Guarantee::exact ? "" : "about ",
                                      text::percent(result.level), " probability, ");
  const char* weighted = result.weighted ? "weighted " : "";
  if (family == Family::gaussian && result.columns.empty()) {
    return message(opening, "the interval covers the ", weighted, "average of the true mean.");
  }
  return message(
      opening, "each interval covers its coefficient in this model's best ", weighted,
      family == Family::gaussian ? "least-squares" : "Kullback-Leibler", " fit to the true mean",
      rule_offset ? ", which is the true coefficient if no real predictor is missing."
                  : " of g given f. Without the offset that is not the true coefficient.");
}

void check_options(const Law& law, const Inference& result, const InferenceOptions& options) {
  if (!options.weighted && !law.weights.empty())
    throw InvalidArgument("unweighted", "cannot be combined with weights");
  if (law.covariance.correlated() && !result.weighted && result.se != StandardErrors::model) {
    throw InvalidArgument("se",
                          "must be model for correlated rows that are not weighted, since a "
                          "sandwich takes rows as independent");
  }
  if (!options.rule_offset && (law.family != Family::binomial || law.rule_offset.shared())) {
    throw InvalidArgument("no_rule_offset",
                          "applies only to a binary response, under the bernoulli rule");
  }
}

/// Says why some rows of the result are empty.
void explain_gaps(const detail::Estimates& estimates, Inference& result) {
  const auto warn = [&](const std::string& code, const std::string& cause,
                        const std::vector<std::size_t>& rows, auto lacks) {
    std::vector<std::string> terms;
    std::vector<std::size_t> affected;
    for (const Coefficient& row : result.rows) {
      if (lacks(terms.size())) affected.push_back(terms.size());
      terms.push_back(row.term);
    }
    if (affected.empty() && rows.empty()) return;
    const std::string list = detail::ColumnNames(terms, terms.size()).list(affected);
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

Matrix joint_covariance(const detail::Estimates& estimates, const std::vector<Coefficient>& rows) {
  const Matrix& raw = estimates.covariance;
  Matrix covariance(rows.size(), rows.size());
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double correlation =
          i == j || raw.empty() ? 1 : raw(i, j) / (std::sqrt(raw(i, i)) * std::sqrt(raw(j, j)));
      covariance(i, j) = correlation * (rows[i].std_error * rows[j].std_error);
    }
  }
  return covariance;
}

/// Names the coefficients that too few rows or clusters determine for the residual rule.
void warn_of_few_units(const detail::Estimates& estimates, const Law& law, Inference& result) {
  std::vector<std::string> terms;
  std::vector<std::size_t> lone;
  std::vector<std::size_t> few;
  for (const Coefficient& row : result.rows) {
    const std::size_t k = terms.size();
    if (!std::isnan(row.estimate) && std::isnan(estimates.std_errors[k])) lone.push_back(k);
    if (row.df < 3) few.push_back(k);
    terms.push_back(row.term);
  }
  const detail::ColumnNames names(terms, terms.size());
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

std::string_view to_string(Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return "exact";
  return guarantee == Guarantee::asymptotic ? "asymptotic" : "approximate";
}

std::string_view to_string(StandardErrors kind) {
  if (kind == StandardErrors::model) return "model";
  return kind == StandardErrors::hc0 ? "hc0" : "cr2";
}

void InferenceOptions::validate() const { detail::check_option("level", level, detail::open_unit); }

Inference infer(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                const InferenceOptions& options) {
  options.validate();
  Law law = piece.law;
  detail::check_response(x, piece.values);
  detail::check_law(law, piece.values);
  detail::check_columns("columns", columns, x);
  const detail::ColumnNames names(options.names, x.columns());
  const bool gaussian = law.family == Family::gaussian;

  Inference result{
      .level = options.level,
      .se = options.se.value_or(gaussian ? StandardErrors::model : StandardErrors::cr2),
      .weighted = gaussian && options.weighted && !law.covariance.spherical()};
  const bool by_residuals = law.noise == Noise::residual;
  if (by_residuals) {
    result.se = StandardErrors::cr2;
    result.weighted = result.weighted || !law.weights.empty();
  }
  if (piece.pilot && options.se.value_or(result.se) != result.se) {
    result.warnings.push_back(
        {"se-unused", message("The ", to_string(options.se.value_or(result.se)),
                              " standard errors were not used, since noise taken from the "
                              "residuals has its own. To have them, split with --noise model.")});
  }
  check_options(law, result, options);
  if (!options.rule_offset) law.rule_offset = 0.0;
  if (!gaussian || result.se != StandardErrors::model) result.guarantee = Guarantee::asymptotic;
  if (law.estimated) result.guarantee = Guarantee::approximate;

  result.columns = reduce_to_full_rank(x, columns, names, result.warnings);
  const detail::ModelMatrix model = detail::model_matrix(x, result.columns);
  detail::TestedTerms terms;
  if (options.terms) terms = {detail::TermList(*options.terms, x.columns()), result.columns};
  const detail::CoefficientSets tested = terms.coefficients;
  const auto estimates = [&] {
    if (by_residuals) return fit_by_residuals(model, piece, options.weighted, tested);
    return gaussian ? fit_linear(model, piece.values, law, result.weighted, result.se, tested)
                    : fit_generalised(model, piece.values, law, result.se, tested);
  }();
  for (std::size_t k = 0; k <= result.columns.size(); ++k) {
    result.rows.push_back(coefficient(k == 0 ? "(Intercept)" : names[result.columns[k - 1]],
                                      estimates, k, options.level));
  }
  result.dispersion = estimates.dispersion;
  result.covers = coverage_sentence(result, law.family, options.rule_offset);
  result.covariance = joint_covariance(estimates, result.rows);
  explain_gaps(estimates, result);
  test_terms(terms, estimates.joint_df, result);
  if (piece.pilot) warn_of_few_units(estimates, law, result);
  const std::vector<double>& outcomes = piece.pilot ? piece.pilot->response : piece.values;
  if (const auto rarest = detail::rarest_class(law, outcomes); rarest && rarest->rare) {
    result.warnings.push_back(
        {"rare-class",
         message("A rare class: only ", rarest->rows,
                 piece.pilot ? " rows have " : " of the inference piece's rows have ", rarest->name,
                 ", too few for large-sample intervals to be trusted.")});
  } else if (law.family == Family::binomial && result.se != StandardErrors::model &&
             estimates.information < static_cast<double>(result.rows.size())) {
    // The sandwich then rests on the few rows whose outcome is a surprise.
    result.warnings.push_back(
        {"little-information",
         "The inference piece leaves few outcomes in doubt for so many coefficients, so the "
         "intervals may be too short. A study like this needs a smaller fraction or model."});
  }
  return result;
}

}  // namespace fission
