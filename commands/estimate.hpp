#pragma once

#include "commands/outcome.hpp"
#include "commands/response.hpp"
#include "fission/inference.hpp"

namespace fission::commands {

struct EstimateRequest {
  SavedSplit split;
  std::optional<std::vector<std::size_t>>
      rows{};  ///< Those that share the parameter. Default: all.
  double level = InferenceOptions().level;
  Source source{};
};

Outcome estimate(const EstimateRequest& request);

}  // namespace fission::commands
