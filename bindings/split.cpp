#include "commands/split.hpp"

#include "bindings/calls.hpp"
#include "bindings/recent_outputs.hpp"
#include "commands/command_options.hpp"
#include "commands/estimate.hpp"
#include "commands/series.hpp"
#include "fission/random.hpp"

namespace fission::bindings {
namespace {

bool is_vector(const Value& value) {
  return value.as<Array>() == nullptr || !value.as<Array>()->columns;
}

Matrix stored_piece(const Arguments& fields, std::string_view name, const Rule& rule) {
  const auto values = fields.get<MatrixView>(name);
  if (!is_vector(fields.at(name)) || rule.dimension() == 1) return Matrix(values);
  return Matrix(
      MatrixView::row_major(fields.get<std::span<const double>>(name).data(), 1, values.rows()));
}

/// A vector of data gives vectors, where that loses nothing.
Value shaped(Matrix values, bool vector, const Rule& rule) {
  const bool flat = vector && (rule.dimension() > 1 ? values.rows() == 1 : values.columns() == 1);
  Value value(std::move(values));
  auto& array = std::get<Array>(value.content);
  if (flat) array = {.data = array.data, .rows = array.size(), .owner = array.owner};
  return value;
}

commands::SplitRequest split_request(const Arguments& call) {
  commands::SplitRequest request{.response = call.get<MatrixView>("y"),
                                 .draw = {.execution = call.execution()},
                                 .source = read_source(call)};
  call.read(commands::split_options(request));
  request.clusters = read_clusters(call);
  call.read("weights", request.weights);
  if (call.has("rule")) {
    request.rule = read_rule(call.record("rule"));
    call.read("offset", request.offset);
    if (call.has("keep")) call.at("keep");  // It gets a note.
    return request;
  }
  if (call.has("x") && call.has("predictors"))
    throw InvalidArgument("x", "and predictors are both given. Give one");
  const auto y = call.get<std::span<const double>>("y");
  request.response = MatrixView::column_major(y.data(), y.size(), 1);
  request.law = read_law(call);
  call.read("predictors", request.predictors);
  request.keep = call.indices("keep", request.predictors.value_or(MatrixView()).columns());
  call.read("names", request.names);
  call.read("x", request.x);
  return request;
}

Record split_data(const Arguments& call) {
  const commands::SplitRequest request = split_request(call);
  commands::SplitOutcome outcome = commands::split(request);
  Samples& samples = outcome.samples;
  const Rule& rule = samples.selection.rule;
  const Digest input = commands::corner_digest(request.response);
  for (const Matrix* piece : {&samples.selection.values, &samples.inference.values})
    remember_output(commands::corner_digest(*piece), input, outcome.seed_marks);
  const bool vector = is_vector(call.at("y"));
  Record fields = commands::Outcome{.warnings = outcome.warnings}.fields_and_warnings();
  fields.add("rule", rule_fields(rule))
      .add("seed", samples.seed)
      .add("tuning_seed", samples.selection.tuning_seed)
      .add("selection", shaped(std::move(samples.selection.values), vector, rule))
      .add("inference", shaped(std::move(samples.inference.values), vector, rule))
      .add("offset", outcome.setting.offset)
      .add("estimated", outcome.setting.estimated);
  commands::add_nuisance(fields, outcome.nuisance);
  const SeriesLaw& series = outcome.setting.series;
  commands::add_series_fields(fields, series.correlation, series.correlation_estimated,
                              series.period);
  fields.add("noise_df", series.df);
  if (!series.sequence.empty()) {
    fields.add("sequence", column_of(series.sequence, [&](std::size_t row) {
                 return static_cast<double>(row + (call.front_end() == FrontEnd::r ? 1 : 0));
               }));
  }
  if (const auto& residual = outcome.residual) {
    const std::size_t base = call.front_end() == FrontEnd::r ? 1 : 0;
    const auto code = [&](std::size_t label) { return static_cast<double>(label + base); };
    fields.add("family", to_string(residual->family))
        .add("cluster", residual->clusters.empty() ? Value() : column_of(residual->clusters, code))
        .add("weights", residual->weights.empty() ? Value() : residual->weights)
        .add("pilot", commands::pilot_table(*outcome.pilot));
  }
  return fields;
}

Record rebuild_data(const Arguments& call) {
  Record result;
  const Samples samples = read_pieces(call, result).unseal();
  return result.add(
      "values", shaped(rebuild(samples.inference), is_vector(call.record("pieces").at("inference")),
                       samples.selection.rule));
}

Record estimate_parameter(const Arguments& call) {
  Record result;
  commands::EstimateRequest request{.split = read_pieces(call, result),
                                    .source = read_source(call)};
  call.read(commands::estimate_options(request.level));
  if (call.has("rows"))
    request.rows = call.indices("rows", request.split.selection.values.values().size());
  return result.extend(outcome_fields(commands::estimate(request)));
}

Record draw_seed(const Arguments& call) {
  std::optional<std::uint64_t> seed;
  call.read("seed", seed);
  return Record().add("seed", resolve_seed(seed));
}

SeriesLaw read_series_law(const Arguments& pieces, std::size_t rows) {
  SeriesLaw series{
      .sequence = pieces.indices("sequence", rows),
      .correlation_estimated = pieces.get<std::string>("correlation_source", "") == "estimated"};
  pieces.read("correlation", series.correlation);
  pieces.read("period", series.period);
  pieces.read("noise_df", series.df);
  return series;
}

/// Pieces that were saved by release 0.1 hold a digest that cannot be compared.
commands::Look first_look(const Arguments& pieces) {
  if (pieces.at("look").as<Record>() == nullptr) return {.model = "not on record"};
  const Arguments look = pieces.record("look");
  return {.command = look.get<std::string>("command"),
          .model = look.get<std::string>("model"),
          .fingerprint = look.get<std::string>("fingerprint")};
}

}  // namespace

ResponseLaw read_law(const Arguments& call) {
  Family family = Family::gaussian;
  call.choose("family", family, commands::families());
  commands::check_family(family, call.given());
  return commands::make_law(
      family, [&](const std::string& name) { return call.get<PerRow>(name, {}); },
      call.get<Matrix>("covariance", {}));
}

std::vector<std::size_t> read_clusters(const Arguments& call) {
  return call.indices("cluster", seed_limit);
}

commands::SavedSplit read_pieces(const Arguments& call, Record& result) {
  const Arguments pieces = call.record("pieces");
  const Rule rule = read_rule(pieces.record("rule"));
  commands::SavedSplit split{
      .selection = {.rule = rule,
                    .values = stored_piece(pieces, "selection", rule),
                    .tuning_seed = pieces.get<std::uint64_t>("tuning_seed")}};
  pieces.read("offset", split.setting.offset);
  call.read("offset", split.setting.offset);
  Nuisance& nuisance = split.nuisance;
  nuisance.estimated = split.setting.estimated = pieces.get<bool>("estimated");
  pieces.read("sigma", nuisance.sigma);
  pieces.read("size", nuisance.size);
  pieces.read("shape", nuisance.shape);
  pieces.choose("sigma_source", nuisance.sigma_source, commands::sigma_sources());
  pieces.choose("noise", nuisance.noise, commands::all_noises());
  split.setting.series = read_series_law(pieces, split.selection.values.rows());
  split.setting.series.local = nuisance.noise == Noise::local;
  pieces.read("noise_reason", nuisance.noise_reason);
  pieces.read("clusters", nuisance.clusters);
  if (nuisance.noise == Noise::residual) {
    commands::ResidualSetting& residual = split.residual.emplace();
    pieces.choose("family", residual.family, commands::families());
    residual.clusters = read_clusters(pieces);
    pieces.read("weights", residual.weights);
  }
  if (!pieces.has("inference")) return split;
  split.unseal_pilot = [pieces] {
    return commands::pilot_from_table(pieces.get<MatrixView>("pilot"));
  };
  split.unseal = [pieces, rule, selection = split.selection] {
    return Samples{.selection = selection,
                   .inference = {.rule = rule,
                                 .values = stored_piece(pieces, "inference", rule),
                                 .given = selection.values},
                   .seed = pieces.get<std::uint64_t>("seed")};
  };
  split.log_look = [pieces, &result](const commands::Look& look) {
    result.add("look", Record()
                           .add("command", look.command)
                           .add("model", look.model)
                           .add("fingerprint", look.fingerprint));
    return commands::compare_looks(pieces.has("look") ? first_look(pieces) : look, look);
  };
  return split;
}

commands::Response read_response(const Arguments& call, Record& result) {
  if (call.has("pieces")) return {.split = read_pieces(call, result)};
  return {.values = call.get<std::span<const double>>("y"), .law = read_law(call)};
}

Calls split_calls() {
  return {{"split", split_data},
          {"rebuild", rebuild_data},
          {"estimate", estimate_parameter},
          {"seed", draw_seed}};
}

}  // namespace fission::bindings
