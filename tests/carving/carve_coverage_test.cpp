#include <gtest/gtest.h>

#include <cmath>
#include <iostream>

#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

struct CarvedStudy {
  const char* selector = "lasso-plugin";
  Matrix x{};
  Values mean{};
  Matrix covariance{};  ///< The identity when empty.
  std::uint64_t trials = 1000;
};

/// The miss rate of 80% intervals at a fraction of 0.8, over the trials that selected something.
/// `replay` may change how the choice from a response is replayed.
template <class Replay>
Average carved_misses(const CarvedStudy& study, Replay replay) {
  const bool plain = study.covariance.empty();
  const Covariance noise = plain ? Covariance() : Covariance::full(study.covariance);
  const Gaussian law = plain ? Gaussian{1.0} : Gaussian{.covariance = study.covariance};
  Average misses;
  for (std::uint64_t seed = 0; seed < study.trials; ++seed) {
    Values y = normals(study.mean.size(), seed);
    noise.colour(y);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] += study.mean[i];
    RegressOptions options{.fraction = 0.8,
                           .level = 0.8,
                           .seed = seed,
                           .selector = Selector::parse(study.selector),
                           .folds = 3,
                           .execution = {1}};
    const Model model = regress(study.x, y, law, options).model;
    if (model.columns.empty()) continue;
    replay(model, options);
    options.carve = true;
    const Inference found = regress(study.x, y, law, options).inference;
    const auto target = least_squares(study.x, found.columns, study.mean, study.covariance, !plain);
    misses.add(miss_rate(found, target.coefficients));
  }
  std::cout << study.selector << ": " << misses.mean() << " (" << misses.std_error() << ")\n";
  return misses;
}

Average carved_misses(const CarvedStudy& study) {
  return carved_misses(study, [](const Model&, RegressOptions&) {});
}

/// Pretends that the model was fixed in advance, which is the whole data's ordinary interval.
void forget_the_selection(const Model& model, RegressOptions& options) {
  options.choose = [columns = model.columns](const SelectionPiece&) { return columns; };
}

TEST(CarvedCoverage, HoldsForARightModelAWrongOneAndPureNoise) {
  const Matrix x = random_design(30, 8, 1, 0.5);
  const Values right = linear_mean(x, {0.4, 0, -0.3});
  // Weak effects, as in the right model, so that selection matters.
  Values wrong(30);
  for (std::size_t i = 0; i < 30; ++i)
    wrong[i] = 0.4 * std::sin(2 * x(i, 0)) + 0.3 * std::abs(x(i, 2));
  for (const Values& mean : {right, wrong, Values(30)}) {
    for (const char* selector : {"lasso-plugin", "top:2"})
      EXPECT_TRUE(carved_misses({selector, x, mean}).agrees_with(0.2));
    const CarvedStudy control{.x = x, .mean = mean, .trials = 700};
    EXPECT_GT(carved_misses(control, forget_the_selection).excess(0.2), allowed_errors);
  }
}

TEST(CarvedCoverage, HoldsForCorrelatedNoiseAndWideTables) {
  const Matrix x = random_design(25, 40, 2, 0.3);
  const CarvedStudy study{.x = x,
                          .mean = linear_mean(x, {0.6}),
                          .covariance = autoregressive(ramp(25, 0.5, 2), 0.6),
                          .trials = 1000};
  EXPECT_TRUE(carved_misses(study).agrees_with(0.2));
  EXPECT_GT(carved_misses(study, forget_the_selection).excess(0.2), allowed_errors);
}

TEST(CarvedCoverage, CrossValidationMustBeReplayedNotTakenAsFixed) {
  const CarvedStudy study{"lasso-min", random_design(24, 3, 3), Values(24), {}, 1800};
  EXPECT_TRUE(carved_misses(study).agrees_with(0.2));
  const auto fix_the_penalty = [&](const Model& model, RegressOptions& options) {
    options.choose = [&, lambda = model.lambda.value()](const SelectionPiece& piece) {
      return lasso_path(study.x, piece.values, piece.law, {.lambdas = {lambda}, .execution = {1}})
          .solutions[0]
          .columns;
    };
  };
  EXPECT_GT(carved_misses(study, fix_the_penalty).excess(0.2), allowed_errors);
}

