#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>

#include "bindings/calls.hpp"
#include "fission/text.hpp"

namespace fission::bindings {
namespace {

BandOptions band_options(const Arguments& call) {
  BandOptions options;
  call.read("level", options.level);
  call.choose<BandMethod>("band", options.method,
                          {{"hunter", BandMethod::hunter}, {"tube", BandMethod::tube}});
  call.read("weighted", options.weighted);
  return options;
}

TrendOptions trend_options(const Arguments& call) {
  const BandOptions bands = band_options(call);
  TrendOptions options{.level = bands.level,
                       .band = bands.method,
                       .weighted = bands.weighted,
                       .sigma_estimator = read_trend_estimator(call),
                       .execution = call.execution()};
  call.read("fraction", options.fraction);
  call.read("seed", options.seed);
  call.read("order", options.order);
  call.choose<Tuning>("tune", options.tuning,
                      {{"sure", Tuning::sure}, {"cv", Tuning::cv}, {"cv-1se", Tuning::cv_1se}});
  call.read("lambda", options.lambda);
  call.read("knots", options.knots);
  if (call.has("tune") && (options.lambda || options.knots))
    throw InvalidArgument("tune", "has nothing to tune, since a lambda or knots are given");
  call.read("folds", options.folds);
  return options;
}

/// From days since 1970, to the second.
std::string date_text(double days) {
  namespace chrono = std::chrono;
  const chrono::sys_seconds time(chrono::seconds(std::llround(days * 86400)));
  const auto midnight = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(midnight);
  const auto seconds = static_cast<int>((time - midnight).count());
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%04d-%02u-%02u %02d:%02d:%02d",
                static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                static_cast<unsigned>(date.day()), seconds / 3600, seconds / 60 % 60, seconds % 60);
  const std::string whole = text.data();
  return seconds == 0 ? whole.substr(0, whole.find(' ')) : whole;
}

/// A preview's are NaN.
void add_bands(Record& rows, const Bands& bands, std::size_t count) {
  std::vector<double> values(count, NAN);
  const bool given = !bands.estimate.empty();
  rows.add("estimate", given ? bands.estimate : values)
      .add("std_error", given ? bands.std_error : values);
  using End = double (Bands::*)(std::size_t) const;
  for (const auto& [name, end] :
       std::initializer_list<std::pair<const char*, End>>{{"conf_low", &Bands::conf_low},
                                                          {"conf_high", &Bands::conf_high},
                                                          {"band_low", &Bands::band_low},
                                                          {"band_high", &Bands::band_high}}) {
    for (std::size_t i = 0; given && i < count; ++i) values[i] = (bands.*end)(i);
    rows.add(name, values);
  }
}

void add_multiplier(Record& fields, const Bands& bands) {
  const auto if_given = [&](const Value& value) {
    return bands.estimate.empty() ? Value() : value;
  };
  fields.add("weighted", if_given(bands.weighted))
      .add("band", if_given(to_string(bands.method)))
      .add("multiplier", if_given(bands.multiplier))
      .add("df", bands.df);
}

Record run_trend(const Arguments& call) {
  const auto x = call.get<std::span<const double>>("x");
  const TrendOptions options = trend_options(call);
  std::optional<Stored> stored;
  Trend result;
  if (call.has("pieces")) {
    stored.emplace(call);
    result = stored->preview() ? preview_trend(x, stored->selection_piece(), options)
                               : trend(x, stored->pieces(), options);
    stored->complete(result);
  } else {
    result = trend(x, call.get<std::span<const double>>("y"), read_gaussian(call), options);
  }
  const Bands& bands = result.bands;
  const KnotModel& model = result.model;
  Record fields = heading_fields({"trend", result.seed, Family::gaussian, result.rule,
                                  result.fraction, bands.level, x.size(), result.nuisance,
                                  result.preview, bands.guarantee, bands.covers});
  if (stored) {
    Digest look("trend");
    for (const double value : x) look.add(value);
    for (const double knot : model.knots) look.add(knot);
    stored->note_look(look.add(static_cast<double>(model.order)).add(bands.weighted ? 1 : 0).text(),
                      fields, result.warnings);
  }
  Record rows;
  add_bands(rows.add("x", result.x).add("selection_fit", model.fit), bands, x.size());
  add_multiplier(fields, bands);
  fields.add("order", model.order)
      .add("tune", model.tuning ? Value(to_string(*model.tuning)) : Value())
      .add("lambda", model.lambda)
      .add("certified", model.lambda ? Value(model.certified) : Value())
      .add("knots", model.knots)
      .add("path", Record()
                       .add("lambda", column_of(model.path, &TuningStep::lambda))
                       .add("knots", column_of(model.path,
                                               [](const TuningStep& step) {
                                                 return static_cast<std::int64_t>(step.knots);
                                               }))
                       .add("criterion", column_of(model.path, &TuningStep::criterion))
                       .add("std_error", column_of(model.path, &TuningStep::std_error)))
      .add("y", result.y)
      .add("rows", std::move(rows));
  add_warnings(fields, result.warnings, call);
  Labels labels = read_labels(call, result.warnings);
  if (call.has("origin_day"))
    labels.show_x = [origin = call.get<double>("origin_day")](double days) {
      return date_text(origin + days);
    };
  return fields.add("summary", summary(result, labels));
}

Record run_basis_bands(const Arguments& call) {
  const Stored stored(call);
  const Pieces pieces = stored.pieces();
  const auto basis = call.get<MatrixView>("basis");
  Bands bands = basis_bands(basis, pieces.inference, band_options(call));
  Record fields = heading_fields({"bands", pieces.seed, Family::gaussian, pieces.rule,
                                  pieces.fraction, bands.level, basis.rows(), stored.nuisance,
                                  false, bands.guarantee, bands.covers});
  Digest look("bands");
  for (const double value : bands.estimate) look.add(value);
  stored.note_look(look.text(), fields, bands.warnings);
  Record rows;
  add_bands(rows, bands, basis.rows());
  add_multiplier(fields, bands);
  add_warnings(fields.add("rows", std::move(rows)), bands.warnings, call);
  return fields.add("summary",
                    text::paragraph("Band:      ", describe_band(bands)) +
                        text::paragraph("Covers:    ", bands.covers) +
                        text::paragraph("Guarantee: ", describe_guarantee(bands.guarantee)));
}

Record run_trend_filter(const Arguments& call) {
  const auto x = call.get<std::span<const double>>("x");
  const auto y = call.get<std::span<const double>>("y");
  TrendFilterOptions options{.execution = call.execution()};
  call.read("order", options.order);
  call.read("weights", options.weights);
  if (!call.has("lambdas"))
    return Record().add("max_lambda", trend_filter_max_lambda(x, y, options));
  List solutions;
  std::vector<Warning> warnings;
  for (TrendSolution& solution :
       trend_filter_path(x, y, call.get<std::span<const double>>("lambdas"), options)) {
    if (!solution.certified())
      warnings = {
          {"not-certified", "A solution could not be certified as optimal. See its breach."}};
    solutions.emplace_back(Record()
                               .add("lambda", solution.lambda)
                               .add("knots", solution.knots)
                               .add("jumps", solution.jumps)
                               .add("fit", std::move(solution.fit))
                               .add("breach", solution.breach)
                               .add("certified", solution.certified()));
  }
  Record fields;
  add_warnings(fields.add("solutions", std::move(solutions)), warnings, call);
  return fields;
}

}  // namespace

Calls trend_calls() {
  return {{"trend", run_trend}, {"bands", run_basis_bands}, {"trend_filter", run_trend_filter}};
}

}  // namespace fission::bindings
