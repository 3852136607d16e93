#include "design/units.hpp"

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

namespace fission::detail {
namespace {

/// A leverage this close to 1 is 1, given the rounding in a basis.
constexpr double no_room = 1e-7;

void correct_rows(const Matrix& basis, Matrix& vectors, std::vector<double>& lost) {
  std::vector<double> factors(basis.rows(), 1.0);
  for (std::size_t j = 0; j < basis.columns(); ++j) {
    const double* column = basis.column(j).data();
    for (std::size_t i = 0; i < factors.size(); ++i) factors[i] -= column[i] * column[i];
  }
  for (double& factor : factors) factor = factor < no_room ? 0 : 1 / std::sqrt(factor);
  for (std::size_t j = 0; j < vectors.columns(); ++j) {
    double* column = vectors.column(j).data();
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (factors[i] == 0) lost[j] += column[i] * column[i];
      column[i] *= factors[i];
    }
  }
}

/// The binomial series of (I - q q')^(-1/2), for a cluster whose leverages add up to `total`.
void correct_by_series(const Eigen::MatrixXd& q, double total, Eigen::MatrixXd& v) {
  Eigen::MatrixXd term = v;
  Eigen::MatrixXd along;
  const double terms = total > 0 ? std::log(1e-14) / std::log(total) : 0;
  for (int power = 1; power <= terms; ++power) {
    along.noalias() = q.transpose().lazyProduct(term);
    term.noalias() = q.lazyProduct(along);
    term *= 1 - 0.5 / power;
    v += term;
  }
}

/// By the eigenvectors of q q' or of q'q, whichever is smaller.
void correct_by_spectrum(const Eigen::MatrixXd& q, Eigen::MatrixXd& v, std::vector<double>& lost) {
  const Eigen::MatrixXd transposed = q.transpose();
  const bool tall = q.rows() > q.cols();
  const Eigen::MatrixXd small = (tall ? transposed : q) * (tall ? q : transposed);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(small);
  Eigen::VectorXd direction;
  for (Eigen::Index k = 0; k < small.rows(); ++k) {
    const double leverage = spectrum.eigenvalues()[k];
    if (leverage < 1e-15) continue;
    direction = spectrum.eigenvectors().col(k);
    if (tall) direction = (q * direction).normalized();
    const bool full = 1 - leverage < no_room;
    const double growth = full ? -1 : 1 / std::sqrt(1 - leverage) - 1;
    for (Eigen::Index j = 0; j < v.cols(); ++j) {
      const double along = direction.dot(v.col(j));
      if (full) lost[static_cast<std::size_t>(j)] += along * along;
      v.col(j) += growth * along * direction;
    }
  }
}

void gather_rows(const Matrix& from, std::span<const std::size_t> rows, Eigen::MatrixXd& to) {
  to.resize(static_cast<Eigen::Index>(rows.size()), static_cast<Eigen::Index>(from.columns()));
  double* next = to.data();
  for (std::size_t j = 0; j < from.columns(); ++j) {
    for (const std::size_t i : rows) *next++ = from(i, j);
  }
}

}  // namespace

Units::Units(std::span<const std::size_t> clusters, std::size_t rows)
    : unit_of_row_(rows), members_(rows) {
  std::unordered_map<std::size_t, std::size_t> numbers;
  for (std::size_t i = 0; i < rows; ++i) {
    unit_of_row_[i] =
        clusters.empty() ? i : numbers.try_emplace(clusters[i], numbers.size()).first->second;
  }
  starts_.resize((clusters.empty() ? rows : numbers.size()) + 1);
  for (const std::size_t unit : unit_of_row_) ++starts_[unit];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::size_t i = rows; i-- > 0;) members_[--starts_[unit_of_row_[i]]] = i;
}

Matrix Units::sums(const Matrix& a, std::span<const double> values) const {
  Matrix result(count(), a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    const double* from = a.column(j).data();
    double* to = result.column(j).data();
    for (std::size_t i = 0; i < values.size(); ++i) to[unit_of_row_[i]] += from[i] * values[i];
  }
  return result;
}

std::vector<double> correct_for_leverage(const Units& units, const Matrix& basis, Matrix& vectors) {
  std::vector<double> lost(vectors.columns());
  if (!units.clustered()) {
    correct_rows(basis, vectors, lost);
    return lost;
  }
  Eigen::MatrixXd q;
  Eigen::MatrixXd v;
  for (std::size_t unit = 0; unit < units.count(); ++unit) {
    const auto rows = units.rows(unit);
    gather_rows(basis, rows, q);
    gather_rows(vectors, rows, v);
    if (const double total = q.squaredNorm(); total < 0.01) {
      correct_by_series(q, total, v);
    } else {
      correct_by_spectrum(q, v, lost);
    }
    const double* next = v.data();
    for (std::size_t j = 0; j < vectors.columns(); ++j) {
      for (const std::size_t i : rows) vectors(i, j) = *next++;
    }
  }
  return lost;
}

}  // namespace fission::detail
