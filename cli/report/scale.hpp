#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fission::cli {

struct Tick {
  double at = 0;
  std::string label{};
};

/// One axis of a chart.
struct Scale {
  std::string title{};
  double low = 0;
  double high = 1;
  std::vector<Tick> ticks{};
};

/// With round ticks, and `margin`, a share of the range, to spare at each end.
Scale linear_scale(std::string title, double low, double high, double margin = 0.04,
                   double most_steps = 8);
/// For values that are logs to base 10.
Scale log_scale(std::string title, double low, double high);
/// For values in days from the midnight of `origin_day`, which counts from 1970-01-01.
Scale time_scale(std::string title, double low, double high, std::int64_t origin_day);

/// The value below which that share of the finite values lie.
double quantile_of(std::span<const double> values, double share);

}  // namespace fission::cli
