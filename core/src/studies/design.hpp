#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "fission/random.hpp"
#include "fission/simulate.hpp"

namespace fission::detail {

/// One trial of one cell.
struct Trial {
  /// Each has its own random numbers, which every cell shares.
  enum class Use : std::uint32_t { truth = 0, noise = 1, split = 2, rows = 3, tuning = 4 };

  const std::vector<std::string>& names;
  const Cell& cell;
  std::uint64_t study_seed;
  std::size_t index;
  double level;
  const Execution& execution;

  bool has(std::string_view setting) const;
  const SettingValue& value(std::string_view setting) const;
  double number(std::string_view setting) const { return std::get<double>(value(setting)); }
  double number_or(std::string_view setting, double otherwise) const {
    return has(setting) ? number(setting) : otherwise;
  }
  bool is(std::string_view setting, const std::string& word) const {
    return has(setting) && value(setting) == SettingValue(word);
  }
  RandomStream stream(Use use) const {
    return {study_seed, Purpose::simulation, index, static_cast<std::uint32_t>(use)};
  }
  std::uint64_t seed(Use use) const { return stream(use).below(seed_limit); }
};

/// A trial's data, which each arm analyses in its own way.
class Experiment {
 public:
  Experiment() = default;
  Experiment(const Experiment&) = delete;
  Experiment& operator=(const Experiment&) = delete;
  virtual ~Experiment() = default;

  /// A value for each of the study's measures.
  virtual std::vector<double> score(std::string_view arm) = 0;
};

struct Design {
  StudyLayout layout{};
  std::function<std::unique_ptr<Experiment>(const Trial&)> draw{};
  /// Settings that only the fission arms read. The others run once for all their values.
  std::vector<std::string> fission_only{};
};

/// A numeric setting.
Setting over(std::string name, const std::vector<double>& values);
/// Replaces the values of the named settings, and checks them.
void override_settings(StudyLayout& layout, const std::vector<Setting>& settings);

std::vector<Design> regression_designs();
std::vector<Design> trend_designs();
std::vector<Design> grid_designs();

/// It refers to x.
Design plan_design(MatrixView x, const Plan& plan, const std::vector<Setting>& settings);
std::string plan_fingerprint(MatrixView x, const Plan& plan);

}  // namespace fission::detail
