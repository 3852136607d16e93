#include "support/exact_trend.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>

namespace fission::test {
namespace {

using Exact = mpf_class;
using Exacts = std::vector<Exact>;

class ExactDual {
 public:
  explicit ExactDual(const TrendProblem& problem) : problem_(problem), width_(problem.order + 2) {
    mpf_set_default_prec(320);
    const Values& x = problem.x;
    d_.assign(x.size() - 1, {-1, 1});
    for (std::size_t j = 1; j <= problem.order; ++j) {
      for (std::size_t i = 0; i < d_.size(); ++i) {
        const Exact scale = j / (Exact(x[i + j]) - x[i]);
        for (Exact& entry : d_[i]) entry *= scale;
      }
      for (std::size_t i = 0; i + 1 < d_.size(); ++i) {
        for (Exact& entry : d_[i]) entry = -entry;
        d_[i].emplace_back(0);
        for (std::size_t a = 0; a <= j; ++a) d_[i][a + 1] += d_[i + 1][a];
      }
      d_.pop_back();
    }
  }

  std::size_t rows() const { return d_.size(); }

  Exacts fit(const Exacts& u) const {
    Exacts t(problem_.y.begin(), problem_.y.end());
    for (std::size_t j = 0; j < rows(); ++j) {
      for (std::size_t a = 0; a < width_ && u[j] != 0; ++a)
        t[j + a] -= d_[j][a] * u[j] / problem_.weights[j + a];
    }
    return t;
  }

  Exact jump(const Exacts& t, std::size_t j) const {
    Exact sum = 0;
    for (std::size_t a = 0; a < width_; ++a) sum += d_[j][a] * t[j + a];
    return sum;
  }

  /// u is lambda times its sign where that is not 0, and makes D t vanish elsewhere.
  Exacts solve(const Values& signs, double lambda) const {
    Exacts u(rows());
    for (std::size_t j = 0; j < rows(); ++j) u[j] = signs[j] * lambda;
    const Exacts t = fit(u);
    std::vector<Exacts> band(rows(), Exacts(width_));
    for (std::size_t j = 0; j < rows(); ++j) {
      if (signs[j] != 0) {
        band[j][0] = 1;
        continue;
      }
      u[j] = jump(t, j);
      for (std::size_t s = 0; s < width_ && j + s < rows(); ++s) {
        for (std::size_t a = s; a < width_ && signs[j + s] == 0; ++a)
          band[j][s] += d_[j][a] * d_[j + s][a - s] / problem_.weights[j + a];
      }
    }
    for (std::size_t j = 0; j < rows(); ++j) {
      for (std::size_t s = 1; s < width_ && j + s < rows(); ++s) {
        const Exact factor = band[j][s] / band[j][0];
        for (std::size_t a = s; a < width_; ++a) band[j + s][a - s] -= factor * band[j][a];
        u[j + s] -= factor * u[j];
      }
    }
    for (std::size_t j = rows(); j-- > 0;) {
      for (std::size_t s = 1; s < width_ && j + s < rows(); ++s) u[j] -= band[j][s] * u[j + s];
      u[j] /= band[j][0];
    }
    return u;
  }

 private:
  const TrendProblem& problem_;
  std::size_t width_;
  std::vector<Exacts> d_;
};

std::size_t place_of(const Values& sorted, double value) {
  return static_cast<std::size_t>(std::ranges::lower_bound(sorted, value) - sorted.begin());
}

}  // namespace

TrendProblem random_trend(std::size_t n, std::size_t order, std::uint64_t seed) {
  TrendProblem problem{.order = order};
  RandomStream stream(seed, Purpose::simulation);
  double at = -3;
  for (std::size_t i = 0; i < n; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(n);
    const double sigma = 0.3 + stream.uniform();
    problem.x.push_back(at += 0.01 + sample_exponential(stream));
    problem.y.push_back(3 * std::sin(11 * share) + 9 * std::abs(share - 0.4) +
                        sigma * sample_normal(stream));
    problem.weights.push_back(1 / (sigma * sigma));
  }
  return problem;
}

TrendVerdict judge(const TrendProblem& problem, const TrendSolution& solution) {
  const ExactDual dual(problem);
  Values signs(dual.rows());
  for (std::size_t k = 0; k < solution.knots.size(); ++k)
    signs.at(place_of(problem.x, solution.knots[k]) - problem.order) =
        solution.jumps[k] > 0 ? 1 : -1;
  const Exacts u = dual.solve(signs, solution.lambda);
  const Exacts t = dual.fit(u);
  TrendVerdict verdict;
  for (std::size_t j = 0; j < u.size(); ++j) {
    verdict.largest_dual = std::max(verdict.largest_dual, std::abs(u[j].get_d()) / solution.lambda);
    if (signs[j] != 0 && signs[j] * dual.jump(t, j) <= 0) ++verdict.wrong_signs;
  }
  for (std::size_t i = 0; i < t.size(); ++i)
    verdict.fit_error = std::max(verdict.fit_error, std::abs(t[i].get_d() - solution.fit[i]));
  return verdict;
}

Values reference_knots(const TrendProblem& problem, double lambda) {
  const ExactDual dual(problem);
  Values signs(dual.rows());
  Exacts u(dual.rows());
  for (;;) {
    const Exacts target = dual.solve(signs, lambda);
    Exact step = 1;
    std::size_t blocking = u.size();
    for (std::size_t j = 0; j < u.size(); ++j) {
      if (signs[j] != 0 || abs(target[j]) <= lambda) continue;
      const Exact reach = (sgn(target[j]) * lambda - u[j]) / (target[j] - u[j]);
      if (reach < step) step = reach, blocking = j;
    }
    for (std::size_t j = 0; j < u.size(); ++j) u[j] += step * (target[j] - u[j]);
    if (blocking < u.size()) {
      signs[blocking] = sgn(target[blocking]);
      continue;
    }
    const Exacts t = dual.fit(u);
    Values knots;
    std::size_t worst = u.size();
    Exact least = -1e-50;
    for (std::size_t j = 0; j < u.size(); ++j) {
      const Exact jump = signs[j] * dual.jump(t, j);
      if (jump > 1e-50) knots.push_back(problem.x[j + problem.order]);
      if (jump < least) least = jump, worst = j;
    }
    if (worst == u.size()) return knots;
    signs[worst] = 0;
  }
}

}  // namespace fission::test
