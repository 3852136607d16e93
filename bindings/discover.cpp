#include "commands/discover.hpp"

#include "bindings/calls.hpp"
#include "commands/command_options.hpp"

namespace fission::bindings {
namespace {

DiscoverOptions read_discover_options(const Arguments& call) {
  DiscoverOptions options{.execution = call.execution()};
  call.read(commands::discover_options(options));
  call.read("null", options.hypotheses.null);
  return options;
}

Record run_discover(const Arguments& call) {
  Record result;
  const auto labels = call.get<std::vector<std::string>>("row_labels", {});
  commands::DiscoverRequest request{.p_values = call.has("p_values"),
                                    .covariates = call.get<MatrixView>("covariates", {}),
                                    .row_labels = labels,
                                    .options = read_discover_options(call),
                                    .source = read_source(call)};
  call.read("names", request.covariate_names);
  call.read("logged", request.logged);
  if (request.p_values) {
    request.response = {.values = call.get<std::span<const double>>("p_values"),
                        .law = read_law(call)};
  } else {
    request.response = read_response(call, result);
  }
  if (const auto& split = request.response.split; split && call.has("rows"))
    request.options.rows = call.indices("rows", split->selection.values().size());
  return result.extend(outcome_fields(commands::discover(request)));
}

Record selection_p_values(const Arguments& call) {
  Record result;
  return result.add("p_values", test_rows(read_pieces(call, result).selection_piece(),
                                          read_discover_options(call).hypotheses)
                                    .p_values);
}

Record masked_start(const Arguments& call) {
  MaskingOptions options;
  call.read("fdr", options.fdr);
  call.choose<Masking>("masking", options.masking,
                       {{"adapt", Masking::adapt}, {"star", Masking::star}, {"gap", Masking::gap}});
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
  (test->options().masking == Masking::star ? reveal_by_star : reveal_by_adapt)(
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
