#pragma once

// What the families' likelihoods share.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "families/family_row.hpp"

namespace fission::detail {

using Values = std::span<const double>;
using RowOrder = std::span<const std::size_t>;

template <class Function>
std::vector<double> gather(RowOrder rows, Function function) {
  std::vector<double> values(rows.size());
  std::ranges::transform(rows, values.begin(), function);
  return values;
}

/// The mean under a log link, or the odds, kept far from overflow.
inline double bounded_exp(double eta) { return std::exp(std::clamp(eta, -300.0, 300.0)); }

/// What the families other than the Gaussian share. `known` is the trials, size or shape.
class NonlinearLikelihood : public Likelihood {
 public:
  NonlinearLikelihood(const Law& law, const PerRow& known, Values y, RowOrder rows,
                      const Kernels& kernels)
      : y_(gather(rows, [&](std::size_t i) { return y[i]; })),
        offset_(gather(rows, [&](std::size_t i) { return law.total_offset(i); })),
        known_(gather(rows, [&](std::size_t i) { return known[i]; })),
        kernels_(kernels) {}

 protected:
  std::vector<double> y_;
  std::vector<double> offset_;
  std::vector<double> known_;
  const Kernels& kernels_;
};

class LogLinkLikelihood : public NonlinearLikelihood {
 public:
  using NonlinearLikelihood::NonlinearLikelihood;

  double near_fit(std::size_t row) const override {
    return std::log(y_[row] > 0 ? y_[row] : 0.1) - offset_[row];
  }
  int open_side(std::size_t row) const override { return y_[row] == 0 ? -1 : 0; }
  double start() const override {
    double exposure = 0;
    for (const double offset : offset_) exposure += std::exp(offset);
    const double total = std::accumulate(y_.begin(), y_.end(), 0.0);
    return std::log((total > 0 ? total : 0.1) / exposure);
  }

 protected:
  void means(std::size_t first, Values eta, double* out) const {
    const double* offset = offset_.data() + first;
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double value = eta[i] + offset[i];
      const double capped = value < 700 ? value : 700;
      out[i] = capped > -700 ? capped : -700;
    }
    kernels_.exp(out, eta.size());
  }
};

}  // namespace fission::detail
