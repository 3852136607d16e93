#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "fission/distribution.hpp"
#include "fission/random.hpp"
#include "fission/rules.hpp"

namespace fission {

/// The parts of a conjugate pair. With s(x) a transform of the observation, such as its log:
///
///     X has density H(t1, t2) exp(t1' s(x) - t2' A(x))
///     z has density h(z) exp(s(x)' T(z) - t3' A(x))
///
/// The functions may be called from several threads at once.
struct ConjugateFamily {
  using Vector = std::vector<double>;
  using Values = std::span<const double>;

  std::string name = "conjugate";
  std::size_t dimension = 1;       ///< Of x.
  std::size_t draw_dimension = 1;  ///< Of z.
  std::size_t natural_size = 1;    ///< Of t1, s and T.
  bool discrete = false;           ///< Whether x is.
  bool discrete_draws = false;     ///< Whether z is.

  std::function<double(Values t1, Values t2)> log_normaliser{};  ///< log H.
  std::function<Vector(Values x)> transform{};                   ///< s. Default: x itself.
  std::function<Vector(Values x)> cumulant{};                    ///< A.
  std::function<double(Values z)> log_base{};                    ///< log h.
  std::function<Vector(Values z)> statistic{};                   ///< T.
  Vector t3{};
  std::function<Vector(Values x, RandomStream& stream)> sample{};  ///< One z given x.

  /// Optional: X's law with its moments and distribution function, which g given f then has too.
  /// Without it, laws have only their densities, and NaN for moments.
  std::function<Distribution(Values t1, Values t2)> distribution{};
};

/// The rule with f = (z_1, ..., z_draws) and g = X. Its `theta` is t1 followed by t2, and g given
/// f has X's law at (t1 + sum T(z_i), t2 + draws t3).
///
/// An x at which s or A is not finite is outside the support. The parts do not determine the
/// Fisher information in closed form, so `Rule::fraction` is not available.
Rule conjugate_reversal(const ConjugateFamily& family, std::size_t draws = 1);

}  // namespace fission
