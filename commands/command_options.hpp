#pragma once

#include "commands/option.hpp"
#include "commands/split.hpp"
#include "fission/discover.hpp"
#include "fission/regress.hpp"
#include "fission/simulate.hpp"
#include "fission/thinning.hpp"
#include "fission/trend.hpp"

namespace fission::commands {

// Each command's options, in the order of the program's help. Their values go into `to`.

Options regress_options(RegressOptions& to);
Options trend_options(TrendOptions& to);
Options discover_options(DiscoverOptions& to);
Options split_options(SplitRequest& to);
Options thin_options(ThinOptions& to);
Options simulate_options(SimulateOptions& to, Plan& plan);
Options estimate_options(double& level);

/// Every command's, by its name, for reading only.
const std::vector<std::pair<std::string, Options>>& declared_options();

}  // namespace fission::commands
