#include "fission/regress.hpp"

#include "fission/random.hpp"
#include "numeric/checks.hpp"

namespace fission {
namespace {

void append(std::vector<Warning>& to, const std::vector<Warning>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace

void RegressOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  InferenceOptions{.level = level}.validate();
  LassoOptions{.folds = folds}.validate();
}

Regression regress(MatrixView x, std::span<const double> y, const Gaussian& law,
                   const RegressOptions& options) {
  options.validate();
  detail::check_response(x, y);
  Regression result{.seed = resolve_seed(options.seed), .n = y.size()};
  const detail::ColumnNames names(options.names, x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) result.candidates.push_back(names[j]);
  const SplitOptions split_options{options.fraction, result.seed, options.execution};
  Pieces pieces;
  if (law.sigma.empty() && law.covariance.empty()) {
    const SigmaEstimate estimate =
        estimate_sigma(x, y, {options.sigma_estimator, law.offset, result.seed, options.execution});
    result.nuisance = {estimate.sigma, estimate.source};
    if (estimate.df < 20) {
      result.warnings.push_back(
          {"rough-sigma",
           detail::message("Sigma rests on only ", estimate.df, " degrees of freedom, so the ",
                           "intervals may cover less often than stated. Give sigma if known.")});
    }
    pieces =
        split(y, {.sigma = estimate.sigma, .offset = law.offset, .estimated = true}, split_options);
  } else {
    pieces = split(y, law, split_options);
    result.nuisance.sigma_source =
        law.sigma.empty() ? SigmaSource::covariance : SigmaSource::per_row;
    if (law.sigma.shared()) result.nuisance = {law.sigma[0], SigmaSource::given};
  }
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  result.model = select(x, pieces.selection,
                        {options.selector, options.keep, options.weighted, options.folds,
                         options.names, options.execution});
  result.inference =
      infer(x, result.model.columns, pieces.inference,
            {.level = options.level, .weighted = options.weighted, .names = options.names});
  append(result.warnings, result.model.warnings);
  append(result.warnings, result.inference.warnings);
  return result;
}

}  // namespace fission
