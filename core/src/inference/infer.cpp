#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "fission/inference.hpp"
#include "inference/model_fit.hpp"
#include "inference/recoding.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

Coefficient coefficient(const detail::Estimates& estimates, std::size_t index, double level) {
  Coefficient row{.estimate = estimates.values[index],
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

std::vector<Coefficient> coefficients(const detail::Estimates& estimates, double level) {
  std::vector<Coefficient> rows(estimates.values.size());
  for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = coefficient(estimates, k, level);
  return rows;
}

void check_options(const Law& law, const Inference& result, const InferenceOptions& options) {
  if (!options.weighted && !law.weights.empty())
    throw InvalidArgument("unweighted", "cannot be combined with weights");
  if (law.covariance.correlated() && !result.weighted && result.se != StandardErrors::model) {
    throw InvalidArgument("se",
                          "must be model for correlated rows that are not weighted, since a "
                          "sandwich takes rows as independent");
  }
  if (!options.rule_offset && (!traits(law.family).has_trials() || law.rule_offset.shared())) {
    throw InvalidArgument("no_rule_offset",
                          "applies only to a binary response, under the bernoulli rule");
  }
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

detail::ModelFit detail::fit_model(MatrixView x, std::span<const std::size_t> columns,
                                   const InferencePiece& piece, const InferenceOptions& options) {
  options.validate();
  Law law = piece.law;
  check_response(x, piece.values);
  check_law(law, piece.values);
  check_columns("columns", columns, x);
  const ColumnNames names(options.names, x.columns());
  const bool linear = traits(law.family).least_squares;

  Inference result{.level = options.level,
                   .se = options.se.value_or(linear ? StandardErrors::model : StandardErrors::cr2),
                   .weighted = linear && options.weighted && !law.covariance.spherical()};
  const bool by_residuals = law.noise == Noise::residual;
  if (by_residuals) {
    result.se = StandardErrors::cr2;
    result.weighted = result.weighted || !law.weights.empty();
  }
  check_options(law, result, options);
  if (!options.rule_offset) law.rule_offset = 0.0;
  if (!linear || result.se != StandardErrors::model) result.guarantee = Guarantee::asymptotic;
  if (law.estimated) result.guarantee = Guarantee::approximate;
  auto [kept, dropped] = reduce_to_full_rank(x, columns);
  result.columns = std::move(kept);

  ModelMatrix model = model_matrix(x, result.columns);
  TestedTerms terms;
  if (options.terms) terms = {TermList(*options.terms, x.columns()), result.columns};
  const auto estimate = [&](CoefficientSets tested) {
    if (by_residuals) return fit_by_residuals(model, piece, options.weighted, tested);
    return linear ? fit_linear(model, piece.values, law, result.weighted, result.se, tested)
                  : fit_generalised(model, piece.values, law, result.se, tested);
  };
  Estimates estimates = estimate(terms.coefficients);
  result.rows = coefficients(estimates, options.level);
  for (std::size_t k = 0; k < result.rows.size(); ++k)
    result.rows[k].term = k == 0 ? "(Intercept)" : names[result.columns[k - 1]];
  result.dispersion = estimates.dispersion;
  result.covariance = joint_covariance(estimates, result.rows);
  test_terms(terms, estimates.joint_df, result);
  if (auto recoded = recode(model, law, estimates)) {
    const Estimates again = estimate({});
    const std::vector<Coefficient> rows = coefficients(again, options.level);
    recoded->estimates = again.values;
    for (const Coefficient& row : rows) recoded->df.push_back(row.df);
    recoded->covariance = joint_covariance(again, rows);
    result.recoded = std::move(recoded);
  }
  return {std::move(result), std::move(estimates), std::move(dropped)};
}

Inference infer(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                const InferenceOptions& options) {
  return explain(detail::fit_model(x, columns, piece, options), x, piece, options);
}

}  // namespace fission
