#pragma once

#include <span>
#include <string>

#include "fission/summary.hpp"
#include "io/predictors.hpp"
#include "io/tables/axis_column.hpp"

namespace fission::cli {

void write_regression_report(const std::string& path, const Regression& result, MatrixView x,
                             const Labels& labels, std::span<const Warning> warnings);

/// As the file gives them, or empty.
struct Units {
  std::string x{};
  std::string response{};
};

void write_trend_report(const std::string& path, const Trend& result, const io::AxisColumn& axis,
                        const Labels& labels, const Units& units,
                        std::span<const Warning> warnings);

void write_discovery_report(const std::string& path, const Discoveries& result,
                            const io::Design& covariates, const Labels& labels,
                            std::span<const Warning> warnings);

void write_simulation_report(const std::string& path, const Simulation& result,
                             const Labels& labels, std::span<const Warning> warnings);

}  // namespace fission::cli
