#include "commands/ignored_options.hpp"

#include <algorithm>

namespace fission::commands {
namespace {

constexpr auto no_intervals = "a preview has no intervals";
constexpr auto from_residuals = "the noise is taken from the residuals";

/// Noise that was found to be uneven was first given one sigma. A shape only scales all the rows.
void note_unused_law(IgnoredOptions& ignored, const Nuisance& nuisance, const ResponseLaw& law) {
  if (nuisance.noise != Noise::residual || !nuisance.noise_reason.empty()) return;
  ignored.note({"sigma_estimator"}, from_residuals);
  if (stated_law(law).parameter.common()) ignored.note({"shape"}, from_residuals);
}

void note_no_period(IgnoredOptions& ignored, std::size_t asked, std::size_t fitted) {
  if (asked > 0) return;
  if (fitted > 0)
    return ignored.note({"period"},
                        message("it is 0, and the split's cycle of ", fitted, " stays"));
  ignored.note({"period"}, "a cycle of 0 steps is none", "give the cycle's length");
}

}  // namespace

void IgnoredOptions::note(std::initializer_list<std::string_view> names, std::string_view reason,
                          std::string_view other_remedy) {
  for (const std::string_view name : names) {
    if (!given_(name)) continue;
    notes_.push_back(
        {"ignored-option", message(Option{std::string(name)}.name_in(FrontEnd::program),
                                   " has no effect, since ", reason, ". Leave it out",
                                   other_remedy.empty() ? "" : ", or ", other_remedy, ".")});
  }
}

void note_ignored(const RegressRequest& request, Regression& result) {
  const RegressOptions& options = request.options;
  IgnoredOptions ignored(request.source.given, result.warnings);
  if (options.model && options.choose) ignored.note({"own_selector"}, "--model replaces selection");
  const std::optional<Selector>& selector = result.model.selector;
  if (!selector) {
    ignored.note({"folds"}, "your own choice needs no cross-validation");
  } else if (selector->method != Selector::Method::lasso &&
             selector->method != Selector::Method::lasso_min) {
    ignored.note({"folds"}, message(selector->name(), " does not cross-validate"),
                 "use --select=lasso");
  }
  note_unused_law(ignored, result.nuisance, request.response.law);
  if (!options.weighted && !traits(result.family).least_squares) {
    ignored.note({"weighted"}, message("the likelihood of ", to_string(result.family),
                                       " data sets the rows' weights"));
  }
  if (!result.preview) return;
  ignored.note({"level", "se"}, no_intervals);
  if (!options.rule_offset)
    ignored.note({"rule_offset"}, "a preview does not fit the inference piece");
}

void note_ignored(const TrendRequest& request, Trend& result) {
  const TrendOptions& options = request.options;
  IgnoredOptions ignored(request.source.given, result.warnings);
  if (options.knots || options.lambda) {
    ignored.note({"folds"}, "no penalty is tuned");
  } else if (options.tuning == Tuning::sure) {
    ignored.note({"folds"}, "--tune=sure does not cross-validate",
                 result.correlation == 0 ? "use --tune=cv" : "");
  }
  note_no_period(ignored, options.period, result.period);
  if (!result.preview) return;
  ignored.note({"level", "band"}, no_intervals);
  if (!options.weighted) ignored.note({"weighted"}, "the choice of knots always weights the rows");
}

void note_ignored(const DiscoverRequest& request, Discoveries& result) {
  const DiscoverOptions& options = request.options;
  IgnoredOptions ignored(request.source.given, result.warnings);
  if (request.p_values) {
    ignored.note({"level"}, "p-values alone give no intervals");
    ignored.note({"fraction"}, "p-values are not split");
    ignored.note({"family", "alternative"}, "the p-values are given");
  } else if (options.method.kind == TestingMethod::Kind::by) {
    ignored.note({"fraction"}, "--method=by does not split");
  }
  if (options.rows) {
    ignored.note({"covariates", "fdr"}, "you chose the rows");
  } else if (!result.fdr) {
    ignored.note({"fdr"}, message(options.method.name(), " does not control that rate"));
  }
  if (result.preview) ignored.note({"level"}, no_intervals);
}

void note_ignored(const SplitRequest& request, const Nuisance& settled,
                  std::vector<Warning>& warnings) {
  IgnoredOptions ignored(request.source.given, warnings);
  if (request.law) note_unused_law(ignored, settled, *request.law);
  if (settled.noise == Noise::residual) {
    ignored.note({"replacement", "noise_covariance", "noise_sigma", "mean", "shape2", "minimum",
                  "rate", "power"},
                 from_residuals);
  } else if (!request.x && !settled.estimated) {
    ignored.note({"keep"}, "no noise is estimated from the predictors",
                 "give it to the regression");
  }
  note_no_period(ignored, request.series.period, 0);
}

}  // namespace fission::commands
