#include "carving/carve.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "carving/carved_interval.hpp"
#include "carving/carving_lines.hpp"
#include "carving/plugin_extents.hpp"
#include "lasso/lasso_driver.hpp"
#include "select_predictors/plugin_lasso.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

RegressOptions carving_by(const char* selector, std::uint64_t seed = 1, double fraction = 0.5) {
  return {.fraction = fraction, .seed = seed, .selector = Selector::parse(selector), .carve = true};
}

double ci_length(const Coefficient& row) { return row.conf_high - row.conf_low; }

/// Each of the lasso's columns, negated if its coefficient is negative.
std::vector<double> signed_support(const Model& model, const Indices& keep) {
  const LassoSolution& fit = model.plugin.value().solution;
  std::vector<double> support;
  for (std::size_t k = 0; k < fit.columns.size(); ++k) {
    if (std::ranges::count(keep, fit.columns[k]) == 0)
      support.push_back(
          std::copysign(1 + static_cast<double>(fit.columns[k]), fit.coefficients[k]));
  }
  return support;
}

std::vector<detail::Extent> extents_of(const detail::Standardised& x, const SelectionPiece& piece,
                                       const Model& model, const Matrix& directions) {
  const detail::Team team({1});
  return plugin_extents(x, *detail::make_loss(piece.law, piece.values, x.weights(), team.kernels()),
                        model, directions, team);
}

TEST(Carve, TheClosedFormEndsWhereTheLassoChangesAndAgreesWithTheLattice) {
  const Matrix x = random_design(60, 12, 1, 0.6);
  const Values y = linear_response(x, {1, 0, 0, -0.8, 0, 0.5, 0.4}, 2);
  const Values sigma = ramp(60, 0.5, 1.5);
  int ends = 0;
  for (const Gaussian& law : {Gaussian{1.0}, {sigma}, {{}, autoregressive(sigma, 0.5)}}) {
    for (const bool weighted : {true, false}) {
      RegressOptions options = carving_by("lasso-plugin", 3, 0.7);
      options.keep = {7};
      options.weighted = weighted;
      const Regression carved = regress(x, y, law, options);
      EXPECT_TRUE(carved.carving.value().closed_form);
      EXPECT_EQ(carved.inference.guarantee, Guarantee::exact);

      const Pieces pieces = split(y, law, {0.7, 3});
      const SelectionOptions selection{options.selector, options.keep, weighted};
      const Inference plain =
          infer(x, carved.model.columns, pieces.inference, {.weighted = weighted});
      detail::PreparedDesign prepared(x, {1});
      const auto lines = detail::gaussian_lines(x, pieces, plain);
      const auto extents = extents_of(
          checked_design(prepared, pieces.selection.values, pieces.selection.law, {}, weighted),
          pieces.selection, carved.model, lines.directions);
      const ReferenceFit whole = least_squares(
          x, plain.columns, y,
          law.sigma.shared() ? Matrix() : autoregressive(sigma, law.sigma.empty() ? 0.5 : 0),
          plain.weighted);
      for (std::size_t k = 0; k < extents.size(); ++k) {
        const auto same = [&](double shift) {
          SelectionPiece moved = pieces.selection;
          for (std::size_t i = 0; i < 60; ++i) moved.values[i] += shift * lines.directions(i, k);
          return signed_support(select(x, moved, selection), {7}) ==
                 signed_support(carved.model, {7});
        };
        for (const double end : {extents[k].low, extents[k].high}) {
          if (std::abs(end) > 1e3) continue;
          ++ends;
          EXPECT_TRUE(same(end * (1 - 1e-4)));
          EXPECT_FALSE(same(end * (1 + 1e-4)));
        }
        if (k != 1) continue;
        const double error = whole.std_errors[k];
        const auto walked = detail::lattice_interval({whole.coefficients[k], error, 0.7},
                                                     0.3 * lines.gaps[k], same, 0.1);
        EXPECT_NEAR(walked.conf_low, carved.inference.rows[k].conf_low, 0.1 * error);
        EXPECT_NEAR(walked.conf_high, carved.inference.rows[k].conf_high, 0.1 * error);
      }
    }
  }
  EXPECT_GT(ends, 40);
}

