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

Matrix stored_piece(const Arguments& fields, std::string_view name,
                    const commands::SplitRecord& split) {
  const auto values = fields.get<MatrixView>(name);
  if (!is_vector(fields.at(name)) || split.dimension() == 1) return Matrix(values);
  return Matrix(
      MatrixView::row_major(fields.get<std::span<const double>>(name).data(), 1, values.rows()));
}

/// A vector of data gives vectors, where that loses nothing.
Value shaped(Matrix values, bool vector, const commands::SplitRecord& split) {
  const bool flat = vector && (split.dimension() > 1 ? values.rows() == 1 : values.columns() == 1);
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
  commands::OpenSplit& split = outcome.open;
  commands::SealedPart& sealed = outcome.sealed;
  const Digest input = commands::corner_digest(request.response);
  for (const Matrix* piece : {&split.selection, &sealed.inference})
    remember_output(commands::corner_digest(*piece), input, outcome.seed_marks);
  const bool vector = is_vector(call.at("y"));
  Record fields = commands::Outcome{.warnings = outcome.warnings}.fields_and_warnings();
  fields.add("rule", rule_fields(split))
      .add("seed", sealed.seed)
      .add("tuning_seed", split.tuning_seed)
      .add("selection", shaped(std::move(split.selection), vector, split))
      .add("inference", shaped(std::move(sealed.inference), vector, split))
      .add("offset", split.setting.offset)
      .add("estimated", split.setting.estimated);
  commands::add_nuisance(fields, split.nuisance);
  const SeriesLaw& series = split.setting.series;
  commands::add_series_fields(fields, series.correlation, series.correlation_estimated,
                              series.period);
  fields.add("noise_df", series.df);
  const auto code = [first = commands::first_index(call.front_end())](std::size_t place) {
    return static_cast<double>(first + place);
  };
  if (!series.sequence.empty()) fields.add("sequence", column_of(series.sequence, code));
  if (const commands::ResidualRule* residual = split.by_residuals()) {
    fields.add("family", to_string(residual->family))
        .add("cluster", residual->clusters.empty() ? Value() : column_of(residual->clusters, code))
        .add("weights", residual->weights.empty() ? Value() : residual->weights)
        .add("pilot", commands::pilot_table(*sealed.pilot));
  }
  return fields;
}

Record rebuild_data(const Arguments& call) {
  Record result;
  const commands::SavedSplit split = read_pieces(call, result);
  return result.add("values", shaped(split.rebuilt(split.unseal()),
                                     is_vector(call.record("pieces").at("inference")), split));
}

Record estimate_parameter(const Arguments& call) {
  Record result;
  commands::EstimateRequest request{.split = read_pieces(call, result),
                                    .source = read_source(call)};
  call.read(commands::estimate_options(request.level));
  if (call.has("rows"))
    request.rows = call.indices("rows", request.split.selection.values().size());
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
  commands::SavedSplit split{{read_rule_record(pieces.record("rule"))}};
  split.selection = stored_piece(pieces, "selection", split);
  split.tuning_seed = pieces.get<std::uint64_t>("tuning_seed");
  pieces.read("offset", split.setting.offset);
  call.read("offset", split.setting.offset);
  Nuisance& nuisance = split.nuisance;
  nuisance.estimated = split.setting.estimated = pieces.get<bool>("estimated");
  pieces.read("sigma", nuisance.sigma);
  pieces.read("size", nuisance.size);
  pieces.read("shape", nuisance.shape);
  pieces.choose("sigma_source", nuisance.sigma_source, commands::sigma_sources());
  pieces.choose("noise", nuisance.noise, commands::all_noises());
  split.setting.series = read_series_law(pieces, split.selection.rows());
  split.setting.series.local = nuisance.noise == Noise::local;
  pieces.read("noise_reason", nuisance.noise_reason);
  pieces.read("clusters", nuisance.clusters);
  if (split.by_residuals()) {
    auto& residual = std::get<commands::ResidualRule>(split.rule);
    pieces.choose("family", residual.family, commands::families());
    residual.clusters = read_clusters(pieces);
    pieces.read("weights", residual.weights);
  }
  if (!pieces.has("inference")) return split;
  split.unseal = [pieces, record = commands::SplitRecord{split.rule}] {
    return commands::SealedPart{
        stored_piece(pieces, "inference", record), pieces.get<std::uint64_t>("seed"),
        record.by_law() ? nullptr : commands::pilot_from_table(pieces.get<MatrixView>("pilot"))};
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
