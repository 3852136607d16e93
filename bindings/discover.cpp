#include <cmath>

#include "bindings/calls.hpp"

namespace fission::bindings {
namespace {

Hypotheses read_hypotheses(const Arguments& call) {
  Hypotheses hypotheses;
  call.read("null", hypotheses.null);
  call.choose<Alternative>("alternative", hypotheses.alternative,
                           {{"greater", Alternative::greater},
                            {"less", Alternative::less},
                            {"two-sided", Alternative::two_sided}});
  return hypotheses;
}

Value effect_fields(const std::optional<Effect>& effect) {
  if (!effect) return {};
  return Record()
      .add("estimate", effect->estimate)
      .add("conf_low", effect->conf_low)
      .add("conf_high", effect->conf_high);
}

/// `numbers` holds each hypothesis's row in the user's table, from 1, if any row was dropped.
Record discovery_rows(const Discoveries& result, std::span<const double> numbers) {
  Record rows;
  rows.add("row", column_of(result.rows, [&](std::size_t row) {
             return static_cast<std::int64_t>(numbers.empty() ? static_cast<double>(row + 1)
                                                              : numbers[row]);
           }));
  const std::vector<double> none(result.rows.size(), NAN);
  for (const auto& [name, part] : std::initializer_list<std::pair<const char*, double Effect::*>>{
           {"estimate", &Effect::estimate},
           {"conf_low", &Effect::conf_low},
           {"conf_high", &Effect::conf_high}})
    rows.add(name, result.level ? column_of(result.effects.rows, part) : none);
  const auto of_rows = [&](const std::vector<double>& values) {
    return values.empty() ? none
                          : column_of(result.rows, [&](std::size_t row) { return values[row]; });
  };
  return rows.add("p_value", of_rows(result.p_values)).add("q_value", of_rows(result.q_values));
}

Record run_discover(const Arguments& call) {
  const auto covariates = call.get<MatrixView>("covariates", {});
  DiscoverOptions options{.hypotheses = read_hypotheses(call), .execution = call.execution()};
  call.read("fraction", options.fraction);
  call.read("level", options.level);
  call.read("seed", options.seed);
  call.read("fdr", options.fdr);
  if (call.has("method")) options.method = TestingMethod::parse(call.get<std::string>("method"));
  if (call.has("rows") && call.has("method"))
    throw InvalidArgument("rows", "replaces the method. Give one of them");
  std::optional<Stored> stored;
  Discoveries result;
  if (call.has("pieces")) {
    stored.emplace(call);
    if (call.has("rows"))
      options.rows = call.indices("rows", stored->selection.values.values().size());
    result = stored->preview() ? preview_discoveries(stored->selection_piece(), covariates, options)
                               : discover(stored->pieces(), covariates, options);
    stored->complete(result);
  } else if (call.has("p_values")) {
    for (const char* name : {"y", "sigma", "null"}) {
      if (call.has(name))
        throw InvalidArgument(name, "cannot be given with p_values, which are not split");
    }
    result =
        discover_from_p_values(call.get<std::span<const double>>("p_values"), covariates, options);
  } else {
    result = discover(call.get<std::span<const double>>("y"), covariates, read_law(call), options);
  }
  Record fields = heading_fields({"discover", result.seed, result.family, result.rule,
                                  result.fraction, result.level, result.n, result.nuisance,
                                  result.preview, result.guarantee, result.covers});
  if (stored) {
    Digest look("discover");
    for (const std::size_t row : result.rows) look.add(static_cast<double>(row));
    stored->note_look(look.text(), fields, result.warnings);
  }
  auto numbers = call.get<std::span<const double>>("row_numbers", {});
  if (numbers.size() != result.n) numbers = {};
  fields.add("method", result.method ? Value(result.method->name()) : Value())
      .add("fdr", result.fdr)
      .add("null", result.hypotheses.null.common())
      .add("alternative", result.family ? Value(to_string(result.hypotheses.alternative)) : Value())
      .add("mean_effect", effect_fields(result.effects.mean))
      .add("mean_effect_above", effect_fields(result.mean_above))
      .add("mean_effect_below", effect_fields(result.mean_below))
      .add("p_values", result.p_values)
      .add("q_values", result.q_values)
      .add("rows", discovery_rows(result, numbers));
  add_warnings(fields, result.warnings, call);
  Labels labels = read_labels(call, result.warnings);
  if (!numbers.empty())
    labels.show_row = [&](std::size_t row) { return std::to_string(std::llround(numbers[row])); };
  return fields.add("summary", summary(result, labels));
}

Record selection_p_values(const Arguments& call) {
  return Record().add("p_values",
                      test_rows(Stored(call).selection_piece(), read_hypotheses(call)).p_values);
}

Record masked_start(const Arguments& call) {
  MaskingOptions options;
  call.read("fdr", options.fdr);
  call.choose<Masking>("masking", options.masking,
                       {{"adapt", Masking::adapt}, {"star", Masking::star}});
  return Record().add(
      "test", std::make_shared<MaskedTest>(call.get<std::span<const double>>("p_values"), options));
}

Record masked_state(const Arguments& call) {
  const auto test = call.get<Handle>("test");
  if (call.has("reveal")) test->reveal(call.indices("reveal", test->size()));
  return Record()
      .add("n", test->size())
      .add("fdr", test->options().fdr)
      .add("masked_count", test->masked_count())
      .add("masked_above_half", test->masked_above_half())
      .add("fdp_estimate", test->fdp_estimate())
      .add("stopped", test->stopped());
}

Record masked_view(const Arguments& call) {
  const auto test = call.get<Handle>("test");
  const auto part = call.get<std::string>("part");
  if (part == "copy") return Record().add(part, std::make_shared<MaskedTest>(*test));
  if (part == "shown")
    return Record().add(part, std::vector(test->shown().begin(), test->shown().end()));
  if (part == "history") return Record().add(part, call.as_indices(test->history()));
  if (part == "rejections") return Record().add(part, call.as_indices(test->rejections()));
  if (part == "q_values") return Record().add(part, test->q_values());
  std::vector<std::int32_t> masked(test->size());
  for (std::size_t row = 0; row < masked.size(); ++row) masked[row] = test->masked(row) ? 1 : 0;
  return Record().add("masked", std::move(masked));
}

/// Give it a copy: the work may go on for a moment after an interrupt.
Record masked_run(const Arguments& call) {
  const auto test = call.get<Handle>("test");
  const RevealOptions options{call.get<std::uint64_t>("seed"), call.get("to_the_end", false),
                              call.execution()};
  (test->options().masking == Masking::adapt ? reveal_by_adapt : reveal_by_star)(
      *test, call.get<MatrixView>("covariates"), options);
  return Record().add("test", test);
}

}  // namespace

Calls discover_calls() {
  return {{"discover", run_discover},     {"p_values", selection_p_values},
          {"masked_start", masked_start}, {"masked_state", masked_state},
          {"masked_view", masked_view},   {"masked_run", masked_run}};
}

}  // namespace fission::bindings
