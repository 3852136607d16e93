#include "studies/regression_trial.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>

#include "design/units.hpp"
#include "fission/inference.hpp"
#include "fission/nuisance.hpp"
#include "fission/regress.hpp"
#include "inference/estimates.hpp"
#include "noise/pilot.hpp"
#include "numeric/portable_math.hpp"

namespace fission::detail {
namespace {

using Indices = std::vector<std::size_t>;

std::vector<double> pick(std::span<const double> values, const Indices& rows) {
  std::vector<double> picked;
  picked.reserve(rows.size());
  for (const std::size_t row : rows) picked.push_back(values[row]);
  return picked;
}

PerRow pick(const PerRow& values, const Indices& rows) {
  return values.shared() ? values : PerRow(pick(values.values(), rows));
}

Matrix pick(MatrixView x, const Indices& rows) {
  Matrix picked(rows.size(), x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) picked(i, j) = x(rows[i], j);
  }
  return picked;
}

/// The model's best fit to the piece's true mean, which is what its intervals are for.
std::vector<double> projection(MatrixView x, const Inference& fit, std::span<const double> eta,
                               Law law, bool rule_offset) {
  std::vector<double> means(eta.size());
  for (std::size_t i = 0; i < means.size(); ++i)
    means[i] = law.trials[i] * inverse_link(law.family, eta[i] + law.total_offset(i));
  if (!rule_offset) law.rule_offset = 0.0;
  const ModelMatrix model = model_matrix(x, fit.columns);
  return (traits(law.family).least_squares
              ? fit_linear(model, means, law, fit.weighted, StandardErrors::model)
              : fit_generalised(model, means, law, StandardErrors::model))
      .values;
}

struct Tally {
  double intervals = 0;
  double missed = 0;
  double missed_truth = 0;
  double length = 0;
  double signs = 0;
  double right_signs = 0;

  void add(const Coefficient& row, double target, double truth) {
    if (std::isnan(row.conf_low)) return;
    if (std::isnan(target)) throw Error("the projection of the true mean could not be computed");
    const auto misses = [&](double value) { return value < row.conf_low || value > row.conf_high; };
    ++intervals;
    missed += misses(target) ? 1 : 0;
    missed_truth += misses(truth) ? 1 : 0;
    length += row.conf_high - row.conf_low;
    signs += misses(0) ? 1 : 0;
    right_signs += misses(0) && row.estimate * truth > 0 ? 1 : 0;
  }
};

class RegressionExperiment final : public Experiment {
 public:
  RegressionExperiment(RegressionData data, const Trial& trial)
      : data_(std::move(data)), trial_(trial) {
    if (!data_.own_x.empty()) data_.x = data_.own_x;
    data_.selection.execution = trial.execution;
    if (data_.estimate_sigma) {
      data_.assumed.parameter =
          estimate_sigma(data_.x, data_.y,
                         {.seed = trial.seed(Trial::Use::split), .execution = trial.execution})
              .sigma;
    }
  }

  std::vector<double> score(std::string_view arm) override {
    if (arm == "carved") return by_carving();
    if (arm == "split") return by_rows(data_.selection.selector);
    if (arm == "split-plugin") return by_rows({Selector::Method::lasso_plugin});
    if (arm == "twice") {
      const Law law = whole_law(data_.assumed);
      return judge(data_.x, choose(data_.x, data_.y, law, data_.selection.selector), {data_.y, law},
                   data_.eta);
    }
    if (!fission_) {
      const SettledLaw settled = settle_law(data_.x, data_.y, response_law(data_.assumed),
                                            {.seed = trial_.seed(Trial::Use::split),
                                             .execution = trial_.execution,
                                             .keep = data_.selection.keep,
                                             .noise = data_.noise,
                                             .clusters = data_.clusters});
      Pieces pieces = split_settled(
          data_.y, settled, {data_.fraction, trial_.seed(Trial::Use::split), trial_.execution});
      fission_.emplace(select(data_.x, pieces.selection, data_.selection).columns,
                       std::move(pieces.inference));
    }
    return judge(data_.x, fission_->first, fission_->second, data_.eta, arm == "fission");
  }

 private:
  Indices choose(MatrixView x, std::vector<double> y, Law law, Selector selector) const {
    SelectionOptions options = data_.selection;
    options.selector = selector;
    return select(x, {std::move(y), std::move(law), trial_.seed(Trial::Use::tuning)}, options)
        .columns;
  }

  std::vector<double> by_carving() const {
    const Regression result =
        regress(data_.x, data_.y, response_law(data_.assumed),
                {.fraction = data_.fraction,
                 .level = trial_.level,
                 .seed = trial_.seed(Trial::Use::split),
                 .selector = data_.carved_selector,
                 .keep = data_.selection.keep,
                 .execution = trial_.execution,
                 .noise = data_.noise == Noise::residual ? Noise::residual : Noise::automatic,
                 .clusters = data_.clusters,
                 .carve = true});
    const Inference& fit = result.inference;
    return measures(fit.columns, tally_of(fit, projection(data_.x, fit, data_.eta,
                                                          whole_law(data_.assumed), true)));
  }

