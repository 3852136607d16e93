#include "fission/covariance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/checks.hpp"
#include "design/series.hpp"

namespace fission {
namespace {

using detail::message;

// Variances and their inverses must stay within the range of a double.
const detail::Domain usable_sigma{[](double v) { return v >= 1e-140 && v <= 1e140; },
                                  "positive (from 1e-140 to 1e140)"};

void check_symmetric(MatrixView matrix) {
  if (matrix.rows() != matrix.columns() || matrix.rows() == 0) {
    throw DataError({"covariance"}, message("the matrix is ", matrix.rows(), " by ",
                                            matrix.columns(), ", but must be square"));
  }
  for (std::size_t j = 0; j < matrix.rows(); ++j) {
    if (!(matrix(j, j) > 0) || !usable_sigma.contains(std::sqrt(matrix(j, j)))) {
      throw DataError({"covariance", j, j},
                      message("the matrix is not positive definite: this variance is ",
                              matrix(j, j), ", but must be positive and finite"));
    }
    for (std::size_t i = 0; i < j; ++i) {
      const double scale = std::sqrt(matrix(i, i)) * std::sqrt(matrix(j, j));
      if (!(std::abs(matrix(i, j) - matrix(j, i)) <= 1e-10 * scale)) {
        throw DataError({"covariance", i, j},
                        message("the matrix must be finite and symmetric, but has ", matrix(i, j),
                                " here and ", matrix(j, i), " across the diagonal"));
      }
    }
  }
}

void subtract_column(Matrix& factor, std::size_t earlier, std::size_t later) {
  const double scale = factor(later, earlier);
  if (scale == 0) return;
  const double* from = factor.column(earlier).data();
  double* to = factor.column(later).data();
  for (std::size_t i = later; i < factor.rows(); ++i) to[i] -= scale * from[i];
}

/// Not Eigen's: its order of summation follows the cache size and its own version, and the pieces
/// must be the same bit for bit everywhere. Blocking here changes no entry's order.
Matrix cholesky(MatrixView matrix) {
  constexpr std::size_t block = 16;
  Matrix factor(matrix);
  const std::size_t n = factor.rows();
  for (std::size_t first = 0; first < n; first += block) {
    const std::size_t last = std::min(n, first + block);
    for (std::size_t k = 0; k < first; ++k) {
      for (std::size_t j = first; j < last; ++j) subtract_column(factor, k, j);
    }
    for (std::size_t j = first; j < last; ++j) {
      for (std::size_t k = first; k < j; ++k) subtract_column(factor, k, j);
      if (!(factor(j, j) > 1e-12 * matrix(j, j))) {
        throw DataError({"covariance", j},
                        "the matrix is not positive definite: the rows before this one leave it no "
                        "variance of its own. Check its correlations, or add to the diagonal");
      }
      const double root = std::sqrt(factor(j, j));
      for (std::size_t i = 0; i < n; ++i) factor(i, j) = i < j ? 0 : factor(i, j) / root;
      factor(j, j) = root;
    }
  }
  return factor;
}

/// The standard deviation of what the row before does not explain.
double innovation(double correlation, std::size_t place) {
  return place == 0 ? 1 : std::sqrt(1 - correlation * correlation);
}

}  // namespace

Covariance Covariance::independent(PerRow sigma) {
  detail::check_parameter("sigma", sigma, usable_sigma);
  Covariance covariance;
  const auto values = sigma.values();
  covariance.spherical_ =
      std::all_of(values.begin(), values.end(), [&](double v) { return v == values[0]; });
  covariance.sigma_ = std::move(sigma);
  return covariance;
}

Covariance Covariance::full(MatrixView matrix) {
  check_symmetric(matrix);
  std::vector<double> sigma(matrix.rows());
  bool diagonal = true;
  for (std::size_t j = 0; j < sigma.size(); ++j) {
    sigma[j] = std::sqrt(matrix(j, j));
    for (std::size_t i = 0; i < j; ++i) diagonal = diagonal && matrix(i, j) == 0;
  }
  Covariance covariance = independent(std::move(sigma));
  if (!diagonal) {
    covariance.factor_ = std::make_shared<const Matrix>(cholesky(matrix));
    covariance.spherical_ = false;
  }
  return covariance;
}

Covariance Covariance::with_serial_correlation(double correlation,
                                               std::vector<std::size_t> sequence) const {
  detail::check_correlation(correlation);
  if (correlation == 0) return *this;
  if (correlated())
    throw InvalidArgument("correlation", "and a covariance are both given. Give one");
  detail::check_chosen_rows(sequence, sequence.size());
  Covariance result = *this;
  result.serial_ = correlation;
  result.spherical_ = false;
  if (!sequence.empty())
    result.sequence_ = std::make_shared<const std::vector<std::size_t>>(std::move(sequence));
  return result;
}

Covariance Covariance::scaled(double factor) const {
  detail::check_option("factor", factor, detail::positive);
  Covariance result = *this;
  result.scale_ *= std::sqrt(factor);
  return result;
}

void Covariance::check_rows(std::size_t rows) const {
  if (factor_ && factor_->rows() != rows) {
    throw DataError({"covariance"},
                    message("the matrix has ", factor_->rows(), " rows, but the data have ", rows));
  }
  if (sequence_ && sequence_->size() != rows) {
    throw DataError({"correlation"}, message("its sequence has ", sequence_->size(),
                                             " rows, but the data have ", rows));
  }
  detail::check_length("sigma", sigma_, rows);
}

double Covariance::log_determinant(std::size_t rows) const {
  check_rows(rows);
  double sum = 0;
  for (std::size_t j = 0; j < rows; ++j)
    sum += std::log(factor_ ? scale_ * (*factor_)(j, j) : sigma(j) * innovation(serial_, j));
  return 2 * sum;
}

void Covariance::colour(std::span<double> values) const {
  check_rows(values.size());
  for (std::size_t k = 1; serial_ != 0 && k < values.size(); ++k)
    values[row_at(k)] =
        serial_ * values[row_at(k - 1)] + innovation(serial_, k) * values[row_at(k)];
  for (std::size_t j = values.size(); j-- > 0;) {
    if (!factor_) {
      values[j] *= sigma(j);
      continue;
    }
    const auto column = factor_->column(j);
    const double value = scale_ * values[j];
    values[j] = column[j] * value;
    for (std::size_t i = j + 1; i < values.size(); ++i) values[i] += column[i] * value;
  }
}

void Covariance::colour_transposed(std::span<double> values) const {
  if (!correlated()) return colour(values);
  check_rows(values.size());
  if (!factor_) {
    double later = 0;
    for (std::size_t k = values.size(); k-- > 0;) {
      later = serial_ * later + sigma(row_at(k)) * values[row_at(k)];
      values[row_at(k)] = innovation(serial_, k) * later;
    }
    return;
  }
  for (std::size_t j = 0; j < values.size(); ++j) {
    const auto column = factor_->column(j);
    double sum = 0;
    for (std::size_t i = j; i < values.size(); ++i) sum += column[i] * values[i];
    values[j] = scale_ * sum;
  }
}

void Covariance::whiten(std::span<double> values) const {
  check_rows(values.size());
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (!factor_) {
      values[j] /= sigma(j);
      continue;
    }
    const auto column = factor_->column(j);
    const double value = values[j] / column[j];
    values[j] = value / scale_;
    for (std::size_t i = j + 1; i < values.size(); ++i) values[i] -= column[i] * value;
  }
  for (std::size_t k = values.size(); serial_ != 0 && k-- > 1;) {
    values[row_at(k)] =
        (values[row_at(k)] - serial_ * values[row_at(k - 1)]) / innovation(serial_, k);
  }
}

}  // namespace fission
