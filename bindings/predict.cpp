#include "commands/predict.hpp"

#include "bindings/calls.hpp"

namespace fission::bindings {
namespace {

RecodedFit read_recoded(const Arguments& fit) {
  const auto estimates = fit.get<std::vector<double>>("estimates");
  return {.centres = fit.get<std::vector<double>>("centres"),
          .lost = fit.indices("lost", estimates.size()),
          .mixtures = fit.get<Matrix>("mixtures", {}),
          .triangle = fit.get<Matrix>("triangle", {}),
          .estimates = estimates,
          .df = fit.get<std::vector<double>>("df"),
          .covariance = fit.get<Matrix>("covariance")};
}

/// `fit` is the regression's field of that name. Without `x`, the rows are the regression's own.
Record run_predict(const Arguments& call) {
  const Arguments fit = call.record("fit");
  commands::PredictRequest request{.fit = {.estimates = fit.get<std::vector<double>>("estimates"),
                                           .df = fit.get<std::vector<double>>("df"),
                                           .covariance = fit.get<Matrix>("covariance", {}),
                                           .carved = fit.get<bool>("carved")},
                                   .fitted_offset = fit.get<PerRow>("offset"),
                                   .x = (call.has("x") ? call : fit).get<MatrixView>("x"),
                                   .source = read_source(call)};
  fit.choose("family", request.fit.family, commands::families());
  if (fit.has("recoded")) request.fit.recoded = read_recoded(fit.record("recoded"));
  if (!call.has("x")) request.offset = request.fitted_offset;
  call.read("offset", request.offset);
  call.read("level", request.level);
  return outcome_fields(commands::predict(request));
}

}  // namespace

Calls predict_calls() { return {{"predict", run_predict}}; }

}  // namespace fission::bindings
