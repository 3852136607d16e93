#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "base/checks.hpp"
#include "fission/simulate.hpp"
#include "fission/text.hpp"

namespace fission {
namespace {

using detail::message;
using PartList = std::vector<const SimulationPart*>;

/// The first thing in which two parts differ, or nothing.
std::string mismatch(const SimulationPart& a, const SimulationPart& b) {
  if (a.study != b.study || a.outcomes.size() != b.outcomes.size()) return "study";
  if (a.version != b.version) return "version of fission";
  if (a.seed != b.seed) return "seed";
  if (a.level != b.level) return "level";
  if (a.shard.count != b.shard.count) return "number of shards";
  if (a.fingerprint != b.fingerprint) return "predictors or suppositions";
  for (std::size_t s = 0; s < a.outcomes.size(); ++s) {
    if (a.outcomes[s].layout.trials != b.outcomes[s].layout.trials) return "number of trials";
    if (a.outcomes[s].layout != b.outcomes[s].layout) return "settings";
  }
  return "";
}

bool is_whole(const StudyOutcomes& outcomes, Shard shard) {
  const StudyLayout& layout = outcomes.layout;
  if (layout.blocks.empty() || layout.arms.empty() || layout.measures.empty()) return false;
  for (const auto& block : layout.blocks) {
    if (!std::ranges::equal(block, layout.blocks[0], {}, &Setting::name, &Setting::name))
      return false;
    if (std::ranges::any_of(block, [](const Setting& s) { return s.values.empty(); })) return false;
  }
  const std::size_t cells = layout.cells().size();
  const auto fits = [&](const std::vector<double>& trial) {
    return trial.size() == cells * layout.arms.size() * layout.measures.size();
  };
  const auto belongs = [&](const TrialFailure& failure) {
    return failure.trial < layout.trials && failure.trial % shard.count == shard.index &&
           failure.cell < cells && failure.arm < layout.arms.size();
  };
  return layout.trials > 0 && outcomes.trials.size() == shard.trials_among(layout.trials) &&
         std::ranges::all_of(outcomes.trials, fits) &&
         std::ranges::all_of(outcomes.failures, belongs);
}

PartList in_shard_order(std::span<const SimulationPart> parts) {
  if (parts.empty()) throw DataError({"parts"}, "there are none to merge");
  std::map<std::size_t, const SimulationPart*> by_index;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const SimulationPart& part = parts[k];
    const auto whole = [&](const StudyOutcomes& outcomes) {
      return is_whole(outcomes, part.shard);
    };
    if (part.shard.index >= part.shard.count || part.outcomes.empty() ||
        !std::ranges::all_of(part.outcomes, whole))
      throw DataError({"parts", k}, "this part is damaged. Run its shard again");
    if (const std::string what = mismatch(parts[0], part); !what.empty())
      throw DataError({"parts", k}, "this part differs from the first in its " + what +
                                        ". Merge the parts of one run");
    if (!by_index.emplace(part.shard.index, &part).second) {
      throw DataError({"parts", k}, message("shard ", part.shard.index + 1, "/", part.shard.count,
                                            " is repeated. Give each once"));
    }
  }
  const std::size_t count = parts[0].shard.count;
  PartList ordered;
  for (std::size_t index = 0; index < count; ++index) {
    if (!by_index.contains(index)) {
      const std::size_t others = count - parts.size() - 1;
      throw DataError({"parts"}, message("shard ", index + 1, "/", count, " is missing",
                                         others > 0 ? message(", with ", others, " more") : "",
                                         ". Run every shard, and give them all"));
    }
    ordered.push_back(by_index[index]);
  }
  return ordered;
}

void summarise(std::vector<double> values, bool median, StudyRow& row) {
  row.trials = values.size();
  row.value = row.std_error = NAN;
  if (values.empty()) return;
  const auto n = static_cast<double>(values.size());
  if (median) {
    std::ranges::sort(values);
    const auto at_rank = [&](double rank) {
      return std::midpoint(values[static_cast<std::size_t>(std::floor(rank))],
                           values[static_cast<std::size_t>(std::ceil(rank))]);
    };
    // The median's rank has a standard deviation of sqrt(n) / 2. Two of those each way are
    // steadier.
    const double reach = std::min(std::sqrt(n), (n - 1) / 2);
    row.value = at_rank((n - 1) / 2);
    row.std_error =
        (at_rank((n - 1) / 2 + reach) - at_rank((n - 1) / 2 - reach)) * std::sqrt(n) / (4 * reach);
    return;
  }
  row.value = std::accumulate(values.begin(), values.end(), 0.0) / n;
  double squares = 0;
  for (const double value : values) squares += (value - row.value) * (value - row.value);
  row.std_error = std::sqrt(squares / (n - 1) / n);
}

void warn_of_failures(const StudyLayout& layout, const std::vector<TrialFailure>& failures,
                      std::vector<Warning>& warnings) {
  for (std::size_t arm = 0; arm < layout.arms.size(); ++arm) {
    const auto first = std::ranges::find(failures, arm, &TrialFailure::arm);
    if (first == failures.end()) continue;
    warnings.push_back(
        {"failed-trials",
         message(layout.name, ": the ", layout.arms[arm], " arm failed in ",
                 std::ranges::count(failures, arm, &TrialFailure::arm), " of ",
                 layout.trials * layout.cells().size(),
                 " trials over all cells, which its figures leave out. ", "The first was trial ",
                 first->trial + 1, ": ", first->message, ".")});
  }
}

StudyResult merge_study(const PartList& parts, std::size_t study, std::vector<Warning>& warnings) {
  StudyResult result{parts[0]->outcomes[study].layout};
  const StudyLayout& layout = result.layout;
  for (const Cell& cell : layout.cells()) {
    for (const std::string& arm : layout.arms) {
      for (const Measure& measure : layout.measures) {
        std::vector<double> values;
        for (std::size_t t = 0; t < layout.trials; ++t) {
          const auto& trial = parts[t % parts.size()]->outcomes[study].trials[t / parts.size()];
          if (!std::isnan(trial[result.rows.size()])) values.push_back(trial[result.rows.size()]);
        }
        summarise(std::move(values), measure.median,
                  result.rows.emplace_back(StudyRow{cell, arm, measure.name}));
      }
    }
  }
  std::vector<TrialFailure> failures;
  for (const SimulationPart* part : parts) {
    for (const TrialFailure& failure : part->outcomes[study].failures) {
      const std::size_t first =
          (failure.cell * layout.arms.size() + failure.arm) * layout.measures.size();
      for (std::size_t m = 0; m < layout.measures.size(); ++m) ++result.rows[first + m].failed;
      failures.push_back(failure);
    }
  }
  std::ranges::stable_sort(failures, {}, &TrialFailure::trial);
  warn_of_failures(layout, failures, warnings);
  return result;
}

}  // namespace

const StudyRow& StudyResult::at(const Cell& cell, std::string_view arm,
                                std::string_view measure) const {
  const auto found = std::ranges::find_if(rows, [&](const StudyRow& row) {
    return row.measure == measure && row.arm == arm && row.cell == cell;
  });
  if (found == rows.end())
    throw InvalidArgument("cell", message("has no ", measure, " for the arm ", arm));
  return *found;
}

Simulation merge(std::span<const SimulationPart> parts) {
  const PartList ordered = in_shard_order(parts);
  Simulation result{parts[0].study, parts[0].seed, parts[0].level};
  for (std::size_t study = 0; study < parts[0].outcomes.size(); ++study)
    result.results.push_back(merge_study(ordered, study, result.warnings));
  result.covers = message(
      "Each figure is over simulated trials, with its Monte Carlo standard error. Intervals are "
      "at ",
      text::percent(result.level),
      ", and each arm is scored against its own projection of the true mean.",
      result.study == "plan" ? " The figures hold only as far as the supposed effects and law do."
                             : "");
  return result;
}

}  // namespace fission
