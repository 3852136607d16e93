#pragma once

#include <cstddef>
#include <span>

#include "cli/output.hpp"
#include "fission/regress.hpp"
#include "fission/summary.hpp"

namespace fission::cli {

void write_regression(const OutputOptions& output, const Regression& result, const Matrix& x,
                      const Labels& labels, std::size_t rows_dropped,
                      std::span<const Warning> warnings);

}  // namespace fission::cli
