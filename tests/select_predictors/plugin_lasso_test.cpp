#include <gtest/gtest.h>

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <cmath>

#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

const Selector plugin_selector = Selector::parse("lasso-plugin");

/// Each standardised column's score at the solution, for a canonical link and equal weights.
Values plugin_scores(const Matrix& x, const SelectionPiece& piece, const LassoSolution& fit) {
  const auto n = static_cast<double>(x.rows());
  Values residuals = piece.values;
  for (std::size_t i = 0; i < x.rows(); ++i) {
    double eta = fit.intercept + piece.law.total_offset(i);
    for (std::size_t k = 0; k < fit.columns.size(); ++k)
      eta += fit.coefficients[k] * x(i, fit.columns[k]);
    const Family family = piece.law.family;
    residuals[i] -= family == Family::gaussian  ? eta
                    : family == Family::poisson ? std::exp(eta)
                                                : 1 / (1 + std::exp(-eta));
  }
  Values scores;
  for (std::size_t j = 0; j < x.columns(); ++j) {
    double sum = 0;
    double squares = 0;
    double product = 0;
    for (std::size_t i = 0; i < x.rows(); ++i) {
      sum += x(i, j);
      squares += x(i, j) * x(i, j);
      product += x(i, j) * residuals[i];
    }
    scores.push_back(product / std::sqrt(n * squares - sum * sum));
  }
  return scores;
}

TEST(PluginLasso, MeetsTheOptimalityConditions) {
  for (const std::size_t p : {12U, 400U}) {
    const Matrix x = random_design(200, p, 1, 0.5);
    for (const Family family : {Family::gaussian, Family::poisson, Family::binomial}) {
      const Law law{.family = family, .offset = 0.5};
      const Values eta = linear_mean(x, {1, 0, 0, -0.8});
      const SelectionPiece piece{family == Family::gaussian ? linear_response(x, {1, 0, 0, -0.8}, 2)
                                                            : draw_response(law, eta, 2),
                                 law};
      const Model model = select(x, piece, {plugin_selector, {5}});
      const PluginLasso& fit = model.plugin.value();
      EXPECT_TRUE(fit.converged);
      EXPECT_GE(model.columns.size(), 3);
      EXPECT_EQ(fit.penalties[5], 0);
      const Values scores = plugin_scores(x, piece, fit.solution);
      for (std::size_t j = 0; j < p; ++j) {
        if (std::ranges::count(model.columns, j) > 0) {
          EXPECT_NEAR(std::abs(scores[j]), fit.penalties[j], 1e-8);
        } else {
          EXPECT_LT(std::abs(scores[j]), fit.penalties[j]);
        }
      }
    }
  }
}

TEST(PluginLasso, PenaltyIsAQuantileOfTheScoreGivenTheKeptColumns) {
  const Matrix x = random_design(100, 21, 4, 0.7);
  const SelectionPiece piece{linear_response(x, {1}, 5), {.covariance = Covariance().scaled(4)}};
  const double quantile = boost::math::quantile(boost::math::normal(), 1 - 1.0 / 40);
  const Values penalties = select(x, piece, {plugin_selector, {0}}).plugin.value().penalties;
  // A slope's standard error is one over the length of what the other terms leave of its column.
  const double alone = least_squares(x, {1}, piece.values).std_errors[1];
  const double beside = least_squares(x, {0, 1}, piece.values).std_errors[2];
  EXPECT_NEAR(penalties[1], quantile * 2 / 10 * alone / beside, 1e-12);
  const Matrix one = random_design(100, 1, 4);
  EXPECT_NEAR(select(one, piece, {plugin_selector}).lambda.value(), 2.0 / 10, 1e-12);
}

