#include <algorithm>
#include <cmath>
#include <numeric>

#include "families/law.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

/// KnownNoise for one observation: a number with its row's sigma, or a vector with a covariance.
class KnownNoise {
 public:
  KnownNoise(const PerRow& sigma, const Matrix& covariance)
      : matrix_(covariance.empty() ? nullptr : std::make_shared<const Matrix>(covariance)),
        factor_(matrix_ ? Covariance::full(covariance) : Covariance::independent(sigma)) {
    if (matrix_ && !sigma.empty()) {
      throw InvalidArgument("sigma", "and covariance are both given; give one of them");
    }
  }

  bool vector() const { return matrix_ != nullptr; }
  std::size_t dimension() const { return matrix_ ? matrix_->rows() : 1; }
  const Covariance& factor() const { return factor_; }
  double sigma(std::size_t row, std::size_t j) const { return factor_.sigma(matrix_ ? j : row); }
  Matrix matrix(std::size_t row) const {
    return matrix_ ? *matrix_ : scalar_matrix(std::pow(factor_.sigma(row), 2));
  }

  /// Components count as rows, so a vector with a diagonal covariance splits as its values would.
  void draw(Position position, std::span<double> out, std::size_t copies = 1) const {
    const std::size_t size = dimension();
    for (std::size_t j = 0; j < size; ++j) {
      RandomStream stream = Position{position.seed, position.row, position.random_row * size + j,
                                     position.random_column}
                                .stream();
      for (std::size_t k = 0; k < copies; ++k) out[k * size + j] = sample_normal(stream);
    }
    for (std::size_t k = 0; k < copies; ++k) {
      if (matrix_) {
        factor_.colour(out.subspan(k * size, size));
      } else {
        out[k] *= factor_.sigma(position.row);
      }
    }
  }

 private:
  std::shared_ptr<const Matrix> matrix_;
  Covariance factor_;
};

/// a A + b B.
Matrix mix(double a, Matrix first, double b, const Matrix& second) {
  for (std::size_t k = 0; k < first.values().size(); ++k) {
    first.values()[k] = a * first.values()[k] + b * second.values()[k];
  }
  return first;
}

Matrix scaled(const Matrix& matrix, double factor) { return mix(factor, matrix, 0, matrix); }

std::vector<double> combination(double a, Values first, double b = 0, Values second = {}) {
  std::vector<double> result(first.size());
  for (std::size_t j = 0; j < result.size(); ++j) {
    result[j] = a * first[j] + (second.empty() ? 0 : b * second[j]);
  }
  return result;
}

Distribution normal(const std::vector<double>& mean, const Matrix& covariance) {
  return mean.size() == 1 ? normal_law(mean[0], std::sqrt(covariance(0, 0)))
                          : multinormal_law(mean, covariance);
}

/// A' S^-1 B.
Matrix inverse_form(Matrix a, const Matrix& s, Matrix b) {
  const Covariance factor = Covariance::full(s);
  for (std::size_t j = 0; j < a.columns(); ++j) factor.whiten(a.column(j));
  for (std::size_t j = 0; j < b.columns(); ++j) factor.whiten(b.column(j));
  Matrix result(a.columns(), b.columns());
  for (std::size_t j = 0; j < b.columns(); ++j) {
    for (std::size_t i = 0; i < a.columns(); ++i) {
      result(i, j) =
          std::inner_product(a.column(i).begin(), a.column(i).end(), b.column(j).begin(), 0.0);
    }
  }
  return result;
}

Matrix column_matrix(Values values) {
  return Matrix(MatrixView::column_major(values.data(), values.size(), 1));
}

/// Generalised least squares for a common mean. `unbiased(row, j)` is a function of f and g that,
/// given f, has the mean of X and `inflation` times the covariance of `noise`.
template <class Unbiased>
Evidence common_mean(const Chosen& chosen, const KnownNoise& noise, double inflation,
                     Unbiased unbiased) {
  const std::size_t n = chosen.rows.size();
  std::vector<double> values;
  std::vector<double> sigma;
  Matrix covariance(noise.vector() ? n : 0, noise.vector() ? n : 0);
  const Matrix whole = noise.matrix(0);
  for (std::size_t k = 0; k < n; ++k) {
    const std::size_t row = chosen.rows[k];
    values.push_back(noise.vector() ? unbiased(0, row) : unbiased(row, 0));
    sigma.push_back(noise.sigma(row, row));
    for (std::size_t i = 0; i < covariance.rows(); ++i)
      covariance(i, k) = whole(chosen.rows[i], row);
  }
  const Covariance factor =
      noise.vector() ? Covariance::full(covariance) : Covariance::independent(sigma);
  std::vector<double> ones(n, 1.0);
  factor.whiten(ones);
  factor.whiten(values);
  const double precision = std::inner_product(ones.begin(), ones.end(), ones.begin(), 0.0);
  return normal_evidence(
      std::inner_product(ones.begin(), ones.end(), values.begin(), 0.0) / precision,
      std::sqrt(inflation / precision));
}

