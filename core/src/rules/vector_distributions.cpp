#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "numeric/bisection.hpp"
#include "numeric/log_mass.hpp"
#include "numeric/special.hpp"
#include "rules/distributions.hpp"

namespace fission::detail {
namespace {

using Values = std::span<const double>;

double sum(Values values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// The density is asked only about vectors of the right size whose values lie in `domain`.
Distribution vector_law(std::string name, const Domain& domain, std::vector<double> mean,
                        Matrix covariance, std::function<double(Values)> log_density) {
  const std::size_t size = mean.size();
  return {std::move(name), &domain == &whole_count, std::move(mean), std::move(covariance),
          [size, &domain, inside = std::move(log_density)](Values x) {
            if (x.size() != size)
              throw InvalidArgument("value", message("must have ", size, " numbers"));
            return std::ranges::all_of(x, domain.contains) ? inside(x) : -infinity;
          }};
}

std::vector<double> times(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

/// diagonal diag(p) + outer p p'.
Matrix share_covariance(const std::vector<double>& p, double diagonal, double outer) {
  Matrix covariance(p.size(), p.size());
  for (std::size_t j = 0; j < p.size(); ++j) {
    for (std::size_t i = 0; i < p.size(); ++i) covariance(i, j) = outer * p[i] * p[j];
    covariance(j, j) += diagonal * p[j];
  }
  return covariance;
}

double log_multinomial_mass(Values counts, Values probabilities) {
  const double trials = sum(counts);
  double total = -log_poisson_mass(trials, trials);
  for (std::size_t j = 0; j < counts.size(); ++j) {
    total += log_poisson_mass(counts[j], trials * probabilities[j]);
  }
  return total;
}

}  // namespace

Distribution multinormal_law(const std::vector<double>& mean, const Matrix& covariance) {
  const Covariance factor = Covariance::full(covariance);
  const double constant = factor.log_determinant(mean.size()) +
                          static_cast<double>(mean.size()) * std::log(2 * std::numbers::pi);
  return vector_law("Normal", finite, mean, covariance, [=](Values x) {
    std::vector<double> z(x.size());
    for (std::size_t i = 0; i < z.size(); ++i) z[i] = x[i] - mean[i];
    factor.whiten(z);
    return -(std::inner_product(z.begin(), z.end(), z.begin(), 0.0) + constant) / 2;
  });
}

Distribution multinomial_law(double trials, const std::vector<double>& probabilities) {
  return vector_law(message("Multinomial(", trials, ")"), whole_count, times(probabilities, trials),
                    share_covariance(probabilities, trials, -trials), [=](Values x) {
                      return sum(x) == trials ? log_multinomial_mass(x, probabilities) : -infinity;
                    });
}

Distribution dirichlet_law(const std::vector<double>& shapes) {
  const double total = sum(shapes);
  const auto shares = times(shapes, 1 / total);
  return vector_law("Dirichlet", closed_unit, shares,
                    share_covariance(shares, 1 / (total + 1), -1 / (total + 1)), [=](Values x) {
                      if (std::abs(sum(x) - 1) > 1e-6) return -infinity;
                      double result = log_gamma(total);
                      for (std::size_t j = 0; j < x.size(); ++j) {
                        if (shapes[j] != 1)
                          result += (shapes[j] - 1) * std::log(x[j]) - log_gamma(shapes[j]);
                      }
                      return result;
                    });
}

Distribution dirichlet_multinomial_law(double trials, const std::vector<double>& shapes) {
  const double total = sum(shapes);
  const auto shares = times(shapes, 1 / total);
  const double spread = trials * (trials + total) / (1 + total);
  return vector_law(message("DirichletMultinomial(", trials, ")"), whole_count,
                    times(shares, trials), share_covariance(shares, spread, -spread),
                    [=](Values x) {
                      if (sum(x) != trials) return -infinity;
                      double result = log_gamma(trials + 1) - log_rising(total, trials);
                      for (std::size_t j = 0; j < x.size(); ++j) {
                        result += log_rising(shapes[j], x[j]) - log_gamma(x[j] + 1);
                      }
                      return result;
                    });
}

Distribution negative_multinomial_law(double size, double probability, std::size_t draws) {
  Distribution total = negbin_law(size, probability);
  if (draws == 1) return total;
  const std::vector<double> shares(draws, 1 / static_cast<double>(draws));
  const double mean = total.mean[0];
  return vector_law(
      message("NegativeMultinomial(", size, ", ", probability, ")"), whole_count,
      times(shares, mean), share_covariance(shares, mean, mean * mean / size),
      [=](Values x) { return total.log_density_at(sum(x)) + log_multinomial_mass(x, shares); });
}

}  // namespace fission::detail
