#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "support/dense_residuals.hpp"
#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

/// Labels in no order, for clusters of very different sizes.
Indices ragged_clusters(std::size_t rows, std::size_t count) {
  RandomStream stream(9, Purpose::simulation);
  Indices labels(rows);
  for (std::size_t& label : labels) label = 1000 - 7 * stream.below(1 + stream.below(count));
  return labels;
}

Pieces residual_pieces(MatrixView x, const Values& y, const ResponseLaw& law,
                       SettleOptions options = {}) {
  options.noise = Noise::residual;
  return split_settled(y, settle_law(x, y, law, options), {.fraction = 0.3, .seed = 4});
}

struct FamilyCase {
  Law truth;
  ResponseLaw told;
};

std::vector<FamilyCase> family_cases() {
  return {{{.offset = 3.0}, Gaussian{.offset = 3.0}},
          {{.family = Family::poisson, .offset = 0.5}, Poisson{0.5}},
          {{.family = Family::binomial}, Binomial{}},
          {{.family = Family::binomial, .trials = 5.0}, Binomial{5.0}},
          {{.family = Family::negbin, .size = 2.0, .offset = 1.0}, NegativeBinomial{2.0, 1.0}},
          {{.family = Family::gamma, .shape = 2.0}, Gamma{}}};
}

Values draw_any(const Law& law, const Matrix& x, const Values& beta) {
  return law.family == Family::gaussian ? linear_response(x, beta, 1)
                                        : draw_response(law, linear_mean(x, beta), 1);
}

void expect_dense(const Matrix& x, const Indices& columns, const Values& y, const Pieces& pieces) {
  const Inference result = infer(x, columns, pieces.inference);
  const DenseResidualRule dense = dense_residual_rule(x, columns, y, pieces);
  for (std::size_t i = 0; i < y.size(); ++i)
    ASSERT_NEAR(pieces.inference.pilot->residuals[i], dense.residuals[i], 1e-6);
  for (std::size_t j = 0; j <= columns.size(); ++j) {
    EXPECT_NEAR(result.rows[j].estimate, dense.estimates[j], 1e-6);
    EXPECT_NEAR(result.rows[j].df / dense.df[j], 1, 1e-6);
    EXPECT_NEAR(std::pow(result.rows[j].std_error, 2) / dense.covariance(j, j), 1, 1e-6);
    for (std::size_t k = 0; k <= columns.size(); ++k)
      EXPECT_NEAR(result.covariance(j, k), dense.covariance(j, k), 1e-7);
  }
}

TEST(ResidualRule, EqualsADenseComputation) {
  const Matrix x = random_design(90, 5, 1, 0.4);
  for (const auto& [truth, told] : family_cases()) {
    const Values y = draw_any(truth, x, {0.5, -0.3, 0.2});
    for (const Indices& clusters : {Indices(), ragged_clusters(90, 16)}) {
      for (const PerRow& weights : {PerRow(), PerRow(ramp(90, 1, 9))}) {
        SCOPED_TRACE(to_string(truth.family));
        expect_dense(x, {0, 3}, y,
                     residual_pieces(x, y, told, {.clusters = clusters, .weights = weights}));
      }
    }
  }
}

TEST(ResidualRule, ClustersOfLittleLeverageEqualItToo) {
  const Matrix x = random_design(400, 1, 1);
  const Values y = linear_response(x, {1}, 1);
  Indices pairs(400);
  for (std::size_t i = 0; i < 400; ++i) pairs[i] = i % 200;
  expect_dense(x, {0}, y, residual_pieces(x, y, Gaussian{}, {.clusters = pairs}));
}

TEST(ResidualRule, ALargeTableHasTheDegreesOfFreedomOfCr2) {
  const Matrix x = random_design(12000, 30, 1, 0.5);
  const Values y = linear_response(x, {1}, 1);
  Indices all(30);
  for (std::size_t j = 0; j < 30; ++j) all[j] = j;
  const Inference quick = infer(x, all, residual_pieces(x, y, Gaussian{}).inference);
  const Inference cr2 = infer(x, all, {y}, {.se = StandardErrors::cr2});
  for (std::size_t j = 0; j <= 30; ++j) {
    EXPECT_NEAR(quick.rows[j].df / cr2.rows[j].df, 1, 1e-3);
    EXPECT_NEAR(quick.rows[j].std_error * std::sqrt(0.7) / cr2.rows[j].std_error, 1, 1e-9);
  }
}