RuleParts common_parts(const RuleParameters& given, const KnownNoise& noise,
                       const std::vector<double>& shares) {
  RuleParts parts = thinning_parts(given, shares, noise.dimension());
  parts.unknown_size = noise.dimension();
  parts.unknown_domain = &finite;
  parts.observations_are_components = noise.vector();
  parts.support = &squarable;
  // KnownNoise that rounding swallows would leave both pieces equal to the data.
  parts.objection = [noise](Values x, std::size_t row) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (noise.sigma(row, j) >= 1e-14 * std::abs(x[j])) continue;
      return message("sigma is below the rounding error of the value ", x[j],
                     "; check sigma's units, or subtract a constant");
    }
    return std::string();
  };
  return parts;
}

RuleParts gaussian_folds(const RuleParameters& given, const KnownNoise& noise) {
  const std::vector<double> shares = fold_shares(given);
  const std::size_t size = noise.dimension();
  RuleParts parts = common_parts(given, noise, shares);
  // Independent noise for each fold, corrected so that the folds add up to X.
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    noise.draw(position, out, shares.size());
    for (std::size_t j = 0; j < size; ++j) {
      double rest = x[j];
      for (std::size_t k = 0; k < shares.size(); ++k)
        rest -= out[k * size + j] *= std::sqrt(shares[k]);
      for (std::size_t k = 0; k < shares.size(); ++k) out[k * size + j] += shares[k] * rest;
    }
  };
  parts.law = [=](std::size_t piece, Values mean, Values /*f*/, std::size_t row) {
    return normal(combination(shares[piece], mean), scaled(noise.matrix(row), shares[piece]));
  };
  parts.evidence = [=](const Chosen& chosen) {
    return common_mean(chosen, noise, 1 / (1 - shares[0]), [&](std::size_t row, std::size_t j) {
      double sum = 0;
      for (std::size_t k = j; k < chosen.g.columns(); k += size) sum += chosen.g(row, k);
      return sum / (1 - shares[0]);
    });
  };
  return parts;
}

}  // namespace

RuleParts gaussian_rule(const RuleParameters& given) {
  const KnownNoise noise(given.sigma, given.covariance);
  if (given.folds || !given.shares.empty()) return gaussian_folds(given, noise);
  RuleParameters settled = given;
  const double tau =
      settle_knob(settled, &RuleParameters::tau, [](double a) { return std::sqrt((1 - a) / a); });
  const std::vector<double> shares = {1 / (1 + tau * tau), tau * tau / (1 + tau * tau)};
  RuleParts parts = common_parts(settled, noise, shares);
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    noise.draw(position, out);
    for (std::size_t j = 0; j < x.size(); ++j) {
      out[x.size() + j] = x[j] - out[j] / tau;
      out[j] = x[j] + tau * out[j];
    }
  };
  parts.rebuild = [=](Values pieces, std::size_t /*row*/, std::span<double> x) {
    std::ranges::copy(
        combination(shares[0], pieces.first(x.size()), shares[1], pieces.last(x.size())),
        x.begin());
  };
  parts.law = [=](std::size_t piece, Values mean, Values /*f*/, std::size_t row) {
    return normal(combination(1, mean), scaled(noise.matrix(row), 1 / shares[piece]));
  };
  parts.evidence = [=](const Chosen& chosen) {
    return common_mean(chosen, noise, 1 / shares[1],
                       [&](std::size_t row, std::size_t j) { return chosen.g(row, j); });
  };
  parts.regression_law = [=](std::size_t piece, Values /*f*/) {
    return Law{.covariance = noise.factor().scaled(1 / shares[piece])};
  };
  return parts;
}

