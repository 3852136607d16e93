#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/report/page.hpp"
#include "cli/report/reports.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

/// A predictor's standard deviation, or 1 for an indicator, so that effects share one axis.
double typical_change(std::span<const double> values) {
  if (std::ranges::all_of(values, [](double v) { return v == 0 || v == 1; })) return 1;
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / std::max(1.0, count - 1));
}

std::string shortened(std::string name) {
  std::size_t end = 26;
  if (name.size() <= end + 3) return name;
  while ((static_cast<unsigned char>(name[end]) & 0xC0U) == 0x80U && end > 0) --end;
  return name.erase(end) + "...";
}

Plot forest_plot(const Regression& result, MatrixView x) {
  const auto rows = std::span(result.inference.rows).subspan(1);
  std::vector<double> units;
  std::vector<double> ends = {0};
  std::vector<double> column(x.rows());
  std::size_t longest = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    x.copy_column(result.inference.columns[k], column);
    const double unit = units.emplace_back(typical_change(column));
    for (const double value : {rows[k].estimate, rows[k].conf_low, rows[k].conf_high})
      ends.push_back(unit * value);
    longest = std::max(longest, shortened(rows[k].term).size());
  }
  const auto count = static_cast<double>(rows.size());
  Plot plot(linear_scale(fmt::format("{} for one standard deviation, or for one level",
                                     traits(result.family).effect),
                         quantile_of(ends, 0), quantile_of(ends, 1)),
            {.low = -count + 0.4, .high = 0.6},
            {.height = 110 + 36 * count,
             .left = 40 + 9.5 * static_cast<double>(longest),
             .right = 300,
             .top = 36});
  plot.vertical(0, colour::data);
  plot.margin_note(1, result.preview ? "fit, for one unit" : "estimate and interval, for one unit",
                   false);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Coefficient& row = rows[k];
    const double y = -static_cast<double>(k);
    std::string numbers = text::rounded(row.estimate, 3);
    if (!std::isnan(row.conf_low) && !std::isnan(row.conf_high)) {
      plot.segment({units[k] * row.conf_low, y}, {units[k] * row.conf_high, y}, colour::inner_band,
                   5);
      numbers += fmt::format(" ({} to {})", text::rounded(row.conf_low, 3),
                             text::rounded(row.conf_high, 3));
    }
    if (!std::isnan(row.estimate)) plot.dot({units[k] * row.estimate, y}, colour::estimate, 6);
    plot.margin_note(y, shortened(row.term), true);
    plot.margin_note(y, numbers, false);
  }
  return plot;
}

}  // namespace

void write_regression_report(const std::string& path, const Regression& result, MatrixView x,
                             const Labels& labels, std::span<const Warning> warnings) {
  const Inference& inference = result.inference;
  Page page(fmt::format("{} of {}", result.preview ? "Preview of the regression" : "Regression",
                        labels.response),
            fmt::format("{}, {} rows; {}", labels.source, result.n,
                        describe_law(result.family, result.nuisance)));
  if (inference.columns.empty()) {
    page.paragraph("No predictor was selected, so the model is the intercept alone.");
  } else {
    page.figure(result.preview ? "Fit to the selection piece"
                               : text::percent(inference.level) + " intervals",
                forest_plot(result, x),
                fmt::format("{} of {} predictors, chosen from the selection piece.",
                            inference.columns.size(), result.candidates.size()));
  }
  if (result.preview) {
    page.paragraph(inference.covers);
  } else {
    page.promise(inference.covers, describe_guarantee(result), labels.caution);
  }
  if (const auto& validation = result.model.cross_validation) {
    std::vector<TuningPoint> points;
    for (const LassoSolution& solution : validation->path.solutions)
      points.push_back({solution.lambda, solution.cv_error, solution.cv_std_error});
    page.figure("Cross-validation",
                tuning_plot(points, "held-out deviance", result.model.lambda.value_or(0),
                            fmt::format("chosen: {} predictors", result.model.columns.size())),
                "The lasso, on the selection piece alone.");
  }
  page.write(path, warnings, summary(result, labels));
}

}  // namespace fission::cli
