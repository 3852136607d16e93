#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "inference/projection.hpp"
#include "numeric/bisection.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

using std::numbers::pi;

/// Sums T(c, tan(angle / 2)) over any number of angles in bounded time, by expanding it to the
/// third order around a fine grid of angles.
class OwenSum {
 public:
  explicit OwenSum(std::span<const double> angles) {
    std::vector<Cell> all(cells);
    for (const double angle : angles) {
      const std::size_t index = std::min(cells - 1, static_cast<std::size_t>(angle / 2 / width));
      const double offset = angle / 2 - static_cast<double>(index) * width;
      double power = 1;
      for (double& sum : all[index].powers) sum += std::exchange(power, power * offset);
    }
    for (std::size_t index = 0; index < cells; ++index) {
      if (all[index].powers[0] > 0)
        used_.push_back({std::tan(static_cast<double>(index) * width), all[index].powers});
    }
  }

  double operator()(double c) const {
    double sum = 0;
    for (const auto& [t, powers] : used_) {
      const double secant = 1 + t * t;
      const double slope = std::exp(-c * c * secant / 2) / (2 * pi);
      const double decay = c * c * t * secant;
      const double bend = decay * decay - c * c * (1 + 3 * t * t) * secant;
      sum += powers[0] * owens_t(c, t) +
             slope * (powers[1] - decay * powers[2] / 2 + bend * powers[3] / 6);
    }
    return sum;
  }

 private:
  struct Cell {
    double tangent = 0;
    std::array<double, 4> powers{};
  };
  static constexpr std::size_t cells = 1024;
  static constexpr double width = pi / 2 / cells;

  std::vector<Cell> used_;
};

}  // namespace

double hunter_multiplier(std::span<const double> angles, double alpha) {
  const OwenSum owen(angles);
  return first_where(t_upper_quantile(alpha / 2, infinity), 40, [&](double c) {
    return t_upper_tail(c, infinity) + 2 * owen(c) <= alpha / 2;
  });
}

double tube_multiplier(std::span<const double> angles, double alpha, double df) {
  double length = 0;
  for (const double angle : angles) length += 2 * std::sin(angle / 2);
  return first_where(t_upper_quantile(alpha / 2, df), 1e150, [&](double c) {
    const double exponent = std::isinf(df) ? c * c : df * std::log1p(c * c / df);
    return t_upper_tail(c, df) + length * std::exp(-exponent / 2) / (2 * pi) <= alpha / 2;
  });
}

}  // namespace fission::detail
