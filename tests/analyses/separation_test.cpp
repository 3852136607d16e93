#include <gtest/gtest.h>

#include <cmath>

#include "support/factors.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

/// A number and a factor whose level 0 has the first `rare` rows.
TermTable sites(std::size_t rare, std::size_t baseline) {
  Indices levels(200);
  for (std::size_t i = rare; i < 200; ++i) levels[i] = 1 + i % 2;
  TermTable table(200);
  table.add_numbers("x", random_design(200, 1, 1));
  table.add_factor("site", levels, baseline);
  return table;
}

Values outcomes_without_events_in_level_0(Family family) {
  Values y = draw_response({.family = family}, Values(200, 0.5), 2);
  std::fill_n(y.begin(), 5, 0.0);
  return y;
}

TEST(Separation, TheLassoConvergesWhenAKeptBaselineHasNoEvents) {
  for (const Family family : {Family::poisson, Family::binomial, Family::negbin}) {
    const Values y = outcomes_without_events_in_level_0(family);
    const auto path = [&](std::size_t baseline) {
      return lasso_path(sites(5, baseline).x(), y, {.family = family},
                        {.keep = {1, 2}, .path_length = 5, .tolerance = 1e-11});
    };
    const LassoPath first = path(0);
    EXPECT_TRUE(first.converged) << to_string(family);
    EXPECT_NEAR(first.solutions.at(3).coefficients[0], path(1).solutions.at(3).coefficients[0],
                1e-7);
  }
}

void expect_same_predictions(std::size_t rare, const Values& y, const ResponseLaw& law,
                             RegressOptions options) {
  options.keep = {0, 1, 2};
  const auto predictions = [&](std::size_t baseline) {
    const Matrix x = sites(rare, baseline).x();
    return predict(joint_fit(regress(x, y, law, options)), x);
  };
  const Predictions found = predictions(0);
  const Predictions expected = predictions(2);
  for (std::size_t i = rare; i < 200; ++i) {
    EXPECT_NEAR(found.estimate[i], expected.estimate[i], 1e-7);
    EXPECT_NEAR(found.std_error[i], expected.std_error[i], 1e-7);
    EXPECT_NEAR(found.conf_low[i], expected.conf_low[i], 0.05 * found.std_error[i]);
  }
  EXPECT_TRUE(std::isnan(found.conf_low[0]));
  ASSERT_TRUE(has_warning(found.warnings, "no-interval"));
  EXPECT_EQ(found.warnings[0].rows.size(), rare);
}

TEST(Separation, OtherLevelsKeepTheirPredictionsWhenTheBaselineHasNoEvents) {
  const Values counts = outcomes_without_events_in_level_0(Family::poisson);
  expect_same_predictions(5, counts, Poisson{}, {.seed = 1});
  expect_same_predictions(5, counts, Poisson{}, {.seed = 1, .se = StandardErrors::model});
  expect_same_predictions(5, outcomes_without_events_in_level_0(Family::binomial), Binomial{},
                          {.seed = 1, .selector = default_selector(true), .carve = true});
}

TEST(Separation, OrWhenItHasOneRow) {
  expect_same_predictions(1, normals(200, 3), Gaussian{1.0},
                          {.seed = 1, .se = StandardErrors::cr2});
  expect_same_predictions(1, normals(200, 3), Gaussian{}, {.seed = 1, .noise = Noise::residual});
}

TEST(Predictions, DoNotDependOnHowFarAPredictorIsFromZero) {
  const Matrix x = random_design(80, 2, 4);
  Matrix far = x;
  for (double& value : far.column(0)) value += 1e8;
  for (const Family family : all_families()) {
    const Values y = draw_response({.family = family}, linear_mean(x, {0.4, -0.3}), 5);
    const auto predictions = [&](const Matrix& columns) {
      return predict(
          joint_fit(regress(columns, y, response_law({family, 1.0}), {.seed = 1, .keep = {0, 1}})),
          columns);
    };
    const Predictions found = predictions(far);
    const Predictions expected = predictions(x);
    EXPECT_TRUE(found.warnings.empty());
    for (std::size_t i = 0; i < 80; ++i) {
      EXPECT_NEAR(found.std_error[i], expected.std_error[i], 1e-6);
      EXPECT_NEAR(found.link_low[i], expected.link_low[i], 0.02 * expected.std_error[i]);
    }
  }
}

TEST(Predictions, NorOnHowFarItIsInAnInteraction) {
  const Indices levels = random_levels(120, 3, 8);
  const auto table_at = [&](double origin) {
    Matrix time = random_design(120, 1, 9);
    for (double& value : time.values()) value += origin;
    TermTable table(120);
    table.add_numbers("time", time);
    table.add_interaction(0, table.add_factor("site", levels));
    return table.x();
  };
  for (const Family family : {Family::gaussian, Family::poisson}) {
    const Values y = draw_response({.family = family}, Values(120, 1), 10);
    const auto predictions = [&](const Matrix& x) {
      return predict(joint_fit(regress(x, y, response_law({family, 1.0}),
                                       {.seed = 1, .keep = {0, 1, 2, 3, 4}})),
                     x);
    };
    const Predictions found = predictions(table_at(1e6));
    const Predictions expected = predictions(table_at(0));
    for (std::size_t i = 0; i < 120; ++i)
      EXPECT_NEAR(found.std_error[i], expected.std_error[i], 1e-7 * expected.std_error[i]);
  }
}

TEST(Separation, ASeparablePilotIsNotedAndIgnoresTheBaselineOfWholeTerms) {
  const Matrix numbers = random_design(40, 4, 6);
  const Indices levels = random_levels(40, 4, 7);
  Values y(40);
  for (std::size_t i = 0; i < 40; ++i)
    y[i] = numbers(i, 0) + numbers(i, 1) + (levels[i] == 3 ? 1 : -1) > 0 ? 1 : 0;
  const auto fit = [&](std::size_t baseline, const Indices& keep) {
    TermTable table(40);
    for (std::size_t j = 0; j < 4; ++j)
      table.add_numbers("x" + std::to_string(j),
                        Matrix(MatrixView::column_major(numbers.column(j).data(), 40, 1)));
    table.add_factor("site", levels, baseline);
    return regress(table.x(), y, Binomial{},
                   {.seed = 1,
                    .selector = {Selector::Method::top, 1, 1, true},
                    .keep = keep,
                    .noise = Noise::residual,
                    .terms = table.terms()});
  };
  for (const Indices& keep : {Indices{}, {0}}) {
    const Regression first = fit(0, keep);
    const Regression other = fit(3, keep);
    EXPECT_TRUE(has_warning(first.warnings, "separable-pilot"));
    ASSERT_LT(first.model.columns.at(0), 4);
    EXPECT_NEAR(first.inference.rows[1].conf_low, other.inference.rows[1].conf_low, 1e-3);
  }
  // The note's remedy.
  EXPECT_FALSE(
      has_warning(regress(numbers, y, Binomial{}, {.seed = 1, .noise = Noise::residual}).warnings,
                  "separable-pilot"));
}

}  // namespace
}  // namespace fission::test
