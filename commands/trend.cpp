#include "commands/trend.hpp"

#include <cmath>

#include "commands/ignored_options.hpp"
#include "commands/series.hpp"
#include "fission/text.hpp"

namespace fission::commands {
namespace {

Look trend_look(const Trend& result) {
  const KnotModel& model = result.model;
  // Each part is left out where it does not apply, so that earlier looks still match.
  std::string more = result.period > 0 ? message(" period ", result.period) : "";
  if (result.spikes_dropped && !result.spikes.empty())
    more += " without " + joined(result.spikes, ",");
  return {
      .command = "trend",
      .model = message("a trend of order ", model.order, " with ", model.knots.size(), " knots"),
      .fingerprint =
          fingerprint(message(fingerprint(result.x), " ", fingerprint(model.knots), " ",
                              model.order, " ", std::boolalpha, result.bands.weighted, more))};
}

Trend trend_of_saved(const TrendRequest& request, const SavedSplit& split) {
  Trend result;
  if (split.preview()) {
    result = preview_trend(request.x, split.selection_piece(), request.options);
  } else {
    result = fission::trend(request.x, split.pieces(split.unseal()), request.options);
    split.note_look(trend_look(result), result.warnings);
  }
  split.complete(result);
  return result;
}

Trend trend_of_whole(const TrendRequest& request) {
  TrendOptions options = request.options;
  options.seed = fresh_seed(options.seed, request.source);
  return fission::trend(request.x, request.response.values, request.response.law, options);
}

/// A preview's bands are empty, and give NaN and nothing.
void add_bands(Outcome& outcome, const std::shared_ptr<const Bands>& bands) {
  const bool given = !bands->estimate.empty();
  const auto add = [&](const char* name, auto value) {
    outcome.rows.add(name, [=](std::size_t i) { return given ? value(*bands, i) : double{NAN}; });
  };
  add("estimate", [](const Bands& b, std::size_t i) { return b.estimate[i]; });
  add("std_error", [](const Bands& b, std::size_t i) { return b.std_error[i]; });
  add("conf_low", std::mem_fn(&Bands::conf_low));
  add("conf_high", std::mem_fn(&Bands::conf_high));
  add("band_low", std::mem_fn(&Bands::band_low));
  add("band_high", std::mem_fn(&Bands::band_high));
  const auto if_given = [&](const Value& value) { return given ? value : Value(); };
  outcome.fields.add("weighted", if_given(bands->weighted))
      .add("band", if_given(to_string(bands->method)))
      .add("multiplier", if_given(bands->multiplier))
      .add("df", bands->df);
}

/// Steps have no slopes, and `fitted` would often repeat `estimate`.
void add_slopes(Rows& rows, const std::shared_ptr<const Trend>& result) {
  const auto add = [&](const char* name, auto value) {
    rows.add(name, [=](std::size_t i) {
      return result->preview ? double{NAN} : value(result->bands, i);
    });
  };
  if (result->model.order > 0) {
    add("slope", [](const Bands& b, std::size_t i) { return b.slope[i]; });
    add("slope_low", std::mem_fn(&Bands::slope_low));
    add("slope_high", std::mem_fn(&Bands::slope_high));
  }
  if (result->period > 0 || traits(result->family).link != Link::identity)
    add("fitted", [](const Bands& b, std::size_t i) { return b.fitted[i]; });
}

List term_records(std::span<const TrendTerm> terms,
                  const std::function<std::string(double)>& show) {
  return column_of(terms, [&](const TrendTerm& term) {
    return Value(Record()
                     .add("x", show ? Value(show(term.x)) : Value(term.x))
                     .add("estimate", term.estimate)
                     .add("std_error", term.std_error)
                     .add("conf_low", term.conf_low)
                     .add("conf_high", term.conf_high));
  });
}

Rows tuning_rows(const std::shared_ptr<const std::vector<TuningStep>>& path) {
  Rows rows;
  return rows.add("lambda", path, &TuningStep::lambda)
      .add("knots", path, &TuningStep::knots)
      .add("criterion", path, &TuningStep::criterion)
      .add("std_error", path, &TuningStep::std_error);
}

}  // namespace

Analysis<Trend> trend(const TrendRequest& request) {
  const std::optional<SavedSplit>& split = request.response.split;
  const auto result =
      std::make_shared<Trend>(split ? trend_of_saved(request, *split) : trend_of_whole(request));
  const Bands& bands = result->bands;
  const KnotModel& model = result->model;
  note_ignored(request, *result);
  if (request.source.given("band") && request.options.band == BandMethod::hunter && bands.df) {
    result->warnings.push_back(
        {"tube-used",
         "Hunter's bound needs a known sigma, correlation and size. The noise was estimated, so "
         "the uniform band comes from the tube formula instead, which allows for that. Give them "
         "to use Hunter's."});
  }
  Analysis<Trend> outcome;
  outcome.result = result;
  outcome.labels = begin_outcome(outcome,
                                 {.command = "trend",
                                  .seed = result->seed,
                                  .family = result->family,
                                  .rule = result->rule,
                                  .fraction = result->fraction,
                                  .level = bands.level,
                                  .n = result->x.size(),
                                  .nuisance = result->nuisance,
                                  .preview = result->preview,
                                  .guarantee = bands.guarantee,
                                  .covers = bands.covers},
                                 request.source, result->warnings);
  const auto dates = request.dates;
  outcome.fields.add("order", model.order)
      .add("tune", model.tuning ? Value(to_string(*model.tuning)) : Value())
      .add("lambda", model.lambda)
      .add("certified", model.lambda ? Value(model.certified) : Value())
      .add("knots",
           dates.empty() ? Value(model.knots) : column_of(model.knots, outcome.labels.show_x));
  const auto show_x = dates.empty() ? nullptr : outcome.labels.show_x;
  outcome.fields.add("changes", term_records(bands.changes, show_x));
  add_series_fields(outcome.fields, result->correlation, result->correlation_estimated,
                    result->period);
  if (result->period > 0) outcome.fields.add("cycle", term_records(bands.cycle, show_x));
  outcome.fields
      .add("spikes", column_of(result->spikes,
                               [&](std::size_t row) {
                                 return static_cast<std::int64_t>(request.source.place(row) + 1);
                               }))
      .add("spikes_dropped", result->spikes_dropped);
  outcome.details.add("exposure", result->exposure)
      .add("log_floor", log_axis_floor(*result))
      .add("log_wavelength", is_log_wavelength(outcome.labels.x, result->x));
  outcome.details.add("path", tuning_rows(part_of(result, model.path)).columns())
      .add("y", shared_array(result->y, result));
  Rows& rows = outcome.rows;
  rows.count = result->x.size();
  if (dates.empty())
    rows.add("x", [result](std::size_t i) { return result->x[i]; });
  else
    rows.add("x", [dates](std::size_t i) { return std::string_view(dates[i]); });
  rows.add("selection_fit", [result](std::size_t i) { return result->model.fit[i]; });
  add_bands(outcome, part_of(result, bands));
  add_slopes(rows, result);
  outcome.summary = summary(*result, outcome.labels);
  return outcome;
}

Outcome bands(const BandsRequest& request) {
  const SavedSplit& split = request.split;
  const SealedPart sealed = split.unseal();
  const Pieces pieces = split.pieces(sealed);
  Suspects{"basis", request.basis}.refuse_sealed(split, sealed);
  const auto result =
      std::make_shared<Bands>(basis_bands(request.basis, pieces.inference, request.options));
  split.note_look({.command = "bands",
                   .model = message("a basis of ", request.basis.columns(), " functions"),
                   .fingerprint = fingerprint(result->estimate)},
                  result->warnings);
  Outcome outcome;
  const Labels labels = begin_outcome(outcome,
                                      {.command = "bands",
                                       .seed = pieces.seed,
                                       .family = Family::gaussian,
                                       .rule = pieces.rule,
                                       .fraction = pieces.fraction,
                                       .level = result->level,
                                       .n = request.basis.rows(),
                                       .nuisance = split.nuisance,
                                       .guarantee = result->guarantee,
                                       .covers = result->covers},
                                      request.source, result->warnings);
  outcome.rows.count = request.basis.rows();
  add_bands(outcome, result);
  outcome.summary = text::paragraph("Band:      ", describe_band(*result)) +
                    text::paragraph("Covers:    ", result->covers) +
                    text::paragraph("Guarantee: ", describe_guarantee(result->guarantee));
  if (!labels.caution.empty()) outcome.summary += text::paragraph("Caution:   ", labels.caution);
  return outcome;
}

}  // namespace fission::commands
