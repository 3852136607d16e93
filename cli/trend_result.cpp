#include "cli/trend_result.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/report/reports.hpp"

namespace fission::cli {
namespace {

io::Rows trend_rows(const Trend& result, const io::AxisColumn& axis) {
  const Bands& bands = result.bands;
  io::Rows rows{result.x.size(),
                {{"x", [&](std::size_t i) { return result.x[i]; }},
                 {"selection_fit", [&](std::size_t i) { return result.model.fit[i]; }},
                 {"estimate", [&](std::size_t i) { return bands.estimate[i]; }},
                 {"std_error", [&](std::size_t i) { return bands.std_error[i]; }},
                 {"conf_low", [&](std::size_t i) { return bands.conf_low(i); }},
                 {"conf_high", [&](std::size_t i) { return bands.conf_high(i); }},
                 {"band_low", [&](std::size_t i) { return bands.band_low(i); }},
                 {"band_high", [&](std::size_t i) { return bands.band_high(i); }}}};
  if (axis.origin())
    rows.fields[0].text = [&](std::size_t i) -> std::string_view { return axis.dates()[i]; };
  for (std::size_t k = 2; result.preview && k < rows.fields.size(); ++k)
    rows.fields[k].number = [](std::size_t /*row*/) { return NAN; };
  return rows;
}

}  // namespace

void write_trend(const OutputOptions& output, const Trend& result, const io::AxisColumn& axis,
                 Labels labels, std::size_t rows_dropped, std::span<const Warning> warnings) {
  const Bands& bands = result.bands;
  const KnotModel& model = result.model;
  labels.caution = cautions(warnings);
  labels.all_rows = "--format csv gives all";
  labels.x = axis.name();
  if (axis.origin()) labels.show_x = [&](double x) { return axis.show(x); };
  const auto unless_preview = [&](const Json& value) { return result.preview ? Json() : value; };
  Json fields = {{"command", "trend"},          {"seed", unless_preview(result.seed)},
                 {"family", "gaussian"},        {"rule", result.rule},
                 {"fraction", result.fraction}, {"level", unless_preview(bands.level)},
                 {"n", result.x.size()},        {"rows_dropped", rows_dropped},
                 {"response", labels.response}};
  add_nuisance(fields, result.nuisance);
  fields.update({{"preview", result.preview},
                 {"guarantee", unless_preview(to_string(bands.guarantee))},
                 {"covers", bands.covers},
                 {"weighted", unless_preview(bands.weighted)},
                 {"order", model.order},
                 {"tune", model.tuning ? Json(to_string(*model.tuning)) : Json()},
                 {"lambda", or_null(model.lambda)},
                 {"certified", model.lambda ? Json(model.certified) : Json()},
                 {"band", unless_preview(to_string(bands.method))},
                 {"multiplier", unless_preview(bands.multiplier)},
                 {"df", or_null(bands.df)},
                 {"knots", Json::array()}});
  for (const double knot : model.knots)
    fields["knots"].push_back(axis.origin() ? Json(axis.show(knot)) : Json(knot));
  if (!output.report.empty()) write_trend_report(output.report, result, axis, labels, warnings);
  write_result(output, summary(result, labels), std::move(fields), trend_rows(result, axis),
               warnings,
               result.preview ? bands.covers : caption(bands.covers, bands.guarantee, result.seed));
}

}  // namespace fission::cli
