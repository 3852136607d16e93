#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>
#include <numeric>

#include "rules/cases.hpp"
#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

Indices highest_rows(const Matrix& values, std::size_t count) {
  Indices rows(values.rows());
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(std::abs(values(a, 0)), a) > std::pair(std::abs(values(b, 0)), b);
  });
  rows.resize(count);
  return rows;
}

InferenceSample sample_of(const Rule& rule, const Values& f, const Values& g) {
  return {rule, Matrix(as_observations(g, rule)), Matrix(as_observations(f, rule))};
}

/// The law of the total of g over these rows, given f.
Values masses_of_total(const Rule& rule, const Values& theta, const Matrix& f,
                       const Indices& rows) {
  Values total = {1};
  for (const std::size_t row : rows) {
    Values given(f.columns());
    for (std::size_t j = 0; j < given.size(); ++j) given[j] = f(row, j);
    const Distribution law = rule.law(1, theta, given, row);
    Values next;
    double covered = 0;
    for (std::size_t count = 0; covered < 1 - 1e-7; ++count) {
      const double mass = std::exp(law.log_density_at(static_cast<double>(count)));
      covered += mass;
      next.resize(total.size() + count);
      for (std::size_t k = 0; k < total.size(); ++k) next[k + count] += mass * total[k];
    }
    total = next;
  }
  return total;
}

TEST(EstimateCoverage, RowsChosenFromFAreCoveredAndRowsChosenFromGAreNot) {
  for (const RuleCase& example : rule_cases(36)) {
    if (example.theta.size() > 1) continue;
    const Rule rule(example.name, example.parameters);
    const bool discrete = rule.law(1, example.theta, Values(rule.width(0), 1)).discrete;
    Average expected;
    Average from_f;
    Average from_g;
    for (std::uint64_t seed = 0; seed < 1500; ++seed) {
      const Samples samples = split(example.data(36, seed), rule, {seed, {1}});
      const auto misses = [&](const Matrix& guide) {
        const ParameterEstimate result = estimate(samples.inference, {highest_rows(guide, 6), 0.8});
        return result.conf_low <= example.theta[0] && example.theta[0] <= result.conf_high ? 0 : 1;
      };
      const Matrix& f = samples.selection.values;
      expected.add(discrete ? exact_miss_chance(
                                  masses_of_total(rule, example.theta, f, highest_rows(f, 6)), 0.8)
                            : 0.2);
      from_f.add(misses(f));
      from_g.add(misses(samples.inference.values));
    }
    std::cout << example.name << ": " << from_f.mean() << " for " << expected.mean() << ", from g "
              << from_g.mean() << '\n';
    EXPECT_TRUE(from_f.agrees_with(expected.mean())) << example.name;
    EXPECT_GT(from_g.excess(0.2), allowed_errors) << example.name;
  }
}

TEST(Estimate, MaximisesTheLikelihoodOfGGivenF) {
  for (const RuleCase& example : rule_cases(60)) {
    if (example.theta.size() > 1) continue;
    const Rule rule(example.name, example.parameters);
    const Matrix x = example.data(60, 1);
    const InferenceSample sample = split(x, rule, {1}).inference;
    const auto log_likelihood = [&](double theta) {
      double total = 0;
      for (std::size_t row = 0; row < 60; ++row) {
        Values f;
        for (std::size_t j = 0; j < rule.width(0); ++j) f.push_back(sample.given(row, j));
        for (std::size_t k = 0; k < sample.values.columns(); ++k) {
          total += rule.law(rule.selection_pieces() + k, Values{theta}, f, row)
                       .log_density_at(sample.values(row, k));
        }
      }
      return total;
    };
    const double best = estimate(sample).estimate;
    EXPECT_GT(log_likelihood(best), log_likelihood(best * (1 + 1e-5))) << example.name;
    EXPECT_GT(log_likelihood(best), log_likelihood(best * (1 - 1e-5))) << example.name;
  }
}

TEST(Estimate, CountsHaveTheClassicalExactLimits) {
  const ParameterEstimate none = estimate(sample_of(Rule("poisson"), {5, 9}, {0, 0}));
  EXPECT_EQ(none.conf_low, 0);
  EXPECT_NEAR(none.conf_high, -std::log(0.025), 1e-12);
  const ParameterEstimate all = estimate(sample_of(Rule("binomial", {.trials = 10.0}), {1}, {5}));
  EXPECT_NEAR(all.conf_low, std::pow(0.025, 0.2), 1e-12);
  EXPECT_EQ(all.conf_high, 1);
  const ParameterEstimate huge = estimate(sample_of(Rule("poisson"), {1e14}, {1e14}));
  EXPECT_NEAR((huge.conf_high - 2e14) / 2e7, 1.959964, 1e-5);
  // One success where f = 1 and the flip probability is 0.2: its odds are 4 times the data's.
  const ParameterEstimate one = estimate(sample_of(Rule("bernoulli", {.prob = 0.2}), {1}, {1}));
  EXPECT_NEAR(one.conf_low / (1 - one.conf_low), 0.025 / 0.975 / 4, 1e-12);
}

TEST(Estimate, CorrelatedRowsUseGeneralisedLeastSquares) {
  for (const char* name : {"gaussian", "gaussian-conjugate", "gaussian-general"}) {
    const Rule rule(name, {.covariance = autoregressive({1, 1, 1}, 0.5)});
    const auto result = estimate(sample_of(rule, {3, 9, 3}, {3, 9, 3}), {.rows = Indices{0, 2}});
    EXPECT_NEAR(result.estimate, 3, 1e-12);
    EXPECT_NEAR(result.conf_high - 3, 1.959963984540054 * std::sqrt(2 * 1.25 / 2), 1e-12) << name;
  }
}

TEST(Estimate, SaysWhenTheRowsCannotSpeakOrFit) {
  const auto silent = estimate(sample_of(Rule("poisson-additive", {.prob = 1}), {0}, {0}));
  EXPECT_TRUE(has_warning(silent.warnings, "no-information"));
  EXPECT_EQ(silent.conf_high, INFINITY);
  const auto misfit =
      estimate(sample_of(Rule("gamma-poisson", {.shape = 1.0, .tau = 1}), {0}, {50}));
  EXPECT_TRUE(has_warning(misfit.warnings, "empty-interval"));
  EXPECT_REFUSED(InvalidArgument,
                 estimate(sample_of(Rule("categorical", {.categories = 3}), {0}, {1})),
                 "several unknown");
  EXPECT_REFUSED(InvalidArgument, estimate(sample_of(Rule("poisson"), {0}, {1}), {Indices{0, 0}}),
                 "twice");
}

}  // namespace
}  // namespace fission::test
