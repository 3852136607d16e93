#include "commands/trend.hpp"

#include <algorithm>
#include <cmath>

#include "bindings/calls.hpp"
#include "commands/command_options.hpp"
#include "commands/dates.hpp"
#include "commands/series.hpp"

namespace fission::bindings {
namespace {

TrendOptions read_trend_options(const Arguments& call) {
  TrendOptions options{.execution = call.execution()};
  call.read(commands::trend_options(options));
  call.read("knots", options.knots);
  return options;
}

/// x counts days from `origin_day`. With a time zone, each row has one of the `utc_offsets`.
std::function<std::string(double)> date_shower(const Arguments& call, std::span<const double> x) {
  return [x, origin = call.get<double>("origin_day"),
          offsets = call.get<std::span<const double>>("utc_offsets", {})](double days) {
    const auto rows = x.first(std::min(x.size(), offsets.size()));
    const auto nearest =
        std::ranges::min_element(rows, {}, [&](double other) { return std::abs(other - days); });
    const auto row = static_cast<std::size_t>(nearest - rows.begin());
    return commands::date_text(origin + days, row < offsets.size() ? offsets[row] : 0);
  };
}

Record run_trend(const Arguments& call) {
  Record result;
  commands::TrendRequest request{.x = call.get<std::span<const double>>("x"),
                                 .response = read_response(call, result),
                                 .options = read_trend_options(call),
                                 .source = read_source(call)};
  commands::Source& source = request.source;
  if (call.has("origin_day")) {
    source.labels.show_x = date_shower(call, request.x);
  } else {
    commands::note_packed_dates(source.labels.x, request.x, call.front_end(), source.notes);
  }
  return result.extend(outcome_fields(commands::trend(request)));
}

Record run_basis_bands(const Arguments& call) {
  const TrendOptions options = read_trend_options(call);
  Record result;
  return result.extend(
      outcome_fields(commands::bands({.basis = call.get<MatrixView>("basis"),
                                      .split = read_pieces(call, result),
                                      .options = {options.level, options.band, options.weighted},
                                      .source = read_source(call)})));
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
  return fields.add("solutions", std::move(solutions)).extend(warning_fields(call, warnings));
}

}  // namespace

Calls trend_calls() {
  return {{"trend", run_trend}, {"bands", run_basis_bands}, {"trend_filter", run_trend_filter}};
}

}  // namespace fission::bindings