TEST(ResidualRule, ThePiecesGiveBackTheDataAndShareOneDrawInACluster) {
  const Matrix x = random_design(90, 3, 1);
  const Values y = linear_response(x, {1}, 1);
  const Indices clusters = ragged_clusters(90, 16);
  const Pieces pieces = residual_pieces(x, y, Gaussian{}, {.clusters = clusters});
  const auto draw = [&](std::size_t i) {
    return (pieces.selection.values[i] - y[i]) / pieces.inference.pilot->residuals[i];
  };
  for (std::size_t i = 0; i < 90; ++i) {
    EXPECT_NEAR(0.3 * pieces.selection.values[i] + 0.7 * pieces.inference.values[i], y[i], 1e-12);
    for (std::size_t k = 0; k < i; ++k)
      EXPECT_EQ(std::abs(draw(i) - draw(k)) < 1e-9, clusters[i] == clusters[k]);
  }
}

TEST(ResidualRule, FoldsKeepClustersWhole) {
  // Without predictors, a held-out fit is the mean of the other folds, so it names the fold.
  const Indices clusters = ragged_clusters(90, 16);
  const Values fit = cross_validate_lasso(Matrix(90, 1), normals(90, 1),
                                          {.noise = Noise::residual, .clusters = clusters}, 1,
                                          {.folds = 4, .held_out_fit = true})
                         .held_out_fit;
  EXPECT_EQ(std::set(fit.begin(), fit.end()).size(), 4);
  for (std::size_t i = 0; i < 90; ++i) {
    for (std::size_t k = 0; k < i; ++k) EXPECT_TRUE(clusters[i] != clusters[k] || fit[i] == fit[k]);
  }
}

TEST(ResidualRule, TheLassoMeetsEachFamilysConditionsOnRealValues) {
  const Matrix x = random_design(200, 6, 1);
  const Values weights = ramp(200, 0.5, 1.5);
  for (const auto& [truth, told] : family_cases()) {
    const SelectionPiece f =
        residual_pieces(x, draw_any(truth, x, {0.5, -0.3}), told, {.weights = weights}).selection;
    EXPECT_LT(std::ranges::min(f.values), 0);
    const LassoPath path = lasso_path(x, f.values, f.law, {.lambdas = {0.05, 0.01}});
    ASSERT_TRUE(path.converged);
    const LassoSolution& fit = path.solutions[1];
    Values beta(6);
    for (std::size_t k = 0; k < fit.columns.size(); ++k) beta[fit.columns[k]] = fit.coefficients[k];
    const Values eta = linear_mean(x, beta);
    for (std::size_t j = 0; j < 6; ++j) {
      double score = 0;
      double mean = 0;
      double squares = 0;
      for (std::size_t i = 0; i < 200; ++i) {
        const Moments at = moments(f.law, i, fit.intercept + eta[i] + f.law.offset[i]);
        score += weights[i] * x(i, j) * (f.values[i] - at.mean) * at.slope / at.variance / 200;
        mean += weights[i] * x(i, j) / 200;
        squares += weights[i] * x(i, j) * x(i, j) / 200;
      }
      const double penalty = 0.01 * std::sqrt(squares - mean * mean);
      // The slack is for the floor that keeps the loss of a negative value bounded.
      EXPECT_NEAR(score, beta[j] == 0 ? 0 : std::copysign(penalty, beta[j]),
                  1e-3 + (beta[j] == 0 ? penalty : 0));
    }
  }
}

TEST(ResidualRule, AKeptGroupWhoseValuesAddUpBelowZeroDoesNotEndThePath) {
  Matrix x = random_design(120, 4, 1);
  Values f = draw_response({.family = Family::poisson}, linear_mean(x, {0.8}), 1);
  for (std::size_t i = 0; i < 120; ++i) {
    x(i, 3) = i < 6 ? 1 : 0;
    if (i < 6) f[i] = i == 0 ? 0.2 : -0.5;
  }
  const Model model =
      select(x, {f, {.family = Family::poisson, .noise = Noise::residual}}, {.keep = {3}});
  EXPECT_EQ(model.columns.front(), 0);
  EXPECT_FALSE(has_warning(model.warnings, "selection-not-converged"));
}

