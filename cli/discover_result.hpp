#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "cli/output.hpp"
#include "fission/summary.hpp"
#include "io/predictors.hpp"

namespace fission::cli {

/// `names` is empty, or has one for each row of the table.
void write_discoveries(const OutputOptions& output, const Discoveries& result,
                       const io::Design& covariates, const std::vector<std::string>& names,
                       Labels labels, std::size_t rows_dropped, std::span<const Warning> warnings);

}  // namespace fission::cli
