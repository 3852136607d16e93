#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "support/optimality.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

const Law poisson_law{.family = Family::poisson};
const Law binary{.family = Family::binomial};

bool has_no_interval(const Coefficient& row) {
  return std::isnan(row.conf_low) && std::isnan(row.conf_high) && std::isnan(row.p_value);
}

/// A normal column, then a dummy for the first `marked` rows.
Matrix with_dummy(std::size_t rows, std::size_t marked) {
  Matrix x = random_design(rows, 2, 1);
  for (std::size_t i = 0; i < rows; ++i) x(i, 1) = i < marked ? 1 : 0;
  return x;
}

TEST(Generalised, CompleteSeparationIsNamed) {
  const Matrix x = random_design(40, 2, 1);
  Values g;
  for (std::size_t i = 0; i < 40; ++i) g.push_back(x(i, 0) + x(i, 1) > 0 ? 1 : 0);
  const Inference result = infer(x, Indices{0, 1}, {g, binary});
  EXPECT_TRUE(has_warning(result.warnings, "separation"));
  for (const Coefficient& row : result.rows)
    EXPECT_TRUE(has_no_interval(row) && std::isnan(row.estimate));
}

TEST(Generalised, ALevelOfZerosLosesOnlyItsOwnInterval) {
  const Matrix x = with_dummy(60, 5);
  for (const Law& law : {poisson_law, binary, Law{.family = Family::negbin, .size = 2.0}}) {
    Values g = draw_response(law, linear_mean(x, {0.5}), 1);
    std::fill_n(g.begin(), 5, 0);
    const Inference result = infer(x, Indices{0, 1}, {g, law});
    ASSERT_EQ(result.warnings.at(0).code, "separation");
    EXPECT_EQ(result.warnings[0].rows, (Indices{0, 1, 2, 3, 4}));
    EXPECT_TRUE(has_no_interval(result.rows[2]));
    const auto others = MatrixView::column_major(x.values().data() + 5, 55, 1);
    const Inference rest = infer(others, Indices{0}, {{g.begin() + 5, g.end()}, law});
    for (std::size_t k = 0; k < 2; ++k)
      EXPECT_NEAR(result.rows[k].conf_low, rest.rows[k].conf_low, 1e-9);
  }
}

TEST(Generalised, AFarOutlierIsNotSeparation) {
  Matrix x = random_design(60, 1, 1);
  Values g = draw_response(binary, linear_mean(x, {1}), 1);
  x(0, 0) = 1e6;
  g[0] = 1;
  const Inference result = infer(x, Indices{0}, {g, binary});
  EXPECT_TRUE(result.warnings.empty());
  // The row is fitted perfectly, so it carries no information.
  const auto others = MatrixView::column_major(&x(1, 0), 59, 1);
  const Inference without = infer(others, Indices{0}, {Values(g.begin() + 1, g.end()), binary});
  EXPECT_NEAR(result.rows[1].estimate, without.rows[1].estimate, 1e-6);
  EXPECT_NEAR(result.rows[1].conf_low, without.rows[1].conf_low, 1e-6);
}

TEST(Generalised, LeverageOneIsNamed) {
  const Matrix x = with_dummy(30, 1);
  const Values g = draw_response(poisson_law, Values(30, 3), 1);
  for (const auto se : {StandardErrors::model, StandardErrors::hc0, StandardErrors::cr2}) {
    const Inference result = infer(x, Indices{0, 1}, {g, poisson_law}, {.se = se});
    ASSERT_EQ(result.warnings.at(0).code, "leverage-one");
    EXPECT_EQ(result.warnings[0].rows, Indices{0});
    EXPECT_FALSE(has_no_interval(result.rows[1]));
    EXPECT_EQ(has_no_interval(result.rows[2]), se != StandardErrors::model);
  }
}

TEST(Generalised, OtherDegenerateFitsAreNamed) {
  const auto check = [](const Values& g, const Law& law, const std::string& code) {
    const Inference result = infer(with_dummy(g.size(), 2), Indices{1}, {g, law});
    EXPECT_TRUE(has_warning(result.warnings, code)) << code;
    EXPECT_TRUE(has_no_interval(result.rows[1])) << code;
  };
  check({0, 0, 3, 9}, {.family = Family::gamma}, "not-converged");
  check({7, 7, 7, 7}, poisson_law, "no-residuals");
  check({0, 0, 1, 2}, {.family = Family::binomial, .trials = Values{0, 0, 5, 5}}, "not-estimable");
}