TEST(Carve, IsNeverLongerThanPlainAndForAStrongEffectIsAsShortAsTheWholeData) {
  const Matrix x = random_design(200, 10, 4);
  for (const char* selector : {"lasso-plugin", "lasso", "forward", "top:2"}) {
    Values ratios;
    for (std::uint64_t seed = 0; seed < 15; ++seed) {
      const Values y = linear_response(x, {1, 0.15}, seed);
      RegressOptions options = carving_by(selector, seed);
      const Inference carved = regress(x, y, Gaussian{1.0}, options).inference;
      options.carve = false;
      const Inference plain = regress(x, y, Gaussian{1.0}, options).inference;
      ASSERT_EQ(carved.columns, plain.columns);
      for (std::size_t k = 0; k < plain.rows.size(); ++k)
        EXPECT_LE(ci_length(carved.rows[k]), ci_length(plain.rows[k]) * (1 + 1e-8));
      ratios.push_back(carved.rows[1].std_error / least_squares(x, plain.columns, y).std_errors[1]);
    }
    std::ranges::sort(ratios);
    EXPECT_NEAR(ratios[7], 1, 0.05) << selector;
  }
}

TEST(Carve, DoesNotDependOnUnitsOriginsOrThreads) {
  const Matrix x = random_design(400, 30, 5, 0.5);
  const Values y = linear_response(x, {0.3, 0, -0.25, 0, 0.2}, 6);
  for (const char* selector : {"lasso-plugin", "lasso-min", "forward"}) {
    RegressOptions options = carving_by(selector);
    options.execution.threads = 1;
    const Inference base = regress(x, y, Gaussian{1.0}, options).inference;
    options.execution.threads = 3;
    for (const auto& [unit, origin] : {std::pair(1.0, 0.0), {1e-8, 0.0}, {1e8, 0.0}, {1.0, 1e7}}) {
      Values other = y;
      for (double& value : other) value = value * unit + origin;
      const Inference found = regress(x, other, Gaussian{unit}, options).inference;
      ASSERT_EQ(found.columns, base.columns);
      const double allowed = unit == 1 && origin == 0 ? 0 : 1e-7;
      for (std::size_t k = 1; k < base.rows.size(); ++k) {
        EXPECT_NEAR(found.rows[k].conf_low / unit, base.rows[k].conf_low, allowed);
        EXPECT_NEAR(found.rows[k].statistic, base.rows[k].statistic, 100 * allowed);
      }
    }
  }
}

TEST(Carve, AnOverwhelmingEffectGetsTheWholeDatasInterval) {
  Matrix x = random_design(50, 4, 7);
  for (std::size_t i = 0; i < 50; ++i) x(i, 3) = -2 * x(i, 0);
  const Values y = linear_response(x, {1e6}, 8);
  const Inference found = regress(x, y, Gaussian{1.0}, carving_by("lasso-plugin")).inference;
  const ReferenceFit whole = least_squares(x, found.columns, y);
  EXPECT_NEAR(found.rows[1].estimate, whole.coefficients[1], 1e-6);
  EXPECT_NEAR(found.rows[1].std_error, whole.std_errors[1], 1e-6);
  EXPECT_EQ(found.rows[1].p_value, 0);
}

