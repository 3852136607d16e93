#include "families/working_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "families/row_likelihoods.hpp"

namespace fission::detail {
namespace {

/// A stray value's reward fades once the mean is below this share of the average.
constexpr double fading_share = 1e-3;

/// A row whose value the family cannot take.
struct StrayRow {
  std::size_t position;
  double value;  ///< Below zero. For more successes than trials, the number of failures.
  double side;   ///< -1 where it counts failures, and otherwise 1.
  double offset;
  double known;    ///< The trials, size or shape.
  double typical;  ///< The mean, or the odds, without predictors.
};

StrayLoss stray_loss(const FamilyRow& family, const StrayRow& row, double eta) {
  const double mean = bounded_exp(row.side * (eta + row.offset));
  const double floored = mean + fading_share * row.typical;
  const double live = mean / floored;
  StrayLoss loss = family.stray_loss({.value = row.value,
                                      .known = row.known,
                                      .typical = row.typical,
                                      .mean = mean,
                                      .floored = floored,
                                      .live = live,
                                      .rise = std::log(floored / row.typical),
                                      .fading = -row.value * live * (1 - live)});
  loss.score *= row.side;
  return loss;
}

class WorkingLikelihood final : public Likelihood {
 public:
  WorkingLikelihood(Law law, std::span<const double> y, std::span<const std::size_t> rows,
                    const Kernels& kernels)
      : family_(family_row(law.family)) {
    const bool bounded = family_.traits.has_trials();
    std::vector<double> inside(y.size());
    for (std::size_t i = 0; i < y.size(); ++i)
      inside[i] = std::max(0.0, bounded ? std::min(y[i], law.trials[i]) : y[i]);
    law.noise = Noise::model;
    plain_ = make_likelihood(law, inside, {}, rows, kernels);

    const double start = plain_->start();

    for (std::size_t position = 0; position < rows.size(); ++position) {
      const std::size_t i = rows[position];
      if (y[i] == inside[i]) continue;
      const double side = y[i] < 0 ? 1 : -1;
      const double offset = law.total_offset(i);
      strays_.push_back({position, -std::abs(y[i] - inside[i]), side, offset,
                         family_.known != nullptr ? (law.*family_.known)[i] : 1,
                         bounded_exp(side * (start + offset))});
    }

    if (law.weights.empty()) return;
    const std::vector<double> all = row_weights(law, y.size(), true);
    const double average =
        std::accumulate(all.begin(), all.end(), 0.0) / static_cast<double>(all.size());
    weights_.reserve(rows.size());
    for (const std::size_t i : rows) weights_.push_back(all[i] / average);
  }

  void evaluate(std::size_t first, std::span<const double> eta, double* deviance,
                double* score) const override {
    plain_->evaluate(first, eta, deviance, score);
    for (auto row = std::ranges::lower_bound(strays_, first, {}, &StrayRow::position);
         row != strays_.end() && row->position < first + eta.size(); ++row) {
      const std::size_t i = row->position - first;
      const StrayLoss loss = stray_loss(family_, *row, eta[i]);
      deviance[i] = 2 * loss.half_deviance;
      score[i] = loss.score;
    }
    weigh(first, {deviance, eta.size()});
    weigh(first, {score, eta.size()});
  }
  void curvature(std::span<const double> eta, double* weight) const override {
    write_curvature(eta, &StrayLoss::curvature, weight);
  }
  void exact_curvature(std::span<const double> eta, double* weight) const override {
    write_curvature(eta, &StrayLoss::exact_curvature, weight);
  }
  void information(std::span<const double> eta, double* weight) const override {
    plain_->information(eta, weight);
    weigh(0, {weight, eta.size()});
  }
  double near_fit(std::size_t row) const override { return plain_->near_fit(row); }
  int open_side(std::size_t row) const override { return plain_->open_side(row); }
  double start() const override { return plain_->start(); }

 private:
  void write_curvature(std::span<const double> eta, double StrayLoss::*kind, double* weight) const {
    plain_->curvature(eta, weight);
    for (const StrayRow& row : strays_)
      weight[row.position] = stray_loss(family_, row, eta[row.position]).*kind;
    weigh(0, {weight, eta.size()});
  }

  void weigh(std::size_t first, std::span<double> values) const {
    if (weights_.empty()) return;
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= weights_[first + i];
  }

  const FamilyRow& family_;
  std::unique_ptr<Likelihood> plain_;  ///< Of the values, each moved into the family's range.
  std::vector<StrayRow> strays_;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Likelihood> make_working_likelihood(const Law& law, std::span<const double> y,
                                                    std::span<const std::size_t> rows,
                                                    const Kernels& kernels) {
  return std::make_unique<WorkingLikelihood>(law, y, rows, kernels);
}

}  // namespace fission::detail