  std::vector<double> by_rows(Selector selector) const {
    const Units units(data_.clusters, data_.y.size());
    const std::size_t count = units.count();
    Indices order(count);
    RandomStream stream = trial_.stream(Trial::Use::rows);
    for (std::size_t k = 0; k < count; ++k) std::swap(order[k] = k, order[stream.below(k + 1)]);
    const auto middle = std::lround(data_.row_share * static_cast<double>(count));
    Indices first;
    Indices rest;
    for (std::size_t k = 0; k < count; ++k) {
      std::ranges::copy(units.rows(order[k]),
                        std::back_inserter(std::cmp_less(k, middle) ? first : rest));
    }
    const std::span<const double> y = data_.y;
    const Indices model = choose(pick(data_.x, first), pick(y, first), law_of(first), selector);
    const Matrix x = pick(data_.x, rest);
    InferencePiece piece{pick(y, rest), law_of(rest)};
    if (data_.noise == Noise::residual && !model.empty()) {
      // With no noise added, the residual rule is the chosen model's own CR2 sandwich.
      const Matrix chosen = take_columns(x, model);
      PreparedDesign design(chosen, trial_.execution);
      piece.pilot =
          std::make_shared<const Pilot>(fit_pilot(design, piece.values, piece.law, {}).pilot);
      piece.fraction = std::numeric_limits<double>::min();
    }
    return judge(x, model, piece, pick(std::span<const double>(data_.eta), rest));
  }

  Law law_of(const Indices& rows) const {
    const StatedLaw& all = data_.assumed;
    Law law = whole_law({all.family, pick(all.parameter, rows), pick(all.offset, rows)});
    law.noise = data_.noise;
    if (data_.clusters.empty()) return law;
    law.clusters.reserve(rows.size());
    for (const std::size_t row : rows) law.clusters.push_back(data_.clusters[row]);
    return law;
  }

  std::vector<double> judge(MatrixView x, const Indices& model, const InferencePiece& piece,
                            std::span<const double> eta, bool rule_offset = true) const {
    if (model.empty()) return measures(model, {});
    const Inference fit =
        infer(x, model, piece, {.level = trial_.level, .rule_offset = rule_offset});
    return measures(model, tally_of(fit, projection(x, fit, eta, piece.law, rule_offset)));
  }

  Tally tally_of(const Inference& fit, const std::vector<double>& targets) const {
    Tally tally;
    for (std::size_t k = 0; k < fit.columns.size(); ++k)
      tally.add(fit.rows[k + 1], targets[k + 1], data_.effects[fit.columns[k]]);
    return tally;
  }

  /// In the order of `regression_measures`. A ratio of 0 to 0 is NaN, which marks it undefined.
  std::vector<double> measures(const Indices& model, const Tally& tally) const {
    const auto selected = static_cast<double>(model.size());
    const auto real =
        static_cast<double>(std::ranges::count_if(data_.effects, [](double b) { return b != 0; }));
    const auto found = static_cast<double>(
        std::ranges::count_if(model, [&](std::size_t j) { return data_.effects[j] != 0; }));
    return {tally.missed / std::max(tally.intervals, 1.0),
            1 - tally.missed / tally.intervals,
            tally.length / tally.intervals,
            found / real,
            found / selected,
            (tally.signs - tally.right_signs) / std::max(tally.signs, 1.0),
            tally.right_signs / real,
            tally.missed_truth / tally.intervals,
            selected,
            selected - tally.intervals,
            std::min(selected, 1.0)};
  }

  RegressionData data_;
  const Trial& trial_;
  std::optional<std::pair<Indices, InferencePiece>> fission_;
};

}  // namespace

std::vector<double> linear_predictor(MatrixView x, std::span<const double> effects) {
  std::vector<double> eta(x.rows());
  for (std::size_t j = 0; j < x.columns(); ++j) {
    for (std::size_t i = 0; effects[j] != 0 && i < x.rows(); ++i) eta[i] += effects[j] * x(i, j);
  }
  return eta;
}

double inverse_link(Family family, double eta) {
  // The C library's exp differs by processor, and shards may run on several.
  switch (traits(family).link) {
    case Link::log:
      return portable_exp(eta);
    case Link::logit:
      return 1 / (1 + portable_exp(-eta));
    case Link::identity:
      break;
  }
  return eta;
}

std::vector<Measure> regression_measures(const std::vector<std::string>& headlines) {
  std::vector<Measure> measures;
  for (const char* name :
       {"false_coverage", "coverage", "length", "power", "precision", "false_sign", "sign_power",
        "missed_truth", "selected", "withheld", "any_selected"})
    measures.push_back({name, std::ranges::count(headlines, name) > 0});
  return measures;
}

std::unique_ptr<Experiment> regression_experiment(RegressionData data, const Trial& trial) {
  return std::make_unique<RegressionExperiment>(std::move(data), trial);
}

}  // namespace fission::detail
