#include "cli/simulate_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/report/reports.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

/// Every row has every study's settings, so that they make one table.
Json simulation_rows(const Simulation& result) {
  Json blank = {{"study", nullptr}};
  for (const StudyResult& study : result.results) {
    for (const std::string& name : study.layout.setting_names()) blank[name] = nullptr;
  }
  Json rows = Json::array();
  for (const StudyResult& study : result.results) {
    const std::vector<std::string> names = study.layout.setting_names();
    for (const StudyRow& row : study.rows) {
      Json& fields = rows.emplace_back(blank);
      fields["study"] = study.layout.name;
      for (std::size_t k = 0; k < names.size(); ++k)
        std::visit([&](const auto& value) { fields[names[k]] = value; }, row.cell[k]);
      fields.update({{"arm", row.arm},
                     {"measure", row.measure},
                     {"value", row.value},
                     {"std_error", row.std_error},
                     {"trials", row.trials},
                     {"failed", row.failed}});
    }
  }
  return rows;
}

}  // namespace

void write_simulation(const OutputOptions& output, const Simulation& result, Labels labels,
                      std::vector<Warning> warnings) {
  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  labels.all_rows = "--format csv gives every measure.";
  const std::size_t trials = result.results[0].layout.trials;
  const bool same_trials = std::ranges::all_of(
      result.results, [&](const StudyResult& study) { return study.layout.trials == trials; });
  Json fields = {{"command", "simulate"}, {"study", result.study},
                 {"seed", result.seed},   {"trials", same_trials ? Json(trials) : Json()},
                 {"level", result.level}, {"covers", result.covers}};
  if (result.study == "plan") fields["advice"] = describe_plan(result.results[0]);
  if (output.format != Format::table) fields["rows"] = simulation_rows(result);
  if (!output.report.empty()) write_simulation_report(output.report, result, labels, warnings);
  write_result(output, summary(result, labels), std::move(fields), warnings,
               fmt::format("{} The seed is {}.", result.covers, result.seed));
}

void write_study_list(const OutputOptions& output) {
  std::string table;
  Json fields = {{"command", "simulate"}};
  for (const StudyLayout& study : studies()) {
    const std::string settings = fmt::format("{}", fmt::join(study.setting_names(), ", "));
    table += text::paragraph(fmt::format("{:21}", study.name),
                             fmt::format("{} Settings: {}.", study.description, settings));
    fields["rows"].push_back({{"study", study.name},
                              {"description", study.description},
                              {"settings", settings},
                              {"trials", study.trials}});
  }
  write_result(output, table + "\nRun one by name, or all. See --help for plan and merge.\n",
               std::move(fields), {}, "");
}

}  // namespace fission::cli