TEST(Generalised, ARareClassIsNamedAtBothStages) {
  const Matrix x = random_design(100, 3, 1);
  Values y(100);
  y[3] = y[50] = 1;
  EXPECT_REFUSED(DataError, lasso(x, {y, binary}), "too few to cross-validate");
  y[7] = y[8] = 1;
  EXPECT_TRUE(has_warning(lasso(x, {y, binary}).warnings, "rare-class"));
  EXPECT_TRUE(has_warning(infer(x, Indices{0}, {y, binary}).warnings, "rare-class"));
}

TEST(Generalised, FewDoubtfulOutcomesForManyCoefficientsAreNamed) {
  const Matrix x = random_design(1000, 40, 1);
  const Values y = draw_response(binary, Values(1000), 2);
  Indices model(40);
  std::iota(model.begin(), model.end(), 0);
  const auto warns = [&](double fraction, StandardErrors se) {
    const Pieces pieces = split(y, Binomial{}, {.fraction = fraction, .seed = 1});
    return has_warning(infer(x, model, pieces.inference, {.se = se}).warnings,
                       "little-information");
  };
  // The variances add up to about 1000 (1 - fraction) / 4.
  EXPECT_FALSE(warns(0.7, StandardErrors::cr2));
  EXPECT_TRUE(warns(0.9, StandardErrors::cr2));
  EXPECT_FALSE(warns(0.9, StandardErrors::model));
}

TEST(Generalised, MeansOfATrillionWork) {
  const Matrix x = random_design(200, 8, 1);
  for (const double slope : {1e-5, 0.5, 6.0}) {
    Values eta = linear_mean(x, {slope});
    const double top = *std::max_element(eta.begin(), eta.end());
    for (double& value : eta) value += std::log(1e12) - top;
    for (const Indices& keep : {Indices{}, Indices{0}}) {
      const Regression result =
          regress(x, draw_response(poisson_law, eta, 1), Poisson{}, {.seed = 1, .keep = keep});
      EXPECT_TRUE(result.warnings.empty()) << slope << result.warnings[0].message;
      const Coefficient& row = result.inference.rows.at(1);
      EXPECT_LT(row.std_error, 1e-4);
      EXPECT_NEAR(row.estimate, slope, 2 * (row.conf_high - row.estimate));
    }
  }
}

std::vector<Law> laws(std::size_t rows) {
  const Values offset = ramp(rows, -0.5, 1);
  return {{.family = Family::poisson, .offset = offset},
          {.family = Family::binomial, .offset = offset},
          {.family = Family::binomial, .trials = 7.0},
          {.family = Family::negbin, .size = ramp(rows, 0.5, 4), .rule_offset = 1.0},
          {.family = Family::gamma, .shape = 0.5, .offset = offset}};
}

TEST(Generalised, TheLassoMeetsItsOptimalityConditions) {
  for (const auto& [rows, columns] :
       {std::pair<std::size_t, std::size_t>{700, 20}, {40, 30}, {40, 200}}) {
    const Matrix x = random_design(rows, columns, 1, 0.6);
    for (const Law& law : laws(rows)) {
      const Values y = draw_response(law, linear_mean(x, {1, -1, 0.5}), 1);
      const auto fit = cross_validate_lasso(x, y, law, 1, {.keep = {1}, .tolerance = 1e-8});
      EXPECT_TRUE(fit.path.converged) << rows << to_string(law.family);
      EXPECT_LT(worst_violation(x, y, law, fit.path, {1}), 1.01e-8)
          << rows << to_string(law.family);
    }
  }
}

TEST(Generalised, EverySelectorFindsAStrongSignal) {
  const Matrix x = random_design(1000, 12, 1);
  for (const Law& law : laws(1000)) {
    const Values f = draw_response(law, linear_mean(x, {0, 0.9, 0, -0.9}), 1);
    for (const char* name : {"lasso", "forward", "top:2"}) {
      const Indices columns = select(x, {f, law}, {Selector::parse(name)}).columns;
      EXPECT_TRUE(std::count(columns.begin(), columns.end(), 1) +
                      std::count(columns.begin(), columns.end(), 3) ==
                  2);
      EXPECT_LE(columns.size(), 4) << name << to_string(law.family);
    }
  }
}

}  // namespace
}  // namespace fission::test
