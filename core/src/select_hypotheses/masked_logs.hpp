#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "fission/masking.hpp"

namespace fission::detail {

/// What a masked test shows, as the working density h(p; mu) = p^(1/mu - 1) / mu reads it.
class MaskedLogs {
 public:
  struct Imputed {
    double density;   ///< h(p), or its average over a masked value's two possibilities.
    double response;  ///< The expected -log p.
  };

  explicit MaskedLogs(const MaskedTest& test) : test_(test), logs_(test.size()) {
    for (std::size_t i = 0; i < logs_.size(); ++i) read(i);
    seen_ = test.history().size();
  }

  /// Catches up with the test's reveals.
  void refresh() {
    for (; seen_ < test_.history().size(); ++seen_) read(test_.history()[seen_]);
  }

  std::size_t size() const { return logs_.size(); }
  /// Of the value shown.
  double minus_log(std::size_t row) const { return -logs_[row].shown; }

  /// `rate` is 1 / mu.
  Imputed impute(std::size_t row, double rate) const {
    const auto [shown, mirror] = logs_[row];
    const double near = std::exp((rate - 1) * shown);
    if (shown == mirror) return {rate * near, std::max(-shown, 1e-6)};
    const double far = std::exp((rate - 1) * mirror);
    return {rate * (near + far) / 2, -(near * shown + far * mirror) / (near + far)};
  }

 private:
  struct Logs {
    double shown = 0;
    double mirror = 0;
  };

  void read(std::size_t row) {
    const double value = std::clamp(test_.shown()[row], 1e-15, 1 - 1e-15);
    const double log = std::log(value);
    logs_[row] = {log, test_.masked(row) ? std::log1p(-value) : log};
  }

  const MaskedTest& test_;
  std::vector<Logs> logs_;
  std::size_t seen_ = 0;
};

/// 1 / mu from a gamma fit's log mean, with mu kept just above 1.
inline double rate_from(double log_mean) { return std::min(std::exp(-log_mean), 1 / (1 + 1e-5)); }

}  // namespace fission::detail