TEST(Carve, OtherFamiliesTakeTheResidualRuleAndTheirClosedFormIsRightToFirstOrder) {
  const Matrix x = random_design(600, 8, 13, 0.4);
  const Values eta = linear_mean(x, {0.4, 0, -0.3});
  for (const auto& setting : {std::pair(Family::poisson, ResponseLaw(Poisson{})),
                              {Family::binomial, Binomial{}},
                              {Family::negbin, NegativeBinomial{1.0}},
                              {Family::gamma, Gamma{}}}) {
    const Family family = setting.first;
    const ResponseLaw& law = setting.second;
    const Values y = draw_response({.family = family}, eta, 14);
    RegressOptions options = carving_by("lasso-plugin");
    const Regression carved = regress(x, y, law, options);
    EXPECT_EQ(carved.nuisance.noise, Noise::residual);
    EXPECT_EQ(carved.inference.guarantee, Guarantee::asymptotic);
    options.carve = false;
    options.noise = Noise::residual;
    const Inference plain = regress(x, y, law, options).inference;
    ASSERT_EQ(plain.columns, carved.inference.columns);
    for (std::size_t k = 0; k < plain.rows.size(); ++k) {
      EXPECT_LT(ci_length(carved.inference.rows[k]), ci_length(plain.rows[k]));
      EXPECT_EQ(carved.carving.value().plain.rows[k].conf_low, plain.rows[k].conf_low);
    }

    const Pieces pieces =
        split_settled(y, settle_law(x, y, law, {.seed = 1, .noise = Noise::residual}), {0.5, 1});

    const detail::Team team({1});
    const auto lines = detail::residual_lines(x, pieces, plain);
    const auto moved_by = [&](double shift) {
      SelectionPiece moved = pieces.selection;
      for (std::size_t i = 0; i < y.size(); ++i) moved.values[i] += shift * lines.directions(i, 1);
      return moved;
    };
    // The closed form is a tangent at fixed penalties, so it is judged close to the true end.
    const detail::Standardised design(x, Values(y.size(), 1), team);
    const auto model_at = [&](double shift) {
      const std::vector<double>& penalties = carved.model.plugin.value().penalties;
      auto fit = detail::solve_at_plugin_penalty(design, moved_by(shift), {penalties}, 1, 1, team);
      fit.penalties = penalties;
      return Model{.columns = fit.solution.columns, .plugin = fit};
    };
    double inside = 0;
    double outside = -20;
    while (inside - outside > 1e-6) {
      const double middle = (inside + outside) / 2;
      const bool same = signed_support(model_at(middle), {}) == signed_support(carved.model, {});
      (same ? inside : outside) = middle;
    }
    const double distance = 0.01;
    const auto extents = extents_of(design, moved_by(inside + distance),
                                    model_at(inside + distance), lines.directions);
    EXPECT_NEAR(-extents[1].low / distance, 1, distance) << to_string(family);
    options.carve = true;
    options.noise = Noise::model;
    EXPECT_REFUSED(InvalidArgument, regress(x, y, law, options), "from the residuals");
  }
}

TEST(Carve, RunsOnesOwnSelectorOnTheCallingThread) {
  const Matrix x = random_design(3000, 20, 9);
  const Values y = linear_response(x, {0.08, -0.06}, 10);
  RegressOptions options = carving_by("top:2");
  options.execution.threads = 3;
  const Regression built_in = regress(x, y, Gaussian{1.0}, options);
  std::size_t calls = 0;
  Values progress;
  options.execution.progress = [&](std::string_view, double share) { progress.push_back(share); };
  options.choose = [&, caller = std::this_thread::get_id()](const SelectionPiece& piece) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    ++calls;
    const Indices columns = select(x, piece, {Selector::parse("top:2")}).columns;
    return Indices(columns.rbegin(), columns.rend());
  };
  const Regression own = regress(x, y, Gaussian{1.0}, options);
  for (std::size_t k = 0; k < 3; ++k)
    EXPECT_EQ(own.inference.rows[k].conf_low, built_in.inference.rows[k].conf_low);
  EXPECT_EQ(calls, own.carving.value().runs + 3);
  EXPECT_EQ(progress, (Values{0, 1.0 / 3, 2.0 / 3, 1}));
  options.execution.should_stop = [&, limit = calls + 5] { return calls > limit; };
  EXPECT_THROW(regress(x, y, Gaussian{1.0}, options), Cancelled);
}

TEST(Carve, RefusesAChoiceThatCannotBeReplayed) {
  const Matrix x = random_design(40, 5, 11);
  const Values y = linear_response(x, {1}, 12);
  RegressOptions options = carving_by("lasso-plugin");
  const Pieces pieces = split(y, Gaussian{1.0}, {.seed = 1});
  EXPECT_REFUSED(InvalidArgument, regress(x, pieces, options), "already split");
  EXPECT_REFUSED(InvalidArgument, preview(x, pieces.selection, options), "already split");
  options.model = Indices{0};
  EXPECT_REFUSED(InvalidArgument, regress(x, y, Gaussian{1.0}, options), "cannot replay");
  options.model.reset();
  options.se = StandardErrors::hc0;
  EXPECT_REFUSED(InvalidArgument, regress(x, y, Gaussian{1.0}, options), "sandwich");
  options.se.reset();
  for (const std::size_t steady : {1U, 5U}) {
    std::size_t calls = 0;
    options.choose = [&](const SelectionPiece&) { return Indices{calls++ < steady ? 0U : 1U}; };
    EXPECT_REFUSED(InvalidArgument, regress(x, y, Gaussian{1.0}, options), "two models");
  }
}

}  // namespace
}  // namespace fission::test
