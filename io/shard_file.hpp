#pragma once

#include <string>

#include "fission/simulate.hpp"

namespace fission::io {

void write_shard(const std::string& path, const SimulationPart& part);
/// Checks the file's form and its checksum. `merge` checks how the parts fit together.
SimulationPart read_shard(const std::string& path);

}  // namespace fission::io
