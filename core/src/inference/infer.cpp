#include <cmath>

#include "fission/inference.hpp"
#include "fission/text.hpp"
#include "inference/estimates.hpp"
#include "numeric/checks.hpp"
#include "numeric/special.hpp"
#include "rules/law.hpp"

namespace fission {
namespace {

using detail::message;

Coefficient coefficient(std::string term, const detail::Estimates& estimates, std::size_t index,
                        double level) {
  Coefficient row{.term = std::move(term),
                  .estimate = estimates.values[index],
                  .std_error = estimates.std_errors[index],
                  .df = estimates.df[index]};
  row.statistic = row.estimate / row.std_error;
  row.p_value = 2 * detail::t_upper_tail(std::abs(row.statistic), row.df);
  const double margin = row.std_error * detail::t_upper_quantile((1 - level) / 2, row.df);
  row.conf_low = row.estimate - margin;
  row.conf_high = row.estimate + margin;
  return row;
}

std::string coverage_sentence(const Inference& result) {
  const std::string chance = message(result.guarantee == Guarantee::exact ? "" : "about ",
                                     text::percent(result.level), " probability");
  if (result.columns.empty()) {
    return message("With ", chance, ", the interval covers the ",
                   result.weighted ? "weighted " : "", "average of the true mean.");
  }
  return message("With ", chance, ", each interval covers its coefficient in this model's best ",
                 result.weighted ? "weighted " : "", "least-squares fit to the true mean, ",
                 "which is the true coefficient if no real predictor is missing.");
}

}  // namespace

std::string_view to_string(Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return "exact";
  return guarantee == Guarantee::asymptotic ? "asymptotic" : "approximate";
}

void InferenceOptions::validate() const { detail::check_option("level", level, detail::open_unit); }

Inference infer(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                const InferenceOptions& options) {
  options.validate();
  detail::check_response(x, piece.values);
  detail::check_law(piece.law, piece.values);
  detail::check_columns("columns", columns, x);
  const detail::ColumnNames names(options.names, x.columns());

  Inference result{.level = options.level,
                   .weighted = options.weighted && !piece.law.covariance.spherical(),
                   .guarantee = piece.law.estimated ? Guarantee::approximate : Guarantee::exact};
  result.columns = reduce_to_full_rank(x, columns, names, result.warnings);
  const auto estimates =
      fit_linear(detail::model_matrix(x, result.columns), piece, result.weighted);
  for (std::size_t k = 0; k <= result.columns.size(); ++k) {
    result.rows.push_back(coefficient(k == 0 ? "(Intercept)" : names[result.columns[k - 1]],
                                      estimates, k, options.level));
  }
  result.covers = coverage_sentence(result);
  return result;
}

}  // namespace fission
