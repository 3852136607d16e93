#pragma once

#include <cstddef>
#include <span>

#include "fission/execution.hpp"

namespace fission::detail {

/// Columns given by their addresses, so that any subset of a matrix needs no copy.
using Columns = std::span<const double* const>;

/// The hot loops, compiled once for each vector width.
struct Kernels {
  VectorWidth width;
  double (*dot)(const double* a, const double* b, std::size_t length);
  /// y += scale x.
  void (*add_scaled)(double scale, const double* x, double* y, std::size_t length);
  /// out[i + j stride] += a[i]' b[j], over rows begin to end.
  void (*cross)(Columns a, Columns b, std::size_t begin, std::size_t end, double* out,
                std::size_t stride);
  /// out[j] += sum over i of a[i] weights[i + j stride], over rows begin to end.
  void (*combine)(Columns a, const double* weights, std::size_t stride,
                  std::span<double* const> out, std::size_t begin, std::size_t end);
  /// In place, for values from -700 to 700.
  void (*exp)(double* values, std::size_t length);
  /// log(1 + x) in place, for values from 0 to 1.
  void (*log1p)(double* values, std::size_t length);
  /// In single precision, which halves the memory that a rough pass reads.
  float (*dot_single)(const float* a, const float* b, std::size_t length);
  /// y += scale a b, entry by entry.
  void (*add_product_single)(float scale, const float* a, const float* b, float* y,
                             std::size_t length);
};

/// The widest kernels, up to `limit`, that this processor runs.
const Kernels& kernels_for(VectorWidth limit);
inline const Kernels& best_kernels() { return kernels_for(VectorWidth::avx512); }

}  // namespace fission::detail
