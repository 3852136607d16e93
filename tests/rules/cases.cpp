#include "rules/cases.hpp"

#include <cmath>

namespace fission::test {
namespace {

using Stream = RandomStream&;
using Index = std::size_t;
using Earlier = const Values&;

const Values shares = {0.2, 0.5, 0.3};

Cdf from_masses(const Values& masses) {
  return [=](double k) {
    return (masses[0] + (k >= 1 ? masses[1] : 0) + (k >= 2 ? masses[2] : 0)) /
           (masses[0] + masses[1] + masses[2]);
  };
}

double negbin(Stream s, double size, double t) {
  return sample_poisson(s, sample_gamma(s, size) * (1 - t) / t);
}

/// Value j of a normal vector with this mean and covariance, given the values before it.
Cdf conditional_normal(Values mean, std::vector<Values> covariance, Index j, Earlier v) {
  for (Index a = 0; a < j; ++a) {
    for (Index b = a + 1; b <= j; ++b) {
      const double slope = covariance[b][a] / covariance[a][a];
      mean[b] += slope * (v[a] - mean[a]);
      for (Index c = a + 1; c <= j; ++c) covariance[b][c] -= slope * covariance[a][c];
    }
  }
  return normal_cdf(mean[j], std::sqrt(covariance[j][j]));
}

std::vector<RuleCase> gaussian_cases(const Values& each) {
  const auto scalar = [](Stream s, double k) { return Values{3 + k * sample_normal(s)}; };
  // The covariance is {{1, 1}, {1, 4}}.
  const auto pair = [](Stream s, double /*k*/) {
    const double z = sample_normal(s);
    return Values{3 + z, -1 + z + std::sqrt(3) * sample_normal(s)};
  };
  const Matrix covariance = autoregressive({1, 2}, 0.5);
  return {
      {"gaussian",
       {.sigma = each, .tau = 2},
       {3},
       scalar,
       [](Index j, Earlier, double k) { return normal_cdf(3, k * std::sqrt(j == 0 ? 5 : 1.25)); }},
      {"gaussian",
       {.sigma = each, .shares = shares},
       {3},
       scalar,
       [](Index j, Earlier, double k) {
         return normal_cdf(3 * shares[j], k * std::sqrt(shares[j]));
       }},
      {"gaussian",
       {.covariance = covariance, .folds = 2},
       {3, -1},
       pair,
       [](Index j, Earlier v, double) {
         return conditional_normal(
             {1.5, -0.5, 1.5, -0.5},
             {{0.5, 0.5, 0, 0}, {0.5, 2, 0, 0}, {0, 0, 0.5, 0.5}, {0, 0, 0.5, 2}}, j, v);
       }},
      {"gaussian-conjugate",
       {.sigma = each, .tau = 3},
       {3},
       scalar,
       [](Index j, Earlier v, double k) {
         return j == 0 ? normal_cdf(3, 2 * k) : normal_cdf((9 + v[0]) / 4, k * std::sqrt(0.75));
       }},
      {"gaussian-conjugate",
       {.covariance = covariance, .tau = 1},
       {3, -1},
       pair,
       [](Index j, Earlier v, double) {
         return conditional_normal({3, -1, 3, -1},
                                   {{2, 2, 1, 1}, {2, 8, 1, 4}, {1, 1, 1, 1}, {1, 4, 1, 4}}, j, v);
       }},
      {"gaussian-general",
       {.sigma = each, .noise_sigma = 3.0},
       {3},
       scalar,
       [](Index j, Earlier v, double k) {
         return conditional_normal({3, 3}, {{k * k + 9, k * k - 9}, {k * k - 9, k * k + 9}}, j, v);
       }},
      {"gaussian-general",
       {.covariance = covariance, .noise_covariance = autoregressive({2, 1}, -0.5)},
       {3, -1},
       pair,
       [](Index j, Earlier v, double) {
         return conditional_normal(
             {3, -1, 3, -1}, {{5, 0, -3, 2}, {0, 5, 2, 3}, {-3, 2, 5, 0}, {2, 3, 0, 5}}, j, v);
       }},
  };
}

std::vector<RuleCase> count_cases(const Values& each) {
  const auto poisson = [](Stream s, double) { return Values{sample_poisson(s, 7)}; };
  const auto binomial = [](Stream s, double k) { return Values{sample_binomial(s, 5 * k, 0.3)}; };
  const auto counts = [](Stream s, double k) { return Values{negbin(s, k, 0.3)}; };
  const PerRow trials = PerRow(each).map([](double k) { return 5 * k; });
  return {
      {"poisson",
       {.shares = shares},
       {7},
       poisson,
       [](Index j, Earlier, double) { return poisson_cdf(7 * shares[j]); }},
      {"poisson-additive",
       {.prob = 4},
       {7},
       poisson,
       [](Index j, Earlier v, double) {
         return j == 0 ? poisson_cdf(11) : binomial_cdf(v[0], 7.0 / 11);
       }},
      {"bernoulli",
       {.prob = 0.2},
       {0.3},
       [](Stream s, double) { return Values{sample_binomial(s, 1, 0.3)}; },
       [](Index j, Earlier v, double) {
         return binomial_cdf(1, j == 0 ? 0.38 : (v[0] == 1 ? 0.24 / 0.38 : 0.06 / 0.62));
       }},
      {"binomial-subsample",
       {.trials = trials, .prob = 0.6},
       {0.3},
       binomial,
       [](Index j, Earlier v, double k) {
         return j == 0 ? binomial_cdf(5 * k, 0.18) : binomial_cdf(5 * k - v[0], 0.12 / 0.82);
       }},
      {"binomial",
       {.trials = trials, .shares = shares},
       {0.3},
       binomial,
       [](Index j, Earlier, double k) { return binomial_cdf(std::round(5 * k * shares[j]), 0.3); }},
      {"negbin",
       {.size = each, .shares = shares},
       {0.3},
       counts,
       [](Index j, Earlier, double k) { return negbin_cdf(k * shares[j], 0.3); }},
      {"negbin-subsample",
       {.size = each, .prob = 0.4},
       {0.3},
       counts,
       [](Index j, Earlier v, double k) {
         return j == 0 ? negbin_cdf(k, 0.3 / 0.58) : negbin_cdf(k + v[0], 0.58);
       }},
      {"categorical",
       {.categories = 3, .replacement = shares, .prob = 0.4},
       {0.5, 0.1, 0.4},
       [](Stream s, double) {
         const double u = s.uniform();
         return Values{std::floor(u + 0.5) + std::floor(u + 0.4)};
       },
       [](Index j, Earlier v, double) {
         if (j == 0) return from_masses({0.38, 0.26, 0.36});
         const auto f = static_cast<Index>(v[0]);
         Values masses = {0.5, 0.1, 0.4};
         for (Index c = 0; c < 3; ++c) masses[c] *= (c == f ? 0.6 : 0) + 0.4 * shares[f];
         return from_masses(masses);
       }},
      {"multinomial",
       {.trials = trials, .categories = 3, .fraction = 0.3},
       {0.5, 0.1, 0.4},
       [](Stream s, double k) {
         const double first = sample_binomial(s, 5 * k, 0.5);
         const double second = sample_binomial(s, 5 * k - first, 0.2);
         return Values{first, second, 5 * k - first - second};
       },
       [](Index j, Earlier v, double k) {
         const double n = (j < 3 ? 1.5 : 3.5) * k;
         if (j % 3 == 2) return Cdf();
         return j % 3 == 0 ? binomial_cdf(n, 0.5) : binomial_cdf(n - v[j - 1], 0.2);
       }},
  };
}

std::vector<RuleCase> positive_cases(const Values& each) {
  const auto gamma = [](Stream s, double k) { return Values{sample_gamma(s, k) / 1.5}; };
  const auto beta_pieces = [](double a, double b, Index j, Earlier v) {
    return j == 0 ? beta_binomial_cdf(5, a, b) : beta_cdf(a + v[0], b + 5 - v[0]);
  };
  return {
      {"gamma",
       {.shape = each, .shares = shares},
       {1.5},
       gamma,
       [](Index j, Earlier, double k) { return gamma_cdf(k * shares[j], 1.5); }},
      {"gamma-poisson",
       {.shape = each, .tau = 2},
       {1.5},
       gamma,
       [](Index j, Earlier v, double k) {
         return j == 0 ? negbin_cdf(k, 1.5 / 3.5) : gamma_cdf(k + v[0], 3.5);
       }},
      {"gamma-poisson",
       {.shape = each, .tau = 1, .draws = 2},
       {1.5},
       gamma,
       [](Index j, Earlier v, double k) {
         if (j == 2) return gamma_cdf(k + v[0] + v[1], 3.5);
         return j == 0 ? negbin_cdf(k, 1.5 / 2.5) : negbin_cdf(k + v[0], 2.5 / 3.5);
       }},
      {"gaussian-variance",
       {.mean = each},
       {4},
       [](Stream s, double k) { return Values{k + 2 * sample_normal(s)}; },
       [](Index, Earlier, double) { return gamma_cdf(0.25, 0.125); }},
      {"weibull",
       {.shape = each, .shares = shares},
       {1.5},
       [](Stream s, double k) { return Values{1.5 * std::pow(sample_exponential(s), 1 / k)}; },
       [](Index j, Earlier, double k) { return gamma_cdf(shares[j], std::pow(1.5, -k)); }},
      {"pareto",
       {.minimum = each},
       {3},
       [](Stream s, double k) { return Values{k / std::cbrt(s.uniform())}; },
       [](Index, Earlier, double) { return gamma_cdf(0.5, 3); }},
      {"beta-binomial",
       {.shape2 = each, .draws = 5},
       {2.5},
       [](Stream s, double k) { return Values{sample_beta(s, 2.5, k)}; },
       [=](Index j, Earlier v, double k) { return beta_pieces(2.5, k, j, v); }},
      {"beta-binomial",
       {.shape = 1.0, .draws = 5},
       {2.5},
       [](Stream s, double) { return Values{sample_beta(s, 1, 2.5)}; },
       [=](Index j, Earlier v, double) { return beta_pieces(1, 2.5, j, v); }},
      {"beta-binomial",
       {.draws = 5},
       {2, 3},
       [](Stream s, double) { return Values{sample_beta(s, 2, 3)}; },
       [=](Index j, Earlier v, double) { return beta_pieces(2, 3, j, v); }},
      {"dirichlet-multinomial",
       {.categories = 3, .draws = 5},
       {2, 3, 1.5},
       [](Stream s, double) {
         const double first = sample_beta(s, 2, 4.5);
         const double second = (1 - first) * sample_beta(s, 3, 1.5);
         return Values{first, second, 1 - first - second};
       },
       [](Index j, Earlier v, double) -> Cdf {
         if (j < 2)
           return j == 0 ? beta_binomial_cdf(5, 2, 4.5) : beta_binomial_cdf(5 - v[0], 3, 1.5);
         if (j != 4) return j == 3 ? beta_cdf(2 + v[0], 9.5 - v[0]) : Cdf();
         return [=](double x) { return beta_cdf(3 + v[1], 1.5 + v[2])(x / (1 - v[3])); };
       }},
      {"chi-squared",
       {.folds = 4},
       {9},
       [](Stream s, double) { return Values{18 * sample_gamma(s, 2)}; },
       [](Index, Earlier, double) { return normal_cdf(0, 3); }},
      {"gamma-weibull",
       {.power = each, .folds = 3},
       {1.5},
       [=](Stream s, double) { return gamma(s, 3); },
       [](Index, Earlier, double k) -> Cdf {
         return [=](double x) { return 1 - std::exp(-1.5 * std::pow(x, k)); };
       }},
      {"scaled-beta",
       {.shape = each, .folds = 3},
       {5},
       [](Stream s, double k) { return Values{5 * sample_beta(s, k, 1)}; },
       [](Index, Earlier, double k) -> Cdf {
         return [=](double x) { return std::pow(x / 5, k / 3); };
       }},
      {"shifted-exponential",
       {.rate = each},
       {-2},
       [](Stream s, double k) { return Values{sample_exponential(s) / k - 2}; },
       [](Index, Earlier, double k) -> Cdf {
         return [=](double x) { return 1 - std::exp(-k / 2 * (x + 2)); };
       }},
  };
}

}  // namespace

double known(std::size_t row) { return 2 * static_cast<double>(row % 3 + 1); }

Matrix RuleCase::data(std::size_t rows, std::uint64_t seed) const {
  RandomStream stream(seed, Purpose::simulation);
  Values values;
  for (std::size_t row = 0; row < rows; ++row) {
    for (const double value : draw(stream, known(row))) values.push_back(value);
  }
  return Matrix(MatrixView::row_major(values.data(), rows, values.size() / rows));
}

std::vector<RuleCase> rule_cases(std::size_t rows) {
  Values each(rows);
  for (std::size_t row = 0; row < rows; ++row) each[row] = known(row);
  std::vector<RuleCase> cases = gaussian_cases(each);
  for (const RuleCase& more : count_cases(each)) cases.push_back(more);
  for (const RuleCase& more : positive_cases(each)) cases.push_back(more);
  return cases;
}

}  // namespace fission::test
