#pragma once

#include <bit>
#include <cstdint>
#include <limits>

namespace fission::detail {

/// The least double in [low, high] at which `holds`, which is false and then true, is true; `high`
/// if there is none. Halving the doubles by rank takes at most 64 steps in any units.
template <class Predicate>
double first_where(double low, double high, Predicate holds) {
  if (holds(low)) return low;
  constexpr std::uint64_t sign = std::uint64_t{1} << 63U;
  const auto rank = [](double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    return (bits & sign) != 0 ? ~bits : bits | sign;
  };
  const auto value = [](std::uint64_t place) {
    return std::bit_cast<double>((place & sign) != 0 ? place & ~sign : ~place);
  };
  std::uint64_t fails = rank(low);
  std::uint64_t passes = rank(high);
  while (passes - fails > 1) {
    const std::uint64_t middle = fails + (passes - fails) / 2;
    (holds(value(middle)) ? passes : fails) = middle;
  }
  return value(passes);
}

inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace fission::detail
