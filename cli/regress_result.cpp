#include "cli/regress_result.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/report/reports.hpp"

namespace fission::cli {

void write_regression(const OutputOptions& output, const Regression& result, const Matrix& x,
                      const Labels& labels, std::size_t rows_dropped,
                      std::span<const Warning> warnings) {
  const Inference& inference = result.inference;
  const auto unless_preview = [&](const Json& value) { return result.preview ? Json() : value; };
  Json fields = {{"command", "regress"},
                 {"seed", unless_preview(result.seed)},
                 {"family", to_string(result.family)},
                 {"rule", result.rule},
                 {"fraction", result.fraction},
                 {"level", unless_preview(inference.level)},
                 {"n", result.n},
                 {"rows_dropped", rows_dropped},
                 {"response", labels.response}};
  if (!labels.success.empty()) fields["success"] = labels.success;
  add_nuisance(fields, result.nuisance);
  fields["preview"] = result.preview;
  fields["guarantee"] = unless_preview(to_string(inference.guarantee));
  fields["covers"] = inference.covers;
  fields["se"] = unless_preview(to_string(inference.se));
  fields["weighted"] = inference.weighted;
  fields["selector"] = result.model.selector ? Json(result.model.selector->name()) : Json();
  fields["selected"] = Json::array();
  for (const std::size_t j : result.model.columns)
    fields["selected"].push_back(result.candidates[j]);
  fields["lambda"] = or_null(result.model.lambda);
  for (const Coefficient& row : inference.rows) {
    fields["rows"].push_back({{"term", row.term},
                              {"estimate", row.estimate},
                              {"std_error", row.std_error},
                              {"statistic", row.statistic},
                              {"df", row.df},
                              {"p_value", row.p_value},
                              {"conf_low", row.conf_low},
                              {"conf_high", row.conf_high}});
  }
  std::string note = result.preview ? inference.covers
                                    : caption(inference.covers, inference.guarantee, result.seed);
  if (!labels.success.empty()) note += fmt::format(" '{}' counts as 1.", labels.success);
  if (!output.report.empty()) write_regression_report(output.report, result, x, labels, warnings);
  write_result(output, summary(result, labels), std::move(fields), warnings, note);
}

}  // namespace fission::cli