TEST(ResidualRule, EverySelectorFindsAStrongEffectInEveryFamilyAndShape) {
  for (const std::size_t columns : {5, 130}) {
    const Matrix x = random_design(120, columns, 1);
    for (const auto& [truth, told] : family_cases()) {
      const Values y = draw_any(truth, x, {0, truth.family == Family::binomial ? 2.5 : 1});
      const Pieces pieces = split_settled(y, settle_law(x, y, told, {.noise = Noise::residual}),
                                          {.fraction = 0.6, .seed = 1});
      EXPECT_EQ(pieces.inference.pilot->basis.empty(), columns > 120);
      for (const char* name : {"lasso", "forward", "top:1"}) {
        const RegressOptions options{.selector = Selector::parse(name), .folds = 5};
        const Regression result = regress(x, pieces, options);
        EXPECT_EQ(std::ranges::count(result.model.columns, 1), 1)
            << name << ' ' << to_string(truth.family) << ' ' << columns;
        EXPECT_GT(result.inference.rows.back().std_error, 0);
        EXPECT_EQ(result.inference.guarantee, Guarantee::asymptotic);
      }
      const Regression look = preview(x, pieces.selection, {.model = Indices{1}});
      EXPECT_GT(look.inference.rows[1].estimate, 0.5);
      EXPECT_TRUE(look.warnings.empty());
    }
  }
}

TEST(ResidualRule, ACoefficientThatRestsOnOneUnitHasNoInterval) {
  Matrix x = random_design(90, 3, 1);
  Indices clusters(90);
  for (std::size_t i = 0; i < 90; ++i) {
    clusters[i] = i / 3;
    x(i, 1) = i == 50 ? 1 : 0;
    x(i, 2) = i < 3 ? 1 : 0;
  }
  const Values y = linear_response(x, {1}, 1);
  const Indices all = {0, 1, 2};
  const Inference rows = infer(x, all, residual_pieces(x, y, Gaussian{}).inference);
  EXPECT_TRUE(std::isnan(rows.rows[2].conf_low) && std::isnan(rows.covariance(1, 2)));
  EXPECT_GT(rows.rows[3].std_error, 0);
  EXPECT_TRUE(has_warning(rows.warnings, "one-unit") && has_warning(rows.warnings, "few-units"));
  const Inference grouped =
      infer(x, all, residual_pieces(x, y, Gaussian{}, {.clusters = clusters}).inference);
  EXPECT_TRUE(std::isnan(grouped.rows[3].conf_low));
  EXPECT_GT(grouped.rows[1].std_error, 0);
}

TEST(ResidualRule, PredictorsThatUseUpTheClustersGetHeldOutResiduals) {
  const Matrix levels = random_design(24, 23, 1);
  Matrix x(240, 23);
  Indices clusters(240);
  for (std::size_t i = 0; i < 240; ++i) {
    clusters[i] = i % 24;
    for (std::size_t j = 0; j < 23; ++j) x(i, j) = levels(i % 24, j);
  }
  const Regression result =
      regress(x, linear_response(x, {2}, 1), Gaussian{}, {.seed = 1, .clusters = clusters});
  EXPECT_GT(result.inference.rows[1].std_error, 0);
  EXPECT_LE(result.inference.rows[1].df, 23);
}

TEST(ResidualRule, KeptColumnsAreFittedToAllRowsOfAWideTable) {
  // A fold that lacks a rare level could not predict it, so held-out residuals would be huge.
  Matrix x(50, 28);
  Indices all(28);
  for (std::size_t j = 0; j < 28; ++j) all[j] = j;
  for (std::size_t i = 0; i < 49; ++i) x(i, i % 28) = 1;
  const Values y = linear_response(x, ramp(28, -30, 30), 1);
  EXPECT_NEAR(estimate_sigma(x, y, {.keep = all}).sigma,
              estimate_sigma(x, y, {SigmaEstimator::full_model}).sigma, 1e-6);
  EXPECT_LT(
      std::ranges::max(residual_pieces(x, y, Gaussian{}, {.keep = all}).inference.pilot->residuals),
      4);
}

