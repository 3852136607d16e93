#pragma once

#include "fission/discover.hpp"

namespace fission::detail {

/// Throws `InvalidArgument` unless the method's choice has a closed form under this law.
void check_carvable(const DiscoverOptions& options, Family family);

/// Replaces the effects, which come from g alone, by carved ones.
void carve_discoveries(const Pieces& pieces, const Execution& execution, Discoveries& result);

}  // namespace fission::detail