/// Of 90% intervals from the plug-in lasso, where the variances differ or rows are clustered.
Average residual_carved_misses(Family family, std::size_t cluster_size, Noise noise) {
  const std::size_t n = 300;
  const Matrix x = random_design(n, 6, 4, 0.3);
  const Values eta = linear_mean(x, {0.25, 0, -0.15});
  const Law law{.family = family};
  Values mean(n);
  for (std::size_t i = 0; i < n; ++i) mean[i] = moments(law, i, eta[i]).mean;
  RegressOptions options{.level = 0.9,
                         .selector = default_selector(true),
                         .execution = {1},
                         .noise = noise,
                         .carve = true};
  for (std::size_t i = 0; cluster_size > 1 && noise != Noise::model && i < n; ++i)
    options.clusters.push_back(i / cluster_size);
  Average misses;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    options.seed = seed;
    Values y = normals(n, 1000 + seed);
    if (family == Family::gaussian) {
      const Values slopes = normals(n, 5000 + seed);
      for (std::size_t i = 0; i < n; ++i)
        y[i] = mean[i] + y[i] + x(i, 0) * slopes[i / cluster_size];
    } else {
      y = draw_response({.family = family == Family::poisson ? Family::negbin : family}, eta, seed);
    }
    ResponseLaw stated = Gaussian{};
    if (family == Family::poisson) stated = Poisson{};
    if (family == Family::binomial) stated = Binomial{};
    const Inference found = regress(x, y, stated, options).inference;
    if (!found.columns.empty())
      misses.add(miss_rate(found, family == Family::gaussian
                                      ? least_squares(x, found.columns, mean).coefficients
                                      : scoring_fit(x, found.columns, mean, law)));
  }
  std::cout << to_string(family) << ": " << misses.mean() << " (" << misses.std_error() << ")\n";
  return misses;
}

TEST(CarvedCoverage, HoldsUnderTheResidualRule) {
  for (const std::size_t cluster_size : {1U, 5U}) {
    EXPECT_TRUE(
        residual_carved_misses(Family::gaussian, cluster_size, Noise::residual).agrees_with(0.1));
    EXPECT_GT(residual_carved_misses(Family::gaussian, cluster_size, Noise::model).excess(0.1),
              allowed_errors);
  }
  for (const Family family : {Family::poisson, Family::binomial})
    EXPECT_TRUE(residual_carved_misses(family, 1, Noise::automatic).agrees_with(0.1));
}

struct CarvedFamily {
  Law truth;
  ResponseLaw told;
  double effect;  ///< About two standard errors, so that selection matters.
};

std::ostream& operator<<(std::ostream& out, const CarvedFamily& study) {
  return out << to_string(study.truth.family);
}

class CarvedFamilyCoverage : public testing::TestWithParam<CarvedFamily> {};

// The closed form is only a tangent for these families, and the penalties move with f.
TEST_P(CarvedFamilyCoverage, ThePlugInLassosClosedFormHolds) {
  const auto& [truth, told, effect] = GetParam();
  const Matrix x = random_design(300, 10, 4, 0.3);
  const Values eta = linear_mean(x, {effect, 0, -effect / 2});
  Values mean(x.rows());
  for (std::size_t i = 0; i < mean.size(); ++i) mean[i] = moments(truth, i, eta[i]).mean;
  Average carved;
  Average forgetful;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const Values y = draw_response(truth, eta, seed);
    RegressOptions options{.fraction = 0.8,
                           .level = 0.8,
                           .seed = seed,
                           .selector = default_selector(true),
                           .execution = {1},
                           .carve = true};
    const Regression result = regress(x, y, told, options);
    if (result.model.columns.empty()) continue;
    ASSERT_TRUE(result.carving.value().closed_form);
    // An estimated size weights the rows of the projection.
    Law fitted = truth;
    fitted.size = result.nuisance.size.value_or(1);
    const Values target = scoring_fit(x, result.model.columns, mean, fitted);
    carved.add(miss_rate(result.inference, target));
    if (seed >= 500) continue;
    forget_the_selection(result.model, options);
    forgetful.add(miss_rate(regress(x, y, told, options).inference, target));
  }
  std::cout << carved.mean() << " (" << carved.std_error() << "), forgetting the selection "
            << forgetful.mean() << '\n';
  EXPECT_TRUE(carved.agrees_with(0.2));
  EXPECT_TRUE(carved.tells_apart(forgetful, 0.2));
  EXPECT_GT(forgetful.excess(0.2), allowed_errors);
}

INSTANTIATE_TEST_SUITE_P(
    Families, CarvedFamilyCoverage,
    testing::Values(CarvedFamily{{.family = Family::poisson}, Poisson{}, 0.12},
                    CarvedFamily{{.family = Family::binomial}, Binomial{}, 0.24},
                    CarvedFamily{{.family = Family::negbin}, NegativeBinomial{}, 0.17},
                    CarvedFamily{{.family = Family::gamma}, Gamma{}, 0.12}),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace fission::test
