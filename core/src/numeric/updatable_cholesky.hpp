#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "numeric/kernels.hpp"

namespace fission::detail {

/// The factor L of a positive definite matrix that gains and loses variables, each change in
/// quadratic time.
class UpdatableCholesky {
 public:
  explicit UpdatableCholesky(const Kernels& kernels) : kernels_(&kernels) {}

  std::size_t size() const { return columns_.size(); }
  void clear() { columns_.clear(); }

  /// Adds a variable, given its products with the present ones and with itself. Returns false,
  /// and adds nothing, if they leave less than `tolerance` of its square unexplained. Either way
  /// `products` becomes L^-1 products.
  bool append(std::span<double> products, double square, double tolerance);
  void remove(std::size_t position);

  /// v becomes L^-1 v.
  void solve_lower(std::span<double> values) const;
  /// v becomes L^-T v.
  void solve_upper(std::span<double> values) const;

 private:
  const Kernels* kernels_;
  std::vector<std::vector<double>> columns_;  // Each from its diagonal down.
};

}  // namespace fission::detail
