#pragma once

#include "support/data.hpp"

namespace fission::test {

/// The trend filter straight from its definition, through the dual, in 320-bit arithmetic.
/// x must increase.
struct TrendProblem {
  Values x{};
  Values y{};
  Values weights{};
  std::size_t order = 1;

  TrendFilterOptions options() const { return {order, weights}; }
};

/// Uneven x and unequal weights, with a wave and a kink under the noise.
TrendProblem random_trend(std::size_t n, std::size_t order, std::uint64_t seed);

/// What holds when the solution's knots and signs are imposed, and the rest is solved exactly.
struct TrendVerdict {
  double largest_dual = 0;  ///< Over lambda. At most 1 at the optimum.
  std::size_t wrong_signs = 0;
  double fit_error = 0;
};
TrendVerdict judge(const TrendProblem& problem, const TrendSolution& solution);

/// By a plain active-set method that starts from nothing and moves one bound at a time.
Values reference_knots(const TrendProblem& problem, double lambda);

}  // namespace fission::test
