#pragma once

// Losses that are not sums over rows with one intercept, written in the plainest way.

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "families/loss.hpp"
#include "support/data.hpp"

namespace fission::test {

/// Half the deviance of the rows that are `in`, and minus its slope.
using HalfDeviance = std::function<double(std::span<const double> at, const std::vector<bool>& in,
                                          std::span<double> score)>;

/// Its curvature is the scores' finite difference.
class PlainLoss final : public detail::Loss {
 public:
  PlainLoss(HalfDeviance half, std::vector<bool> in, Values start)
      : half_(std::move(half)), in_(std::move(in)), start_(std::move(start)) {}

  std::size_t intercepts() const override { return start_.size(); }
  Values start() const override { return start_; }
  double evaluate(std::span<const double> at, std::span<double> score) const override {
    std::ranges::fill(score, 0.0);
    return 2 * half_(at, in_, score);
  }
  std::unique_ptr<detail::Curvature> curvature(std::span<const double> at,
                                               bool /*exact*/) const override {
    return std::make_unique<Differences>(*this, at);
  }
  std::unique_ptr<Loss> without(std::span<const std::size_t> rows) const override {
    std::vector<bool> in = in_;
    for (const std::size_t row : rows) in[row] = false;
    return std::make_unique<PlainLoss>(half_, in, start_);
  }
  std::unique_ptr<Loss> tilted(std::span<const double> tilt) const override {
    const auto half = [plain = half_, w = Values(tilt.begin(), tilt.end())](
                          std::span<const double> at, const std::vector<bool>& in,
                          std::span<double> score) {
      double total = plain(at, in, score);
      for (std::size_t i = 0; i < w.size(); ++i) {
        if (!in[i]) continue;
        total -= w[i] * at[i];
        score[i] += w[i];
      }
      return total;
    };
    return std::make_unique<PlainLoss>(half, in_, start_);
  }

 private:
  class Differences final : public detail::Curvature {
   public:
    Differences(const Loss& loss, std::span<const double> at)
        : loss_(loss), at_(at.begin(), at.end()) {}

    void multiply(std::span<const double> vector, std::span<double> product) const override {
      double size = 1e-300;
      for (const double value : vector) size = std::max(size, std::abs(value));
      const double step = 1e-5 / size;
      const Values before = scores(vector, -step);
      const Values after = scores(vector, step);
      for (std::size_t i = 0; i < at_.size(); ++i) product[i] = (before[i] - after[i]) / (2 * step);
    }
    double trace() const override { return static_cast<double>(at_.size()); }

   private:
    Values scores(std::span<const double> vector, double step) const {
      Values moved = at_;
      detail::add_tilt(moved, vector, step);
      Values score(at_.size());
      loss_.evaluate(moved, score);
      return score;
    }

    const Loss& loss_;
    Values at_;
  };

  HalfDeviance half_;
  std::vector<bool> in_;
  Values start_;
};

/// Cox's partial likelihood for distinct times, all of them events. It has no intercept.
inline std::unique_ptr<detail::Loss> risk_set_loss(const Values& times) {
  Indices order(times.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::ranges::sort(order, {}, [&](std::size_t i) { return times[i]; });
  const auto half = [order](std::span<const double> at, const std::vector<bool>& in,
                            std::span<double> score) {
    Values at_risk(order.size() + 1);
    for (std::size_t k = order.size(); k-- > 0;)
      at_risk[k] = at_risk[k + 1] + (in[order[k]] ? std::exp(at[order[k]]) : 0);
    double total = 0;
    double hazard = 0;
    for (std::size_t k = 0; k < order.size(); ++k) {
      const std::size_t i = order[k];
      if (!in[i]) continue;
      total += std::log(at_risk[k]) - at[i];
      hazard += 1 / at_risk[k];
      score[i] = 1 - std::exp(at[i]) * hazard;
    }
    return total;
  };
  return std::make_unique<PlainLoss>(half, std::vector<bool>(times.size(), true), Values());
}

/// Proportional odds for the grades 0 to 3. Its three cut points are its intercepts.
inline std::unique_ptr<detail::Loss> ordinal_loss(const Indices& grades) {
  const auto half = [grades](std::span<const double> at, const std::vector<bool>& in,
                             std::span<double> score) {
    const std::size_t n = grades.size();
    double total = 0;
    for (std::size_t i = 0; i < n; ++i) {
      if (!in[i]) continue;
      const std::size_t grade = grades[i];
      const double low = grade == 0 ? 0 : 1 / (1 + std::exp(at[i] - at[n + grade - 1]));
      const double high = grade == 3 ? 1 : 1 / (1 + std::exp(at[i] - at[n + grade]));
      total -= std::log(high - low);
      score[i] = high + low - 1;
      if (grade > 0) score[n + grade - 1] -= low * (1 - low) / (high - low);
      if (grade < 3) score[n + grade] += high * (1 - high) / (high - low);
    }
    return total;
  };
  return std::make_unique<PlainLoss>(half, std::vector<bool>(grades.size(), true),
                                     Values{-1, 0, 1});
}

}  // namespace fission::test