TEST(PluginLasso, CoverageOfPureNoiseLetsInAboutOneColumn) {
  const std::size_t n = 150;
  const Matrix x = random_design(n, 20, 6);
  const Values sigma = ramp(n, 0.3, 3);
  const auto admitted = [&](const auto& piece_for, bool weighted = true) {
    Average count;
    for (std::uint64_t trial = 0; trial < 200; ++trial) {
      const SelectionOptions options{.selector = plugin_selector, .weighted = weighted};
      count.add(static_cast<double>(select(x, piece_for(trial), options).columns.size()));
    }
    return count;
  };
  for (const Family family : {Family::poisson, Family::binomial, Family::negbin, Family::gamma}) {
    const Law law{.family = family, .size = 4.0, .shape = 4.0, .offset = 1.0};
    const Average count = admitted([&](std::uint64_t trial) {
      return SelectionPiece{draw_response(law, Values(n), 100 + trial), law};
    });
    EXPECT_TRUE(count.agrees_with(1)) << to_string(family) << ": " << count.mean();
  }
  const Covariance unequal = Covariance::independent(sigma);
  const Covariance tied = Covariance::full(autoregressive(sigma, 0.6));
  const auto noise = [](const Covariance& truth, const Covariance& assumed) {
    return [=](std::uint64_t trial) {
      Values values = normals(n, 100 + trial);
      truth.colour(values);
      return SelectionPiece{values, {.covariance = assumed}};
    };
  };
  EXPECT_TRUE(admitted(noise(unequal, unequal)).agrees_with(1));
  EXPECT_TRUE(admitted(noise(unequal, unequal), false).agrees_with(1));
  EXPECT_TRUE(admitted(noise(tied, tied)).agrees_with(1));
  EXPECT_FALSE(admitted(noise(unequal, Covariance())).agrees_with(1));
}

TEST(PluginLasso, UnderTheResidualRuleThePenaltyIsTheSandwich) {
  const Matrix x = random_design(120, 4, 9);
  Values y = normals(120, 10);
  for (std::size_t i = 0; i < 120; ++i) y[i] = 50 * (2 * x(i, 0) + y[i] * x(i, 1));
  RegressOptions options{.fraction = 0.6, .seed = 1, .selector = plugin_selector};
  for (std::size_t i = 0; i < 120; ++i) options.clusters.push_back(i % 40);
  const Pieces pieces = split_settled(
      y, settle_law(x, y, Gaussian{}, {.noise = Noise::residual, .clusters = options.clusters}),
      {0.6, 1});
  const Values penalties = regress(x, y, Gaussian{}, options).model.plugin.value().penalties;
  for (std::size_t j = 0; j < 4; ++j) {
    double mean = 0;
    for (const double value : x.column(j)) mean += value / 120;
    Values sums(40);
    double squares = 0;
    for (std::size_t i = 0; i < 120; ++i) {
      sums[i % 40] += (x(i, j) - mean) * pieces.inference.pilot->residuals[i];
      squares += std::pow(x(i, j) - mean, 2);
    }
    double variance = 0;
    for (const double sum : sums) variance += sum * sum / (0.6 * 120 * squares);
    EXPECT_NEAR(penalties[j],
                boost::math::quantile(boost::math::normal(), 7.0 / 8) * std::sqrt(variance), 1e-9);
  }
  // A preview has only f to take them from.
  const Regression early = preview(x, pieces.selection, options);
  EXPECT_TRUE(has_warning(early.warnings, "preview-may-differ"));
  EXPECT_NEAR(early.model.plugin.value().penalties[0] / penalties[0], 1, 0.5);
}

TEST(PluginLasso, LeavesOutConstantsCopiesAndWhatTheKeptColumnsDetermine) {
  Matrix x = random_design(60, 5, 7);
  for (std::size_t i = 0; i < 60; ++i) {
    x(i, 2) = 1;
    x(i, 3) = x(i, 1);
    x(i, 4) = 2 * x(i, 0) + 1;
  }
  const SelectionPiece piece{linear_response(x, {2, 2}, 8)};
  EXPECT_EQ(select(x, piece, {plugin_selector, {0}}).columns, (Indices{0, 1}));
  EXPECT_EQ(select(x, piece, {plugin_selector, {0, 1}}).columns, (Indices{0, 1}));
}

}  // namespace
}  // namespace fission::test
