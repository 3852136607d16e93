#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "fission/fission.hpp"

namespace fission::test {

using Values = std::vector<double>;
using Indices = std::vector<std::size_t>;

Values normals(std::size_t count, std::uint64_t seed);
/// Standard normal columns, neighbours correlated by `rho`.
Matrix random_design(std::size_t rows, std::size_t columns, std::uint64_t seed, double rho = 0);
/// The first columns of x times `beta`.
Values linear_mean(const Matrix& x, const Values& beta);
/// `linear_mean` plus standard normal noise.
Values linear_response(const Matrix& x, const Values& beta, std::uint64_t seed);
/// Correlation rho^distance, with standard deviations `sigma`.
Matrix autoregressive(const Values& sigma, double rho);
/// From `first` to `last` in equal steps.
Values ramp(std::size_t count, double first, double last);
bool has_warning(std::span<const Warning> warnings, const std::string& code);

/// The message of the `Exception` that `call` throws; empty if it throws none.
template <class Exception, class Call>
std::string refusal(Call call) {
  try {
    call();
  } catch (const Exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace fission::test

#define EXPECT_REFUSED(Exception, call, words)       \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, words, \
                      ::fission::test::refusal<Exception>([&] { (void)(call); }))
