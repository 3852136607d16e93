#include "support/data.hpp"

#include <algorithm>
#include <cmath>

namespace fission::test {

Values normals(std::size_t count, std::uint64_t seed) {
  RandomStream stream(seed, Purpose::simulation);
  Values values(count);
  for (double& value : values) value = sample_normal(stream);
  return values;
}

Matrix random_design(std::size_t rows, std::size_t columns, std::uint64_t seed, double rho) {
  RandomStream stream(seed, Purpose::simulation, 0, 1);
  Matrix x(rows, columns);
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = 0; i < rows; ++i) {
      const double fresh = sample_normal(stream);
      x(i, j) = j == 0 ? fresh : rho * x(i, j - 1) + std::sqrt(1 - rho * rho) * fresh;
    }
  }
  return x;
}

Values linear_mean(const Matrix& x, const Values& beta) {
  Values mean(x.rows());
  for (std::size_t j = 0; j < beta.size(); ++j) {
    for (std::size_t i = 0; i < x.rows(); ++i) mean[i] += beta[j] * x(i, j);
  }
  return mean;
}

Values linear_response(const Matrix& x, const Values& beta, std::uint64_t seed) {
  Values y = linear_mean(x, beta);
  const Values noise = normals(y.size(), seed);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += noise[i];
  return y;
}

Matrix autoregressive(const Values& sigma, double rho) {
  Matrix covariance(sigma.size(), sigma.size());
  for (std::size_t j = 0; j < sigma.size(); ++j) {
    for (std::size_t i = 0; i < sigma.size(); ++i) {
      covariance(i, j) = sigma[i] * sigma[j] * std::pow(rho, i > j ? i - j : j - i);
    }
  }
  return covariance;
}

Values ramp(std::size_t count, double first, double last) {
  Values values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = first + (last - first) * static_cast<double>(i) / static_cast<double>(count - 1);
  }
  return values;
}

bool has_warning(std::span<const Warning> warnings, const std::string& code) {
  return std::any_of(warnings.begin(), warnings.end(),
                     [&](const Warning& warning) { return warning.code == code; });
}

}  // namespace fission::test
