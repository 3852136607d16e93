#include "cli/discover_result.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/report/reports.hpp"

namespace fission::cli {
namespace {

Json effect_fields(const std::optional<Effect>& effect) {
  if (!effect) return {};
  return {{"estimate", effect->estimate},
          {"conf_low", effect->conf_low},
          {"conf_high", effect->conf_high}};
}

io::Rows discovery_rows(const Discoveries& result, const std::vector<std::size_t>& table_rows,
                        const std::vector<std::string>& names) {
  const auto effect = [&result](double Effect::*part) {
    return [&result, part](std::size_t k) {
      return result.level ? result.effects.rows[k].*part : NAN;
    };
  };
  const auto of_hypothesis = [&result](const std::vector<double>& values) {
    return
        [&result, &values](std::size_t k) { return values.empty() ? NAN : values[result.rows[k]]; };
  };
  io::Rows rows{
      result.rows.size(),
      {{"row", [&](std::size_t k) { return static_cast<double>(table_rows[result.rows[k]] + 1); }},
       {"estimate", effect(&Effect::estimate)},
       {"conf_low", effect(&Effect::conf_low)},
       {"conf_high", effect(&Effect::conf_high)},
       {"p_value", of_hypothesis(result.p_values)},
       {"q_value", of_hypothesis(result.q_values)}}};
  if (!names.empty()) {
    rows.fields.push_back({.name = "label", .text = [&](std::size_t k) -> std::string_view {
                             return names[table_rows[result.rows[k]]];
                           }});
  }
  return rows;
}

}  // namespace

void write_discoveries(const OutputOptions& output, const Discoveries& result,
                       const io::Design& covariates, const std::vector<std::string>& names,
                       Labels labels, std::size_t rows_dropped, std::span<const Warning> warnings) {
  labels.caution = cautions(warnings);
  labels.all_rows = "--format csv gives all";
  labels.show_row = [&](std::size_t hypothesis) {
    const std::size_t row = covariates.rows[hypothesis];
    return names.empty() ? std::to_string(row + 1) : fmt::format("{} {:.24}", row + 1, names[row]);
  };
  Json fields = {{"command", "discover"},
                 {"seed", result.preview ? Json() : Json(result.seed)},
                 {"family", result.family ? Json(to_string(*result.family)) : Json()},
                 {"rule", result.rule.empty() ? Json() : Json(result.rule)},
                 {"fraction", or_null(result.fraction)},
                 {"level", or_null(result.level)},
                 {"n", result.n},
                 {"rows_dropped", rows_dropped},
                 {"response", labels.response}};
  add_nuisance(fields, result.nuisance);
  fields.update(
      {{"preview", result.preview},
       {"guarantee", result.preview ? Json() : Json(to_string(result.guarantee))},
       {"covers", result.covers},
       {"method", result.method ? Json(result.method->name()) : Json()},
       {"fdr", or_null(result.fdr)},
       {"null", or_null(result.hypotheses.null.common())},
       {"alternative", result.family ? Json(to_string(result.hypotheses.alternative)) : Json()},
       {"covariates", covariates.names},
       {"mean_effect", effect_fields(result.effects.mean)},
       {"mean_effect_above", effect_fields(result.mean_above)},
       {"mean_effect_below", effect_fields(result.mean_below)}});
  if (!output.report.empty())
    write_discovery_report(output.report, result, covariates, labels, warnings);
  std::string note =
      result.preview ? result.covers : caption(result.covers, result.guarantee, result.seed);
  if (const auto& mean = result.effects.mean) {
    note += fmt::format(" The mean effect is {:.6g} ({:.6g} to {:.6g}).", mean->estimate,
                        mean->conf_low, mean->conf_high);
  }
  write_result(output, summary(result, labels), std::move(fields),
               discovery_rows(result, covariates.rows, names), warnings, note);
}

}  // namespace fission::cli
