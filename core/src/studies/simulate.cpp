#include "fission/simulate.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <utility>

#include "base/checks.hpp"
#include "fission/version.hpp"
#include "numeric/team.hpp"
#include "studies/design.hpp"

namespace fission {
namespace {

using detail::Design;
using detail::message;

/// Outcomes are kept trial by trial, at 8 bytes each.
constexpr std::size_t max_outcomes = 500'000'000;

void add_carved_arm(StudyLayout& layout, bool needs_plugin_rival) {
  layout.arms.emplace_back("carved");
  if (needs_plugin_rival) layout.arms.emplace_back("split-plugin");
}

std::vector<Design> paper_designs(bool carve = false) {
  std::vector<Design> designs = detail::regression_designs();
  for (Design& design : designs) {
    if (carve) add_carved_arm(design.layout, true);
  }
  for (const auto& more : {detail::trend_designs(), detail::grid_designs()})
    designs.insert(designs.end(), more.begin(), more.end());
  return designs;
}

struct ArmOutcome {
  std::vector<double> scores;
  std::optional<std::string> failure;
};

/// Runs one design's trials, each over every cell.
class TrialRunner {
 public:
  TrialRunner(const Design& design, const SimulationPart& part, Execution execution)
      : design_(design),
        part_(part),
        execution_(std::move(execution)),
        names_(design.layout.setting_names()),
        cells_(design.layout.cells()) {}

  std::size_t outcomes() const {
    return cells_.size() * design_.layout.arms.size() * design_.layout.measures.size();
  }

  std::vector<double> run(std::size_t index, std::vector<TrialFailure>& failures) const {
    std::vector<double> values;
    values.reserve(outcomes());
    std::map<std::pair<std::size_t, Cell>, ArmOutcome> known;
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      const detail::Trial trial{names_, cells_[c], part_.seed, index, part_.level, execution_};
      std::unique_ptr<detail::Experiment> experiment;
      for (std::size_t a = 0; a < design_.layout.arms.size(); ++a) {
        const std::string& arm = design_.layout.arms[a];
        const auto [entry, fresh] = known.try_emplace({a, as_read_by(arm, cells_[c])});
        if (fresh) entry->second = attempt(trial, arm, experiment);
        const auto& [scores, failure] = entry->second;
        values.insert(values.end(), scores.begin(), scores.end());
        if (failure) failures.push_back({index, c, a, *failure});
      }
    }
    return values;
  }

 private:
  Cell as_read_by(const std::string& arm, Cell cell) const {
    const bool fissions = arm.starts_with("fission") || arm == "carved";
    for (std::size_t k = 0; !fissions && k < cell.size(); ++k) {
      if (std::ranges::count(design_.fission_only, names_[k]) > 0) cell[k] = 0.0;
    }
    return cell;
  }

  ArmOutcome attempt(const detail::Trial& trial, const std::string& arm,
                     std::unique_ptr<detail::Experiment>& experiment) const {
    try {
      if (!experiment) experiment = design_.draw(trial);
      return {experiment->score(arm), {}};
    } catch (const Cancelled&) {
      throw;
    } catch (const Error& error) {
      return {std::vector<double>(design_.layout.measures.size(), NAN), error.what()};
    }
  }

  const Design& design_;
  const SimulationPart& part_;
  Execution execution_;
  std::vector<std::string> names_;
  std::vector<Cell> cells_;
};

StudyOutcomes run_design(const Design& design, const SimulationPart& part, const std::string& stage,
                         const Execution& execution) {
  const detail::Team team(execution);
  const auto pass_on_stop = [&team] {
    team.check_stop();
    return false;
  };
  const TrialRunner runner(design, part, {1, execution.vector_width, pass_on_stop});
  if (design.layout.trials > max_outcomes / runner.outcomes()) {
    throw InvalidArgument("trials",
                          message("is ", design.layout.trials, ", but ", design.layout.name,
                                  " can hold at most ", max_outcomes / runner.outcomes()));
  }
  const std::size_t count = part.shard.trials_among(design.layout.trials);
  StudyOutcomes outcomes{design.layout, std::vector<std::vector<double>>(count)};
  std::vector<std::vector<TrialFailure>> failures(count);
  std::atomic<std::size_t> done = 0;
  team.report(stage, 0, count);
  team.run(count, count * 1'000'000, [&](std::size_t k) {
    outcomes.trials[k] = runner.run(part.shard.index + k * part.shard.count, failures[k]);
    team.report(stage, ++done, count);
  });
  for (const auto& more : failures)
    outcomes.failures.insert(outcomes.failures.end(), more.begin(), more.end());
  return outcomes;
}

SimulationPart run_designs(std::vector<Design> designs, SimulationPart part,
                           const SimulateOptions& options) {
  if (part.shard.index >= part.shard.count)
    throw InvalidArgument("shard", "must be one of the parts, of which there must be at least one");
  if (part.shard.count > 1 && !options.seed)
    throw InvalidArgument("seed", "is missing, but every shard needs the same one");
  if (options.trials == 0) throw InvalidArgument("trials", "is 0, but must be at least 1");
  part.version = version;
  part.seed = resolve_seed(options.seed);
  part.level = options.level.value_or(part.level);
  detail::check_option("level", part.level, detail::open_unit);
  for (Design& design : designs) {
    design.layout.trials = options.trials.value_or(design.layout.trials);
    std::string stage = design.layout.name;
    if (designs.size() > 1)
      stage += message(" (", part.outcomes.size() + 1, " of ", designs.size(), ")");
    part.outcomes.push_back(run_design(design, part, stage, options.execution));
  }
  return part;
}

}  // namespace

std::vector<StudyLayout> studies() {
  std::vector<StudyLayout> layouts;
  for (const Design& design : paper_designs()) layouts.push_back(design.layout);
  return layouts;
}

SimulationPart simulate_part(std::string_view study, Shard shard, const SimulateOptions& options) {
  std::vector<Design> designs;
  std::string names;
  for (Design& design : paper_designs(options.carve)) {
    names += design.layout.name + ", ";
    if (study == "all" || study == design.layout.name) designs.push_back(std::move(design));
  }
  if (designs.empty())
    throw InvalidArgument("study", message("is '", study, "', but must be ", names, "or all"));
  if (options.carve && std::ranges::count(designs[0].layout.arms, "carved") == 0)
    throw InvalidArgument("carve", "adds an arm to the regression studies and to plans only");
  if (study == "all" && !options.settings.empty())
    throw InvalidArgument("settings", "applies to one study. Name it in place of all");
  detail::override_settings(designs[0].layout, options.settings);
  return run_designs(std::move(designs),
                     {.study = std::string(study), .level = 0.8, .shard = shard}, options);
}

SimulationPart simulate_part(MatrixView x, const Plan& plan, Shard shard,
                             const SimulateOptions& options) {
  Design design = detail::plan_design(x, plan, options.settings);
  if (options.carve) {
    add_carved_arm(design.layout,
                   !plan.carve_selector && plan.selector.method != Selector::Method::lasso_plugin);
  }
  return run_designs({std::move(design)},
                     {.study = "plan",
                      .level = 0.95,
                      .fingerprint = detail::plan_fingerprint(x, plan),
                      .shard = shard},
                     options);
}

Simulation simulate(std::string_view study, const SimulateOptions& options) {
  const SimulationPart whole = simulate_part(study, {}, options);
  return merge({&whole, 1});
}

Simulation simulate(MatrixView x, const Plan& plan, const SimulateOptions& options) {
  const SimulationPart whole = simulate_part(x, plan, {}, options);
  return merge({&whole, 1});
}

}  // namespace fission
