#pragma once

#include "support/data.hpp"

namespace fission::test {

/// The paper's grid: points on [-100, 100]^2, with a signal within radius 30.
struct TestingGrid {
  Matrix places;
  Values means;

  TestingGrid(std::size_t side, double null, double signal) : places(side * side, 2) {
    const Values axis = ramp(side, -100, 100);
    for (std::size_t i = 0; i < side * side; ++i) {
      const double x = places(i, 0) = axis[i % side];
      const double y = places(i, 1) = axis[i / side];
      means.push_back(x * x + y * y < 900 ? signal : null);
    }
  }

  Values draw(Family family, std::uint64_t seed) const {
    Values y = means;
    RandomStream stream(seed, Purpose::simulation);
    for (double& value : y)
      value =
          family == Family::poisson ? sample_poisson(stream, value) : value + sample_normal(stream);
    return y;
  }
};

}  // namespace fission::test
