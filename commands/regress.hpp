#pragma once

#include "commands/outcome.hpp"
#include "commands/response.hpp"
#include "fission/regress.hpp"

namespace fission::commands {

struct RegressRequest {
  MatrixView predictors{};
  Response response{};
  RegressOptions options{};
  Source source{};
  /// With a saved split, if `predictors` holds only the model: every candidate, or else nothing.
  /// The view must last as long as the request.
  std::function<MatrixView()> all_predictors{};
};

Analysis<Regression> regress(const RegressRequest& request);

/// Refuses predictors that hold the response or a piece. `regress` does so itself, but a preview
/// cannot see the response.
void check_predictors(MatrixView predictors, const SavedSplit& split);

/// What to add to the error of a user's selector that fails on a piece of this law. Often nothing.
std::string selector_advice(const Law& law);

Rows lasso_path_rows(const std::shared_ptr<const LassoPath>& path);

}  // namespace fission::commands
