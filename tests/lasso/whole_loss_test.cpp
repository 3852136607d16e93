#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "carving/plugin_extents.hpp"
#include "lasso/lasso_driver.hpp"
#include "lasso/lasso_problem.hpp"
#include "numeric/least_squares.hpp"
#include "support/reference.hpp"
#include "support/sparse.hpp"
#include "support/whole_losses.hpp"

namespace fission::test {
namespace {

using LossOf = std::function<std::unique_ptr<detail::Loss>(const Values& latent)>;

std::unique_ptr<detail::Loss> graded_loss(const Values& latent) {
  Indices grades(latent.size());
  for (std::size_t i = 0; i < latent.size(); ++i)
    grades[i] = static_cast<std::size_t>(std::clamp(latent[i] + 2, 0.0, 3.0));
  return ordinal_loss(grades);
}

LassoPath path_of(MatrixView x, const detail::Loss& loss, const LassoOptions& options,
                  detail::Folds folds = {}) {
  const detail::Team team({2});
  return solve_lasso(detail::Standardised(x, Values(x.rows(), 1), team), loss, std::move(folds),
                     options, team);
}

Values vector_of(const Matrix& x, const LassoSolution& solution) {
  Values at(x.rows(), solution.intercept);
  for (std::size_t k = 0; k < solution.columns.size(); ++k)
    detail::add_tilt(at, x.column(solution.columns[k]), solution.coefficients[k]);
  at.insert(at.end(), solution.intercepts.begin(), solution.intercepts.end());
  return at;
}

double deviance_at(const detail::Loss& loss, const Values& at) {
  Values score(at.size());
  return loss.evaluate(at, score);
}

/// The worst breach of the optimality conditions, with slopes from the deviance alone.
double breach_by_differences(const Matrix& x, const detail::Loss& loss,
                             const LassoSolution& solution) {
  const Values at = vector_of(x, solution);
  const detail::Team team({1});
  const detail::Standardised standard(x, Values(x.rows(), 1), team);
  double worst = 0;
  for (std::size_t j = 0; j < x.columns() + loss.intercepts(); ++j) {
    Values direction(at.size());
    for (std::size_t i = 0; i < x.rows() && j < x.columns(); ++i) direction[i] = standard(i, j);
    if (j >= x.columns()) direction[x.rows() + j - x.columns()] = 1;
    Values up = at;
    Values down = at;
    detail::add_tilt(up, direction, 1e-5);
    detail::add_tilt(down, direction, -1e-5);
    const double score =
        (deviance_at(loss, down) - deviance_at(loss, up)) / 4e-5 / static_cast<double>(x.rows());
    const auto place =
        static_cast<std::size_t>(std::ranges::find(solution.columns, j) - solution.columns.begin());
    const double beta = place < solution.columns.size() ? solution.coefficients[place] : 0;
    worst = std::max(worst, detail::violation(beta, score, j < x.columns() ? solution.lambda : 0));
  }
  return worst;
}

TEST(WholeLoss, TheLassoIsOptimalWithNoInterceptAndWithThree) {
  // The wide table takes the route that bounds its scores.
  for (const Matrix& x : {random_design(70, 9, 1, 0.5), random_design(40, 420, 2)}) {
    const Values latent = linear_response(x, {1, 0, -0.7}, 3);
    for (const LossOf& make : {LossOf(risk_set_loss), LossOf(graded_loss)}) {
      const auto loss = make(latent);
      const LassoPath path =
          path_of(x, *loss, {.path_length = 8, .min_ratio = 0.2, .tolerance = 1e-8});
      EXPECT_TRUE(path.converged);
      EXPECT_GT(path.solutions.back().columns.size(), 1);
      EXPECT_EQ(path.solutions.back().intercepts.size(), loss->intercepts());
      for (const std::size_t step : {0U, 3U, 7U})
        EXPECT_LT(breach_by_differences(x, *loss, path.solutions.at(step)), 1e-7);
    }
  }
}

TEST(WholeLoss, SparseColumnsGiveTheDenseOnesFit) {
  Matrix x = random_design(80, 10, 4);
  for (double& value : x.values()) value = value > 0.8 ? value : 0;
  const Values latent = linear_response(x, {1.5, 0, -1}, 5);
  const auto sparse = sparse_from<double>(x, Along::columns);
  for (const LossOf& make : {LossOf(risk_set_loss), LossOf(graded_loss)}) {
    const auto loss = make(latent);
    const LassoPath path =
        path_of(MatrixView::sparse_columns(80, sparse.offsets, sparse.indices, sparse.values),
                *loss, {.lambdas = {0.1, 0.03}, .tolerance = 1e-8});
    EXPECT_TRUE(path.converged);
    EXPECT_LT(breach_by_differences(x, *loss, path.solutions.back()), 1e-7);
  }
}

TEST(WholeLoss, AFoldIsTheFitToItsTrainingRowsAlone) {
  const Matrix x = random_design(60, 6, 6, 0.3);
  const Values latent = linear_response(x, {1, 0, -0.7}, 7);
  const detail::Folds folds = detail::make_folds(60, {}, 8, {.folds = 3});
  const LassoOptions options{.lambdas = {0.2, 0.05}, .tolerance = 1e-9, .held_out_fit = true};
  for (const LossOf& make : {LossOf(risk_set_loss), LossOf(graded_loss)}) {
    const auto loss = make(latent);
    const LassoPath path = path_of(x, *loss, options, folds);
    double held_out = 0;
    for (std::size_t k = 0; k < folds.size(); ++k) {
      Indices rows;
      Values part;
      for (std::size_t i = 0; i < 60; ++i) {
        if (std::ranges::binary_search(folds[k], i)) continue;
        rows.push_back(i);
        part.push_back(latent[i]);
      }
      const Matrix training = detail::take_rows(x, rows);
      const auto own = make(part);
      const LassoSolution alone = path_of(training, *own, options).solutions.back();
      const LassoSolution& found = path.fold_solutions[k].back();
      ASSERT_EQ(found.columns, alone.columns);
      for (std::size_t j = 0; j < alone.columns.size(); ++j)
        EXPECT_NEAR(found.coefficients[j], alone.coefficients[j], 1e-7);
      held_out +=
          deviance_at(*loss, vector_of(x, alone)) - deviance_at(*own, vector_of(training, alone));
    }
    EXPECT_NEAR(path.solutions.back().cv_error, held_out / 60, 1e-6);
  }
}

TEST(WholeLoss, AFamilysLossGivesOnePathByEitherRoute) {
  const Matrix x = random_design(90, 7, 9, 0.4);
  const Values ones(90, 1);
  const detail::Folds folds = detail::make_folds(90, {}, 10, {.folds = 4});
  const LassoOptions options{.keep = {6}, .path_length = 6, .min_ratio = 0.05, .tolerance = 1e-9};
  for (const Family family : all_families()) {
    const Law law{.family = family, .offset = ramp(90, -0.2, 0.2)};
    const Values y = draw_response(law, linear_mean(x, {0.6, 0, -0.5}), 11);
    const auto loss = detail::make_loss(law, y, ones, detail::best_kernels());
    const auto half = [&](std::span<const double> at, const std::vector<bool>& in,
                          std::span<double> score) {
      Indices out;
      for (std::size_t i = 0; i < in.size(); ++i) {
        if (!in[i]) out.push_back(i);
      }
      return loss->without(out)->evaluate(at, score) / 2;
    };
    const LassoPath fast = path_of(x, *loss, options, folds);
    const LassoPath general =
        path_of(x, PlainLoss(half, std::vector<bool>(90, true), loss->start()), options, folds);
    ASSERT_EQ(fast.solutions.size(), general.solutions.size());
    for (std::size_t step = 1; step < fast.solutions.size(); ++step) {
      const LassoSolution& found = general.solutions[step];
      EXPECT_EQ(found.columns, fast.solutions[step].columns) << to_string(family);
      EXPECT_NEAR(found.intercept + found.intercepts.at(0), fast.solutions[step].intercept, 1e-7);
      EXPECT_NEAR(found.cv_error, fast.solutions[step].cv_error, 1e-7);
    }
  }
}

TEST(WholeLoss, CarvingsClosedFormEndsWhereATiltChangesTheModel) {
  const Matrix x = random_design(80, 5, 12, 0.3);
  const Values latent = linear_response(x, {0.8, 0, -0.6}, 13);
  const detail::Team team({1});
  const detail::Standardised design(x, Values(80, 1), team);
  // Like any tilt of these losses, it adds up to 0.
  Matrix direction(80, 1);
  for (std::size_t i = 0; i < 80; ++i) direction(i, 0) = design(i, 2) / 80;
  for (const LossOf& make : {LossOf(risk_set_loss), LossOf(graded_loss)}) {
    const auto loss = make(latent);
    const auto tilted = [&](double shift) {
      Values tilt(80);
      detail::add_tilt(tilt, direction.column(0), shift);
      return loss->tilted(tilt);
    };
    const auto model_at = [&](double shift) {
      const LassoSolution fit =
          path_of(x, *tilted(shift), {.lambdas = {0.08}, .tolerance = 1e-10}).solutions[0];
      return Model{.columns = fit.columns, .plugin = PluginLasso{Values(5, 0.08), fit}};
    };
    // The form is a tangent, so following it is Newton's method for the end.
    double end = 0;
    const Indices chosen = model_at(0).columns;
    const auto first = plugin_extents(design, *loss, model_at(0), direction, team)[0];
    const bool upwards = first.high < -first.low;
    for (int step = 0; step < 12; ++step) {
      const auto extent = plugin_extents(design, *tilted(end), model_at(end), direction, team)[0];
      end += (upwards ? extent.high : extent.low) / 2;
    }
    EXPECT_EQ(model_at(end * 0.99).columns, chosen);
    EXPECT_NE(model_at(end * 1.01).columns, chosen);
  }
}

}  // namespace
}  // namespace fission::test
