#include "fission/conjugate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rules/rule_parts.hpp"

namespace fission {
namespace {

using detail::message;
using detail::Values;
using Vector = ConjugateFamily::Vector;

Vector sized(Vector values, std::size_t size, std::string_view part) {
  if (values.size() == size) return values;
  throw InvalidArgument(std::string(part),
                        message("gave ", values.size(), " values, but must give ", size));
}

/// (s(x), -A(x)), whose product with theta is the exponent of X's density.
Vector sufficient(const ConjugateFamily& family, Values x) {
  sized({x.begin(), x.end()}, family.dimension, "value");
  Vector result = sized(family.transform ? family.transform(x) : Vector(x.begin(), x.end()),
                        family.natural_size, "transform");
  for (const double value : sized(family.cumulant(x), family.t3.size(), "cumulant"))
    result.push_back(-value);
  return result;
}

double log_normaliser(const ConjugateFamily& family, Values theta) {
  return family.log_normaliser(theta.first(family.natural_size),
                               theta.subspan(family.natural_size));
}

Vector updated(const ConjugateFamily& family, Values theta, Values f) {
  Vector result(theta.begin(), theta.end());
  for (; !f.empty(); f = f.subspan(family.draw_dimension)) {
    Vector step =
        sized(family.statistic(f.first(family.draw_dimension)), family.natural_size, "statistic");
    step.insert(step.end(), family.t3.begin(), family.t3.end());
    for (std::size_t j = 0; j < result.size(); ++j) result[j] += step[j];
  }
  return result;
}

Distribution density_only(const std::string& name, bool discrete, std::size_t size,
                          std::function<double(Values)> log_density) {
  Distribution law{name, discrete, Vector(size, NAN), Matrix(size, size), std::move(log_density)};
  std::ranges::fill(law.covariance.values(), NAN);
  return law;
}

Distribution law_of_f(const ConjugateFamily& family, const Vector& theta, std::size_t size) {
  return density_only(family.name + " draws", family.discrete_draws, size, [=](Values f) {
    sized({f.begin(), f.end()}, size, "value");
    double base = 0;
    for (std::size_t i = 0; i < size; i += family.draw_dimension) {
      base += family.log_base(f.subspan(i, family.draw_dimension));
    }
    if (!std::isfinite(base)) return -detail::infinity;
    return base + log_normaliser(family, theta) - log_normaliser(family, updated(family, theta, f));
  });
}

Distribution law_of_x(const ConjugateFamily& family, const Vector& theta) {
  if (family.distribution) {
    return family.distribution(Values(theta).first(family.natural_size),
                               Values(theta).subspan(family.natural_size));
  }
  return density_only(family.name, family.discrete, family.dimension, [=](Values x) {
    const Vector terms = sufficient(family, x);
    if (!std::ranges::all_of(terms, detail::finite.contains)) return -detail::infinity;
    return std::inner_product(terms.begin(), terms.end(), theta.begin(),
                              log_normaliser(family, theta));
  });
}

}  // namespace

Rule conjugate_reversal(const ConjugateFamily& family, std::size_t draws) {
  if (!family.log_normaliser || !family.cumulant || !family.log_base || !family.statistic ||
      !family.sample) {
    throw InvalidArgument("family",
                          "needs log_normaliser, cumulant, log_base, statistic and sample");
  }
  if (draws == 0 || family.dimension == 0 || family.draw_dimension == 0) {
    throw InvalidArgument("draws", "and the family's dimensions must be at least 1");
  }
  const std::size_t size = draws * family.draw_dimension;
  detail::RuleParts parts{.name = family.name,
                          .parameters = {.draws = draws},
                          .unknown = "natural parameters",
                          .unknown_size = family.natural_size + family.t3.size(),
                          .unknown_domain = &detail::finite,
                          .dimension = family.dimension,
                          .widths = {size, family.dimension},
                          .independent = false,
                          .rebuild = detail::rebuild_from_g};
  parts.objection = [=](Values x, std::size_t /*row*/) {
    if (std::ranges::all_of(sufficient(family, x), detail::finite.contains)) return std::string();
    return message("the value ", x[0], " is outside the support of the ", family.name, " rule");
  };
  parts.draw = [=](Values x, detail::Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    auto next = out.begin();
    for (std::size_t i = 0; i < draws; ++i) {
      next =
          std::ranges::copy(sized(family.sample(x, stream), family.draw_dimension, "sample"), next)
              .out;
    }
    std::ranges::copy(x, next);
  };
  parts.law = [=](std::size_t piece, Values theta, Values f, std::size_t /*row*/) {
    return piece == 0 ? law_of_f(family, {theta.begin(), theta.end()}, size)
                      : law_of_x(family, updated(family, theta, f));
  };
  return Rule(std::make_shared<const detail::RuleParts>(std::move(parts)));
}

}  // namespace fission
