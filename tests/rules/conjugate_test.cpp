#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/data.hpp"

namespace fission::test {
namespace {

using Span = ConjugateFamily::Values;

void expect_same_rule(const Rule& made, const Values& natural, const Rule& built_in,
                      const Values& theta, const Values& x) {
  const auto data = MatrixView::row_major(x.data(), x.size() / made.dimension(), made.dimension());
  const Samples ours = split(data, made, {1});
  const Samples theirs = split(data, built_in, {1});
  for (std::size_t row = 0; row < data.rows(); ++row) {
    Values f;
    for (std::size_t j = 0; j < made.width(0); ++j) {
      f.push_back(ours.selection.values(row, j));
      EXPECT_NEAR(f.back(), theirs.selection.values(row, j), 1e-13);
    }
    const Span g = Span(x).subspan(row * made.dimension(), made.dimension());
    EXPECT_NEAR(made.law(0, natural).log_density(f), built_in.law(0, theta).log_density(f), 1e-11);
    EXPECT_NEAR(made.law(1, natural, f).log_density(g), built_in.law(1, theta, f).log_density(g),
                1e-11);
  }
}

TEST(ConjugateReversal, GivesTheGaussianConjugateRule) {
  // Sigma is 2 and tau is 3, so z given x has variance 12.
  const double log_two_pi = std::log(2 * std::numbers::pi);
  const Rule made = conjugate_reversal(
      {.log_normaliser =
           [=](Span t1, Span t2) {
             return (std::log(t2[0]) - log_two_pi - t1[0] * t1[0] / t2[0]) / 2;
           },
       .cumulant = [](Span x) { return Values{x[0] * x[0] / 2}; },
       .log_base = [=](Span z) { return -(z[0] * z[0] / 12 + std::log(12) + log_two_pi) / 2; },
       .statistic = [](Span z) { return Values{z[0] / 12}; },
       .t3 = {1.0 / 12},
       .sample =
           [](Span x, RandomStream& stream) {
             return Values{x[0] + std::sqrt(12) * sample_normal(stream)};
           }});
  expect_same_rule(made, {5.0 / 4, 1.0 / 4}, Rule("gaussian-conjugate", {.sigma = 2.0, .tau = 3}),
                   {5}, {4, -1, 9});
}

ConjugateFamily gamma_poisson(double tau) {
  return {
      .log_normaliser =
          [](Span t1, Span t2) { return (t1[0] + 1) * std::log(t2[0]) - std::lgamma(t1[0] + 1); },
      .transform = [](Span x) { return Values{std::log(x[0])}; },
      .cumulant = [](Span x) { return Values{x[0]}; },
      .log_base = [=](Span z) { return z[0] * std::log(tau) - std::lgamma(z[0] + 1); },
      .statistic = [](Span z) { return Values{z[0]}; },
      .t3 = {tau},
      .sample = [=](Span x,
                    RandomStream& stream) { return Values{sample_poisson(stream, tau * x[0])}; }};
}

TEST(ConjugateReversal, GivesTheGammaPoissonRule) {
  expect_same_rule(conjugate_reversal(gamma_poisson(2), 3), {1.5, 0.7},
                   Rule("gamma-poisson", {.shape = 2.5, .tau = 2, .draws = 3}), {0.7},
                   {0.2, 3, 11});
}

TEST(ConjugateReversal, GivesTheBetaBinomialRule) {
  const Rule made = conjugate_reversal(
      {.log_normaliser = [](Span t1,
                            Span t2) { return -std::log(std::beta(t1[0] + 1, t2[0] - t1[0] + 1)); },
       .transform = [](Span x) { return Values{std::log(x[0] / (1 - x[0]))}; },
       .cumulant = [](Span x) { return Values{-std::log(1 - x[0])}; },
       .log_base = [](Span z) { return -std::log(7 * std::beta(z[0] + 1, 7 - z[0])); },
       .statistic = [](Span z) { return Values{z[0]}; },
       .t3 = {6},
       .sample = [](Span x,
                    RandomStream& stream) { return Values{sample_binomial(stream, 6, x[0])}; }});
  expect_same_rule(made, {1, 3.5}, Rule("beta-binomial", {.draws = 6}), {2, 3.5}, {0.1, 0.5, 0.93});
}

TEST(ConjugateReversal, GivesTheDirichletMultinomialRule) {
  const auto log_factorials = [](Span v) {
    return std::lgamma(v[0] + 1) + std::lgamma(v[1] + 1) + std::lgamma(v[2] + 1);
  };
  const Rule made =
      conjugate_reversal({.dimension = 3,
                          .draw_dimension = 3,
                          .natural_size = 3,
                          .log_normaliser =
                              [=](Span t1, Span) {
                                return std::lgamma(t1[0] + t1[1] + t1[2] + 3) - log_factorials(t1);
                              },
                          .transform =
                              [](Span x) {
                                return Values{std::log(x[0]), std::log(x[1]), std::log(x[2])};
                              },
                          .cumulant = [](Span) { return Values{}; },
                          .log_base = [=](Span z) { return std::log(24) - log_factorials(z); },
                          .statistic = [](Span z) { return Values(z.begin(), z.end()); },
                          .sample =
                              [](Span x, RandomStream& stream) {
                                const double first = sample_binomial(stream, 4, x[0]);
                                const double second =
                                    sample_binomial(stream, 4 - first, x[1] / (x[1] + x[2]));
                                return Values{first, second, 4 - first - second};
                              }});
  expect_same_rule(made, {1, 0.5, 2}, Rule("dirichlet-multinomial", {.categories = 3, .draws = 4}),
                   {2, 1.5, 3}, {0.2, 0.3, 0.5, 0.7, 0.1, 0.2});
}

TEST(ConjugateReversal, RefusesMissingPartsAndValuesOutsideTheSupport) {
  EXPECT_REFUSED(InvalidArgument, conjugate_reversal({}), "needs log_normaliser");
  const Rule made = conjugate_reversal(gamma_poisson(1));
  EXPECT_REFUSED(DataError, split(as_observations(Values{1, -2}, made), made),
                 "row 2: the value -2 is outside");
}

}  // namespace
}  // namespace fission::test
