#pragma once

#include <vector>

#include "cli/output.hpp"
#include "fission/summary.hpp"

namespace fission::cli {

/// `warnings` are those of reading the input, and gain the result's.
void write_simulation(const OutputOptions& output, const Simulation& result, Labels labels,
                      std::vector<Warning> warnings);
void write_study_list(const OutputOptions& output);

}  // namespace fission::cli