TEST(ResidualRule, TheUnitsOfTheResponseAndTheWeightsDoNotMatter) {
  const Matrix x = random_design(100, 4, 1);
  const auto statistic = [&](double unit) {
    Values y = linear_response(x, {1}, 1);
    for (double& value : y) value *= unit;
    return regress(x, y, Gaussian{}, {.seed = 1, .weights = ramp(100, 1 / unit, 5 / unit)})
        .inference.rows[1]
        .statistic;
  };
  for (const double unit : {1e-30, 1e30}) EXPECT_NEAR(statistic(unit), statistic(1), 1e-8);
}

TEST(ResidualRule, WarnsAndRefuses) {
  const Matrix x = random_design(60, 2, 1);
  const Values y = linear_response(x, {1}, 1);
  const auto run = [&](const RegressOptions& options, const Gaussian& law = {}) {
    return regress(x, y, law, options);
  };
  EXPECT_TRUE(run({.seed = 1, .noise = Noise::residual}).warnings.empty());
  EXPECT_TRUE(has_warning(run({.clusters = ragged_clusters(60, 8)}).warnings, "few-clusters"));
  EXPECT_TRUE(has_warning(run({.noise = Noise::residual}, {1.0}).warnings, "sigma-unused"));
  EXPECT_TRUE(has_warning(run({.se = StandardErrors::hc0, .noise = Noise::residual}).warnings,
                          "se-unused"));
  EXPECT_REFUSED(DataError, run({.clusters = Indices(60, 3)}), "the same cluster");
  EXPECT_REFUSED(DataError, run({.clusters = Indices(59)}), "59 labels");
  EXPECT_REFUSED(DataError, run({.weights = ramp(60, -1, 1)}), "row 1");
  EXPECT_REFUSED(InvalidArgument, run({.noise = Noise::model, .weights = 2.0}), "weights need");
  EXPECT_REFUSED(InvalidArgument, run({.noise = Noise::local}), "for trends");
  EXPECT_REFUSED(InvalidArgument, run({.weighted = false, .weights = 2.0}), "with weights");
  EXPECT_REFUSED(DataError, residual_pieces(x, y, Poisson{}), "whole");
  EXPECT_REFUSED(DataError, residual_pieces(x, linear_mean(x, {1}), Gaussian{}), "exactly");
  EXPECT_REFUSED(InvalidArgument, regress(x, split(y, Gaussian{1.0}), {.noise = Noise::residual}),
                 "when the data are split");
  EXPECT_REFUSED(InvalidArgument, trend(ramp(60, 0, 1), residual_pieces(x, y, Gaussian{})),
                 "only regression");
}

TEST(JointCovariance, GivesTheErrorOfASumForEveryKindOfStandardError) {
  // With x1 and x2 - x1 as the predictors, the first coefficient is the sum of the two old ones.
  const Matrix x = random_design(60, 2, 1, 0.6);
  Matrix mixed = x;
  for (std::size_t i = 0; i < 60; ++i) mixed(i, 1) -= x(i, 0);
  const Indices both = {0, 1};
  const Law correlated{.covariance = Covariance::full(autoregressive(ramp(60, 1, 2), 0.5))};
  for (const Law& law : {correlated, Law{.family = Family::poisson}}) {
    const InferencePiece g{draw_any(law, x, {0.5}), law};
    for (const InferenceOptions& options :
         {InferenceOptions{.se = StandardErrors::model, .weighted = false},
          {.se = StandardErrors::model},
          {.se = StandardErrors::hc0},
          {.se = StandardErrors::cr2}}) {
      const Matrix v = infer(x, both, g, options).covariance;
      EXPECT_NEAR(std::sqrt(v(1, 1) + v(1, 2) + v(2, 1) + v(2, 2)),
                  infer(mixed, both, g, options).rows[1].std_error, 1e-9);
    }
  }
}

}  // namespace
}  // namespace fission::test
