#include <algorithm>
#include <cmath>

#include "fission/discover.hpp"
#include "studies/design.hpp"

namespace fission::detail {
namespace {

class GridExperiment final : public Experiment {
 public:
  explicit GridExperiment(const Trial& trial)
      : trial_(trial), counts_(trial.has("prob")), null_(counts_ ? 5 : 0), places_(side * side, 2) {
    const auto place = [](std::size_t step) {
      return -100 + 200 * static_cast<double>(step) / (side - 1);
    };
    RandomStream noise = trial.stream(Trial::Use::noise);
    for (std::size_t i = 0; i < side * side; ++i) {
      const double east = places_(i, 0) = place(i % side);
      const double north = places_(i, 1) = place(i / side);
      const double signal = counts_ ? 10 : 2;
      const double mean = means_.emplace_back(east * east + north * north < 900 ? signal : null_);
      y_.push_back(counts_ ? sample_poisson(noise, mean) : mean + sample_normal(noise));
    }
  }

  std::vector<double> score(std::string_view arm) override {
    const double tau = trial_.number_or("tau", 1);
    DiscoverOptions options;
    options.fraction = trial_.number_or("prob", 1 / (1 + tau * tau));
    options.level = trial_.level;
    options.seed = trial_.seed(Trial::Use::split);
    options.method = TestingMethod::parse(to_string(trial_.value("method")));
    options.fdr = trial_.number("fdr");
    options.q_values = false;
    options.execution = trial_.execution;
    options.hypotheses.null = null_;
    const MatrixView covariates = options.method.uses_covariates() ? places_ : MatrixView();
    if (arm == "fission")
      return judge(
          discover(y_, covariates, counts_ ? ResponseLaw(Poisson{}) : Gaussian{1.0}, options));
    const Law law{counts_ ? Family::poisson : Family::gaussian};
    return judge(discover(Pieces{{y_, law, trial_.seed(Trial::Use::tuning)}, {y_, law}}, covariates,
                          options));
  }

 private:
  static constexpr std::size_t side = 50;

  std::vector<double> judge(const Discoveries& result) const {
    const auto count = static_cast<double>(result.rows.size());
    double wrong = 0;
    double total = 0;
    for (const std::size_t row : result.rows) {
      wrong += means_[row] == null_ ? 1 : 0;
      total += means_[row];
    }
    const auto real = static_cast<double>(std::ssize(means_) - std::ranges::count(means_, null_));
    double missed = NAN;
    double length = NAN;
    if (const auto& mean = result.effects.mean) {
      missed = total / count < mean->conf_low || total / count > mean->conf_high ? 1 : 0;
      length = mean->conf_high - mean->conf_low;
    }
    return {wrong / std::max(count, 1.0), (count - wrong) / real, missed, length, count,
            std::min(count, 1.0)};
  }

  const Trial& trial_;
  bool counts_;
  double null_;
  Matrix places_;
  std::vector<double> means_;
  std::vector<double> y_;
};

Design grid_design(const std::string& name, const std::string& description,
                   const std::string& knob) {
  return {{name,
           description,
           250,
           {{{"method", {"bh", "adapt", "star"}},
             over(knob, {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}),
             over("fdr", {0.2})}},
           {"fission", "twice"},
           {{"false_discovery", true},
            {"power", true},
            {"miss_rate", true},
            {"length", true},
            {"selected"},
            {"any_selected"}}},
          [](const Trial& trial) { return std::make_unique<GridExperiment>(trial); },
          {knob}};
}

}  // namespace

std::vector<Design> grid_designs() {
  return {grid_design("grid-gaussian",
                      "2500 tests on a grid. The 164 in its middle have mean 2, and the rest 0.",
                      "tau"),
          grid_design("grid-poisson", "As grid-gaussian, for counts with means 10 and 5.", "prob")};
}

}  // namespace fission::detail