RuleParts gaussian_conjugate_rule(const RuleParameters& given) {
  const KnownNoise noise(given.sigma, given.covariance);
  RuleParameters settled = given;
  const double tau =
      settle_knob(settled, &RuleParameters::tau, [](double a) { return (1 - a) / a; });
  const double a = 1 / (1 + tau);
  RuleParts parts = common_parts(settled, noise, {a, tau * a});
  parts.independent = false;
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    noise.draw(position, out);
    for (std::size_t j = 0; j < x.size(); ++j) {
      out[j] = x[j] + std::sqrt(tau) * out[j];
      out[x.size() + j] = x[j];
    }
  };
  parts.rebuild = rebuild_from_g;
  parts.law = [=](std::size_t piece, Values mean, Values f, std::size_t row) {
    return piece == 0
               ? normal(combination(1, mean), scaled(noise.matrix(row), 1 + tau))
               : normal(combination(tau * a, mean, a, f), scaled(noise.matrix(row), tau * a));
  };
  parts.evidence = [=](const Chosen& chosen) {
    return common_mean(chosen, noise, 1 / (tau * a), [&](std::size_t row, std::size_t j) {
      return chosen.g(row, j) + (chosen.g(row, j) - chosen.f(row, j)) / tau;
    });
  };
  return parts;
}

RuleParts gaussian_general_rule(const RuleParameters& given) {
  const KnownNoise noise(given.sigma, given.covariance);
  RuleParameters settled = given;
  if (given.noise_sigma.empty() && given.noise_covariance.empty()) {
    const double ratio = 1 / given.fraction.value_or(0.5) - 1;
    settled.noise_sigma = given.sigma.map([=](double sigma) { return sigma * std::sqrt(ratio); });
    settled.noise_covariance = scaled(given.covariance, ratio);
  }
  if (settled.noise_covariance.rows() != given.covariance.rows()) {
    throw InvalidArgument("noise_covariance",
                          "goes with a covariance of the same size, and noise_sigma with sigma");
  }
  if (!noise.vector()) check_parameter("noise_sigma", settled.noise_sigma, positive);
  const KnownNoise added(settled.noise_sigma, settled.noise_covariance);
  RuleParts parts = common_parts(settled, noise, {0.5, 0.5});
  parts.independent = false;
  parts.fixed_fraction.reset();
  parts.any_unknown.resize(noise.dimension());
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    added.draw(position, out);
    for (std::size_t j = 0; j < x.size(); ++j) {
      out[x.size() + j] = x[j] + out[j];
      out[j] = x[j] - out[j];
    }
  };
  parts.rebuild = [](Values pieces, std::size_t row, std::span<double> x) {
    rebuild_by_sum(pieces, row, x);
    for (double& value : x) value /= 2;
  };
  const auto total = [=](std::size_t row) {
    return mix(1, noise.matrix(row), 1, added.matrix(row));
  };
  // S1 - S2 S1^-1 S2 equals 4 S S1^-1 S0, which does not cancel.
  const auto conditional = [=](std::size_t row) {
    const Matrix half = inverse_form(noise.matrix(row), total(row), added.matrix(row));
    return mix(2, half, 2,
               Matrix(MatrixView::row_major(half.values().data(), half.rows(), half.rows())));
  };
  parts.law = [=](std::size_t piece, Values mean, Values f, std::size_t row) {
    if (piece == 0) return normal(combination(1, mean), total(row));
    const Matrix pull = inverse_form(mix(1, noise.matrix(row), -1, added.matrix(row)), total(row),
                                     column_matrix(combination(1, f, -1, mean)));
    return normal(combination(1, mean, 1, pull.values()), conditional(row));
  };
  parts.share = [=](Values /*mean*/, std::size_t row) {
    Matrix identity(noise.dimension(), noise.dimension());
    for (std::size_t j = 0; j < identity.rows(); ++j) identity(j, j) = 1;
    return inverse_form(noise.matrix(row), total(row), identity);
  };
  // X + S S0^-1 Z is independent of f, with the mean of X and covariance S + S S0^-1 S.
  parts.evidence = [=](const Chosen& chosen) {
    const auto pull = [&](std::size_t row) {
      std::vector<double> z(noise.dimension());
      for (std::size_t j = 0; j < z.size(); ++j) z[j] = (chosen.g(row, j) - chosen.f(row, j)) / 2;
      return inverse_form(noise.matrix(row), added.matrix(row), column_matrix(z));
    };
    const auto spread = [&](std::size_t row) {
      return mix(1, noise.matrix(row), 1,
                 inverse_form(noise.matrix(row), added.matrix(row), noise.matrix(row)));
    };
    std::vector<double> sigma(noise.vector() ? 0 : chosen.g.rows());
    for (std::size_t row = 0; row < sigma.size(); ++row) sigma[row] = std::sqrt(spread(row)(0, 0));
    const Matrix first = pull(0);
    return common_mean(chosen, noise.vector() ? KnownNoise({}, spread(0)) : KnownNoise(sigma, {}),
                       1, [&](std::size_t row, std::size_t j) {
                         return (chosen.g(row, j) + chosen.f(row, j)) / 2 +
                                (row == 0 ? first(j, 0) : pull(row)(j, 0));
                       });
  };
  return parts;
}

}  // namespace fission::detail
