#include "numeric/portable_math.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fission::detail {

double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  // log(1 + f) = 2 atanh(s), and 2 s = f - s f.
  const double f = mantissa - 1;
  const double s = f / (2 + f);
  double series = 0;
#pragma GCC unroll 11
  for (int odd = 23; odd >= 3; odd -= 2) series = (series + 2.0 / odd) * (s * s);
  return exponent * ln2_high + (f - (s * (f - series) - exponent * ln2_low));
}

double portable_exp(double x) {
  x = std::clamp(x, -800.0, 800.0);
  const double twos = std::round(x * std::numbers::log2e);
  const double rest = (x - twos * ln2_high) - twos * ln2_low;
  double series = 1;
#pragma GCC unroll 14
  for (int k = 14; k >= 1; --k) series = 1 + series * (rest * (1.0 / k));
  return std::ldexp(series, static_cast<int>(twos));
}

}  // namespace fission::detail
