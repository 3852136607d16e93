#include "select_predictors/score_screen.hpp"

#include "design/model_matrix.hpp"
#include "families/glm_fit.hpp"
#include "families/law.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

Linearisation linearise_gaussian(const Standardised& x, const SelectionPiece& piece) {
  Linearisation result{.roots = {}, .residuals = {}, .variance = 0};
  for (std::size_t i = 0; i < x.rows(); ++i) {
    const double root = std::sqrt(x.weights()[i]);
    const double sigma = root * piece.law.covariance.sigma(i);
    result.roots.push_back(root);
    result.residuals.push_back(root * (piece.values[i] - piece.law.total_offset(i)));
    result.variance += sigma * sigma / static_cast<double>(x.rows());
  }
  return result;
}

}  // namespace

Linearisation linearise(const Standardised& x, const SelectionPiece& piece,
                        std::span<const std::size_t> model, const Team& team) {
  if (traits(piece.law.family).least_squares) return linearise_gaussian(x, piece);
  const std::vector<std::size_t> rows = informative_rows(piece.law, x.rows());
  const auto likelihood = make_likelihood(piece.law, piece.values, {}, rows, team.kernels());
  const Matrix all = take_rows(model_matrix(x.original(), model).values, rows);
  const GlmFit fit = fit_glm(take_columns(all, independent_columns(all)), *likelihood);
  Linearisation result{std::vector<double>(x.rows()), std::vector<double>(x.rows())};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    result.roots[rows[i]] = fit.roots[i];
    result.residuals[rows[i]] = fit.pearson[i];
  }
  return result;
}

double surprise(double statistic, std::size_t df) {
  const double shape = static_cast<double>(df) / 2;
  const double x = statistic / 2;
  const Tails tails = gamma_tails(shape, x);
  if (tails.upper > 1e-250)
    return tails.lower < 0.5 ? -std::log1p(-tails.lower) : -std::log(tails.upper);
  return x - shape * std::log(x) + log_gamma(shape) + std::log(x + 1 - shape);
}

}  // namespace fission::detail
