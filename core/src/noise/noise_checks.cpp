#include "noise/noise_checks.hpp"

#include <algorithm>
#include <cmath>

#include "families/law.hpp"
#include "fission/text.hpp"
#include "lasso/lasso_driver.hpp"
#include "noise/flexible_fit.hpp"
#include "noise/pearson_fit.hpp"
#include "noise/unequal_variance.hpp"
#include "numeric/bisection.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

using detail::harmful_ratio;
using detail::message;
using detail::PearsonFit;

/// The share of ideal tables that may get a warning by chance.
constexpr double chance_of_warning = 1e-3;

struct WholeData {
  std::vector<double> values;
  Law law;
};

/// Undoes the split, for the rules whose law the data can contradict.
std::optional<WholeData> whole_data(const Pieces& pieces) {
  const Law& f = pieces.selection.law;
  const Law& g = pieces.inference.law;
  if (f.noise != Noise::model || f.covariance.correlated() || pieces.rule == "bernoulli") return {};
  WholeData whole{pieces.selection.values, f};
  whole.law.rule_offset = 0.0;
  const bool gaussian = traits(f.family).least_squares;
  const double share =
      gaussian ? 1 / (1 + std::pow(f.covariance.sigma(0) / g.covariance.sigma(0), 2)) : 1;
  for (std::size_t i = 0; i < whole.values.size(); ++i) {
    const double rest = pieces.inference.values[i];
    whole.values[i] += gaussian ? (1 - share) * (rest - whole.values[i]) : rest;
  }
  const double growth = std::exp(-f.rule_offset[0]);
  whole.law.covariance = f.covariance.scaled(share);
  whole.law.size = f.size.map([&](double size) { return size * growth; });
  whole.law.shape = f.shape.map([&](double shape) { return shape * growth; });
  return whole;
}

/// Pearson's statistic over its degrees of freedom, if it is clearly and harmfully above 1.
std::optional<double> excess_dispersion(const PearsonFit& fit, bool gaussian) {
  const double dispersion = std::pow(detail::norm(fit.residuals), 2) / fit.df;
  if (!(dispersion > harmful_ratio)) return {};
  // Outside the Gaussian family, small means give the squares a longer tail.
  double spread = 0;
  for (const double residual : fit.residuals) spread += std::pow(residual, 4) / fit.df;
  spread = gaussian ? 2 : std::max(2.0, spread / (dispersion * dispersion) - 1);
  const double shape = fit.df / spread;
  if (!(detail::gamma_tails(shape, shape * dispersion).upper < chance_of_warning / 4)) return {};
  return dispersion;
}

std::optional<Warning> contradiction(MatrixView x, const PearsonFit& fit, const WholeData& whole,
                                     const std::vector<std::string>& names,
                                     const detail::Team& team) {
  if (fit.df < 1) return {};
  const Family family = whole.law.family;
  const bool gaussian = traits(family).least_squares;
  const char* remedy = "The intervals may then be too short. Use --noise=residual.";
  if (const auto excess = excess_dispersion(fit, gaussian); excess && !whole.law.estimated) {
    const std::string times = text::rounded(*excess, 2);
    if (gaussian) {
      return Warning{"sigma-too-low",
                     message("The residuals' variance is ", times,
                             " times what the given sigma allows. Unless the true mean is far "
                             "from linear in the predictors, sigma is too low. ",
                             remedy)};
    }
    return Warning{"overdispersion",
                   message("The data are overdispersed: their variance is ", times,
                           " times what the ", to_string(family), " law allows. ", remedy)};
  }
  // The squares of counts have tails too long for the test of a pattern.
  if (!gaussian) return {};
  const auto found = find_unequal_variance(x, fit.residuals, fit.weights, chance_of_warning, team);
  if (!found) return {};
  return Warning{"unequal-variances", message("Against the assumed law, ",
                                              describe(*found, names, x.columns()), ". ", remedy)};
}

/// Poisson counts have a test of their own, which also serves in a wide table.
bool has_own_test(const Law& law) { return law.family == Family::poisson; }

std::optional<Warning> test_poisson_dispersion(detail::PreparedDesign& design,
                                               const SelectionPiece& piece) {
  if (piece.law.noise != Noise::model || piece.values.size() < 3) return {};
  // Held-out residuals hold the fit's own error, which would pass for overdispersion.
  const detail::FittedMeans means(design, piece.values, piece.law, {piece.tuning_seed, {}, false});
  // (y - mean)^2 - y has mean 0 and variance 2 mean^2, so this score test (Dean and Lawless, 1989)
  // stays calm where small means make Pearson's statistic erratic.
  double score = 0;
  double variance = 0;
  const double inflation = static_cast<double>(piece.values.size()) / means.df;
  for (std::size_t i = 0; i < piece.values.size(); ++i) {
    const double mean = means.values[i];
    const double weight = 1 / (1 + mean);
    score += weight * (inflation * std::pow(piece.values[i] - mean, 2) - piece.values[i]);
    variance += 2 * inflation * std::pow(weight * mean, 2);
  }
  const double dispersion = means.dispersion(piece.values, 1, detail::infinity);
  if (!(score > 3.5 * std::sqrt(variance) && dispersion > 1.05)) return {};
  return Warning{
      "overdispersion",
      message("The counts are overdispersed: their variance is ", text::rounded(dispersion, 2),
              " times what the Poisson law allows. The pieces are then dependent, and the "
              "intervals do not hold. Use the negbin family, or --noise=residual.")};
}

std::optional<Warning> check_whole(detail::PreparedDesign& design, const WholeData& whole,
                                   std::uint64_t seed, const std::vector<std::string>& names) {
  if (has_own_test(whole.law))
    return test_poisson_dispersion(design, {whole.values, whole.law, seed});
  // In a wide table, what the predictors explain cannot be told from noise.
  if (!full_model_is_roomy(checked_design(design, whole.values, whole.law, {}, false))) return {};
  return contradiction(design.x(), full_pearson_fit(design, whole.values, whole.law), whole, names,
                       design.team());
}

}  // namespace

std::optional<Warning> check_dispersion(MatrixView x, const SelectionPiece& piece,
                                        const Execution& execution) {
  if (!has_own_test(piece.law)) return {};
  detail::PreparedDesign design(x, execution);
  return test_poisson_dispersion(design, piece);
}

std::optional<Warning> check_noise(MatrixView x, const Pieces& pieces,
                                   const std::vector<std::string>& names,
                                   const Execution& execution) {
  const auto whole = whole_data(pieces);
  if (!whole) return {};
  detail::PreparedDesign design(x, execution);
  return check_whole(design, *whole, pieces.selection.tuning_seed, names);
}

std::optional<Warning> detail::check_noise_after(PreparedDesign& design, const Pieces& pieces,
                                                 const Inference& fit,
                                                 const std::vector<std::string>& names) {
  const auto whole = whole_data(pieces);
  if (!whole) return {};
  // Missing predictors inflate this model's residuals too, so they only say when to look closer.
  const MatrixView x = design.x();
  const bool calm = has_own_test(whole->law)
                        ? fit.dispersion < 1
                        : !contradiction(x, pearson_fit(x, fit.columns, whole->values, whole->law),
                                         *whole, names, design.team());
  if (calm) return {};
  return check_whole(design, *whole, pieces.selection.tuning_seed, names);
}

}  // namespace fission
