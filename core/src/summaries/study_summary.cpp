#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "summaries/summary_parts.hpp"

namespace fission {
namespace {

using detail::message;
using text::paragraph;

/// To the decimal place of the error's second digit.
std::string with_error(const StudyRow& row) {
  if (std::isnan(row.value)) return "NA";
  if (!(row.std_error > 0) || std::abs(row.value) >= 1e7 || row.std_error < 1e-9)
    return text::rounded(row.value, 3) +
           (row.std_error >= 0 ? " (" + text::rounded(row.std_error, 2) + ")" : "");
  const int places = std::max(0, 1 - static_cast<int>(std::floor(std::log10(row.std_error))));
  const int shown =
      std::abs(row.value) >= 0.01 ? std::min(places, std::max(3, places - 1)) : places;
  std::array<char, 64> digits{};
  std::snprintf(digits.data(), digits.size(), "%.*f (%.*f)", shown, row.value, shown,
                row.std_error);
  return digits.data();
}

std::string study_table(const StudyResult& result) {
  const StudyLayout& layout = result.layout;
  const std::vector<Cell> cells = layout.cells();
  const std::vector<std::string> names = layout.setting_names();
  std::vector<std::size_t> varied;
  std::string fixed;
  detail::Grid grid(1);
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (std::ranges::all_of(cells, [&](const Cell& cell) { return cell[k] == cells[0][k]; })) {
      fixed += message(", ", names[k], " = ", to_string(cells[0][k]));
    } else {
      varied.push_back(k);
      grid[0].push_back(names[k]);
    }
  }
  grid[0].emplace_back("arm");
  for (const Measure& measure : layout.measures) {
    if (measure.headline) grid[0].push_back(measure.name);
  }
  const bool failures =
      std::ranges::any_of(result.rows, [](const StudyRow& row) { return row.failed > 0; });
  if (failures) grid[0].emplace_back("failed");
  for (std::size_t first = 0; first < result.rows.size(); first += layout.measures.size()) {
    const StudyRow& row = result.rows[first];
    std::vector<std::string>& line = grid.emplace_back();
    for (const std::size_t k : varied)
      line.push_back(row.arm == layout.arms[0] ? to_string(row.cell[k]) : "");
    line.push_back(row.arm);
    for (std::size_t m = 0; m < layout.measures.size(); ++m) {
      if (layout.measures[m].headline) line.push_back(with_error(result.rows[first + m]));
    }
    if (failures) line.push_back(std::to_string(row.failed));
  }
  return paragraph("Study:     ", layout.name + ". " + layout.description) +
         paragraph("Trials:    ", message(layout.trials, fixed)) + '\n' +
         text::grid(grid, varied.size() + 1) + '\n';
}

std::string whole_percent(double share) { return text::percent(std::round(100 * share) / 100); }

}  // namespace

std::string describe_plan(const StudyResult& plan) {
  const auto best = [&](std::string_view arm) {
    const StudyRow* found = nullptr;
    for (const StudyRow& row : plan.rows) {
      const bool counts = row.arm == arm && row.measure == "sign_power" && row.cell.size() == 2 &&
                          row.cell[0] == SettingValue(1.0) && 2 * row.failed <= plan.layout.trials;
      if (counts && row.value > (found != nullptr ? found->value : -1)) found = &row;
    }
    return found;
  };
  const auto better = [](const StudyRow* first, const StudyRow* second) {
    return second != nullptr && (first == nullptr || second->value > first->value) ? second : first;
  };
  const StudyRow* plain = best("fission");
  const StudyRow* carved = best("carved");
  const StudyRow* fission = better(carved, plain);
  const StudyRow* split = better(best("split"), best("split-plugin"));
  if (fission == nullptr) return "";
  const std::string name = fission == carved ? "carving" : "fission";
  std::string advice =
      message("With the law right, ", name, " does best at a fraction of ",
              to_string(fission->cell[1]), ": ", whole_percent(fission->value),
              " of the effects are selected and get an interval on the right side of 0.");
  if (fission->value == 0)
    advice = "With the law right, fission finds none of these effects at any fraction.";
  if (const StudyRow* other = fission == carved ? plain : carved;
      other != nullptr && fission->value > 0) {
    advice += message(other == plain ? " Without carving, fission reaches " : " Carving reaches ",
                      whole_percent(other->value), ", at ", to_string(other->cell[1]), ".");
  }
  if (split == nullptr) return advice + " Splitting the rows fails in most trials.";
  advice += message(" Splitting the rows", split->arm == "split" ? "" : ", with the plug-in lasso,",
                    " reaches ", whole_percent(split->value), ", at ", to_string(split->cell[1]),
                    ", so ");
  const double gap = fission->value - split->value;
  if (!(std::abs(gap) > 2 * std::hypot(fission->std_error, split->std_error)))
    return advice + "the two tie within Monte Carlo error.";
  return advice + (gap > 0 ? name + " wins here." : "splitting wins here.");
}

std::string summary(const Simulation& result, const Labels& labels) {
  std::string text = labels.source.empty() ? "" : paragraph("Data:      ", labels.source);
  for (const StudyResult& study : result.results) text += study_table(study);
  const std::string advice = result.study == "plan" ? describe_plan(result.results.at(0)) : "";
  if (!advice.empty()) text += paragraph("Advice:    ", advice);
  return text +
         paragraph("Figures:   ",
                   result.covers + (labels.all_rows.empty() ? "" : " " + labels.all_rows)) +
         paragraph("Seed:      ", message(result.seed, " repeats this run."));
}

}  // namespace fission
