#include <gtest/gtest.h>

#include "support/monte_carlo.hpp"
#include "support/oracle_laws.hpp"

namespace fission::test {
namespace {

template <class Sampler, class... Parameters>
Values draws(Sampler sampler, Parameters... parameters) {
  Values values(40000);
  for (std::size_t row = 0; row < values.size(); ++row) {
    RandomStream stream(1, Purpose::split, row);
    values[row] = sampler(stream, parameters...);
  }
  return values;
}

/// At these sizes the normal limit is closer than any test can see; the last bit must be fair too.
void expect_normal_limit(const Values& counts, double mean, double variance) {
  EXPECT_TRUE(follows(counts, normal_cdf(mean, std::sqrt(variance)), false));
  Average odd;
  for (const double count : counts) odd.add(std::fmod(count, 2));
  EXPECT_TRUE(odd.agrees_with(0.5));
}

TEST(Samplers, Normal) {
  EXPECT_TRUE(follows(draws(sample_normal), normal_cdf(0, 1), false));
  EXPECT_FALSE(follows(draws(sample_normal), normal_cdf(0, 1.1), false));
}

TEST(Samplers, GammaAndBeta) {
  EXPECT_TRUE(follows(draws(sample_exponential), gamma_cdf(1, 1), false));
  for (const double shape : {0.05, 0.5, 1.0, 2.5, 300.0}) {
    EXPECT_TRUE(follows(draws(sample_gamma, shape), gamma_cdf(shape, 1), false)) << shape;
    EXPECT_TRUE(follows(draws(sample_beta, shape, 2.0), beta_cdf(shape, 2), false)) << shape;
  }
  EXPECT_TRUE(follows(draws(sample_gamma, 1e18), normal_cdf(1e18, 1e9), false));
}

TEST(Samplers, TinyGammaShapesKeepTheirLogs) {
  for (const double shape : {1e-8, 1e-200}) {
    const auto cdf = [=](double log_x) { return std::exp(shape * log_x); };
    EXPECT_TRUE(follows(draws(sample_log_gamma, shape), cdf, false));
    Average share;
    for (const double value : draws(sample_beta, shape, 3 * shape)) share.add(value);
    EXPECT_TRUE(share.agrees_with(0.25));
  }
}

TEST(Samplers, Poisson) {
  for (const double mean : {0.01, 1.0, 29.9, 30.0, 77.7, 1e5}) {
    EXPECT_TRUE(follows(draws(sample_poisson, mean), poisson_cdf(mean), true)) << mean;
  }
  EXPECT_FALSE(follows(draws(sample_poisson, 30.0), poisson_cdf(30.5), true));
  expect_normal_limit(draws(sample_poisson, 9e15), 9e15, 9e15);
}

TEST(Samplers, Binomial) {
  for (const double trials : {1.0, 7.0, 60.0, 1000.0, 1e5}) {
    for (const double p : {0.003, 0.5, 0.9}) {
      EXPECT_TRUE(follows(draws(sample_binomial, trials, p), binomial_cdf(trials, p), true))
          << trials << ' ' << p;
    }
  }
  expect_normal_limit(draws(sample_binomial, 0x1p53, 0.7), 0.7 * 0x1p53, 0.21 * 0x1p53);
  EXPECT_TRUE(follows(draws(sample_binomial, 0x1p53, 0x1p-51), poisson_cdf(4), true));
  EXPECT_EQ(draws(sample_binomial, 9.0, 1.0), Values(40000, 9));
  EXPECT_EQ(draws(sample_binomial, 9.0, 0.0), Values(40000, 0));
}

TEST(Samplers, Hypergeometric) {
  for (const auto& [good, bad, taken] : std::vector<std::array<unsigned, 3>>{
           {1, 1, 1}, {2, 50, 3}, {9, 4, 10}, {300, 700, 500}, {900, 30, 700}, {3, 5000, 2500}}) {
    EXPECT_TRUE(follows(draws(sample_hypergeometric, good, bad, taken),
                        hypergeometric_cdf(good, bad, taken), true))
        << good << ' ' << bad << ' ' << taken;
  }
  expect_normal_limit(draws(sample_hypergeometric, 4e15, 4e15, 2e15), 1e15, 2e15 * 0.25 * 0.75);
}

TEST(Samplers, RefuseParametersOutOfRange) {
  RandomStream stream(1, Purpose::split);
  EXPECT_REFUSED(InvalidArgument, sample_gamma(stream, 0), "shape is 0");
  EXPECT_REFUSED(InvalidArgument, sample_poisson(stream, NAN), "mean is nan");
  EXPECT_REFUSED(InvalidArgument, sample_binomial(stream, 2.5, 0.5), "trials is 2.5");
  EXPECT_REFUSED(InvalidArgument, sample_hypergeometric(stream, 1, 1, 3), "draws is 3");
}

}  // namespace
}  // namespace fission::test
