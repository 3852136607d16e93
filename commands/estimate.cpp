#include "commands/estimate.hpp"

#include <algorithm>
#include <numeric>

#include "fission/estimate.hpp"

namespace fission::commands {

Outcome estimate(const EstimateRequest& request) {
  const SavedSplit& split = request.split;
  const Rule* rule = split.by_law();
  if (rule == nullptr) {
    throw InvalidArgument("noise",
                          "was residual at the split, and such pieces serve only regression. For "
                          "the mean, regress with an empty model");
  }
  if (!split.setting.offset.shared()) {
    throw InvalidArgument("pieces", request.source.front_end == FrontEnd::program
                                        ? "was split with an offset, so its rows share no mean. "
                                          "Use fission regress with --model=1"
                                        : "were split with an offset, so their rows share no mean. "
                                          "Regress with an empty model");
  }
  if (split.setting.series.correlation != 0) {
    throw InvalidArgument(
        "pieces",
        "cannot give one parameter under correlated noise. Fit a trend of order 0 "
        "with no knots, or a regression with an empty model");
  }
  const SealedPart sealed = split.unseal();
  EstimateOptions options{
      .rows = request.rows, .level = request.level, .estimated = split.setting.estimated};
  if (options.rows) std::ranges::sort(*options.rows);
  const auto results = std::make_shared<std::vector<ParameterEstimate>>(
      1, fission::estimate({*rule, sealed.inference, split.selection}, options));
  ParameterEstimate& result = results->front();

  std::vector<std::size_t> rows(result.n);
  std::iota(rows.begin(), rows.end(), 0);
  split.note_look({.command = "estimate",
                   .model = message("the ", result.parameter, " of ", result.n, " rows"),
                   .fingerprint = fingerprint(joined(options.rows.value_or(rows), ","))},
                  result.warnings);

  Outcome outcome;
  Labels labels = begin_outcome(outcome,
                                {.command = "estimate",
                                 .seed = sealed.seed,
                                 .family = split.family(),
                                 .rule = split.rule_name(),
                                 .fraction = split.fraction(),
                                 .level = result.level,
                                 .n = result.n,
                                 .nuisance = split.nuisance,
                                 .guarantee = result.guarantee,
                                 .covers = result.covers},
                                request.source, result.warnings);
  if (!labels.success.empty() && !labels.response.empty()) labels.response += "=" + labels.success;
  outcome.rows.add("term", results, &ParameterEstimate::parameter)
      .add("estimate", results, &ParameterEstimate::estimate)
      .add("conf_low", results, &ParameterEstimate::conf_low)
      .add("conf_high", results, &ParameterEstimate::conf_high);
  outcome.summary = summary(result, labels);
  return outcome;
}

}  // namespace fission::commands
