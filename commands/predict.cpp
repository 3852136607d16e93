#include "commands/predict.hpp"

#include <algorithm>

#include "fission/text.hpp"

namespace fission::commands {
namespace {

std::string prediction_table(const Predictions& result, double level, const Source& source) {
  const std::size_t count = result.estimate.size();
  const std::size_t shown = std::min<std::size_t>(count, 20);
  std::vector<std::vector<std::string>> grid = {
      {"Row", "Predicted mean", text::percent((1 - level) / 2), text::percent((1 + level) / 2)}};
  const std::size_t first = first_index(source.front_end);
  for (std::size_t i = 0; i < shown; ++i) {
    grid.push_back({std::to_string(i + first), text::rounded(result.estimate[i]),
                    text::rounded(result.conf_low[i]), text::rounded(result.conf_high[i])});
  }
  const std::string& file = source.labels.source;
  return text::paragraph("", file.empty() ? "Predictions" : "Predictions for " + file) + '\n' +
         text::grid(grid) +
         (shown < count ? message("(", shown, " of ", count, " rows; ",
                                  table_remedy(source.front_end), " gives all)\n")
                        : "") +
         '\n' + text::paragraph("Covers:    ", result.covers);
}

Record recoded_fields(const RecodedFit& fit, const Source& source) {
  // These come back as arguments, which hold only doubles.
  const std::size_t first = first_index(source.front_end);
  return Record()
      .add("centres", fit.centres)
      .add("lost",
           column_of(fit.lost, [&](std::size_t k) { return static_cast<double>(first + k); }))
      .add("mixtures", fit.lost.empty() ? Value() : Value(fit.mixtures))
      .add("triangle", fit.triangle.empty() ? Value() : Value(fit.triangle))
      .add("estimates", fit.estimates)
      .add("df", fit.df)
      .add("covariance", fit.covariance);
}

}  // namespace

Outcome predict(const PredictRequest& request) {
  if (request.offset.empty() && !request.fitted_offset.shared())
    throw InvalidArgument("offset", "is missing. The model has one, so the new rows need theirs");
  const auto result = std::make_shared<const Predictions>(fission::predict(
      request.fit, request.x,
      {.level = request.level,
       .offset = request.offset.empty() ? request.fitted_offset : request.offset}));
  Outcome outcome;
  outcome.fields.add("command", "predict")
      .add("level", request.level)
      .add("covers", result->covers);
  outcome.rows.count = request.x.rows();
  outcome.rows.add("row", [](std::size_t i) { return i + 1; });
  const auto add = [&](const char* name, const std::vector<double>& values) {
    outcome.rows.add(name, [held = part_of(result, values)](std::size_t i) { return (*held)[i]; });
  };
  add("estimate", result->estimate);
  add("conf_low", result->conf_low);
  add("conf_high", result->conf_high);
  add("linear_predictor", result->linear_predictor);
  add("std_error", result->std_error);
  add("link_low", result->link_low);
  add("link_high", result->link_high);
  outcome.warnings = request.source.restated(result->warnings);
  outcome.summary = prediction_table(*result, request.level, request.source);
  outcome.caption = result->covers;
  return outcome;
}

Record fit_details(const Regression& result, MatrixView predictors, const PerRow& offset,
                   std::span<const double> response, const Source& source) {
  const JointFit fit = joint_fit(result);
  Matrix chosen(predictors.rows(), fit.columns.size());
  for (std::size_t k = 0; k < fit.columns.size(); ++k)
    predictors.copy_column(fit.columns[k], chosen.column(k));
  const std::vector<double> fitted =
      fission::predict(fit, chosen, {.offset = offset, .intervals = false}).estimate;
  std::vector<double> residuals(response.begin(), response.end());
  for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i] -= fitted[i];
  const Value covariance = fit.covariance.empty() ? Value() : Value(fit.covariance);
  return Record()
      .add("covariance", fit.carved ? Value() : covariance)
      .add("fitted", fitted)
      .add("residuals", response.empty() ? Value() : Value(std::move(residuals)))
      .add("fit", Record()
                      .add("family", to_string(fit.family))
                      .add("columns", source.as_indices(fit.columns))
                      .add("estimates", fit.estimates)
                      .add("df", fit.df)
                      .add("covariance", covariance)
                      .add("carved", fit.carved)
                      .add("offset", offset)
                      .add("x", std::move(chosen))
                      .add("recoded",
                           fit.recoded ? Value(recoded_fields(*fit.recoded, source)) : Value()));
}

}  // namespace fission::commands
