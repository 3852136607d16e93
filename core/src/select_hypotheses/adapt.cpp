#include <algorithm>
#include <cmath>
#include <memory>
#include <tuple>
#include <utility>

#include "fission/masking.hpp"
#include "fission/random.hpp"
#include "numeric/team.hpp"
#include "select_hypotheses/gap_mixture.hpp"
#include "select_hypotheses/masked_logs.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission {
namespace {

using detail::SmoothFit;

double inside_unit(double share) { return std::clamp(share, 1e-5, 1 - 1e-5); }

/// A hypothesis is non-null with probability pi(x), and its p-value then has the density
/// h(p; mu(x)). The fit only guides the reveals, so no error in it can cost the guarantee.
class TwoGroups {
 public:
  TwoGroups(const MaskedTest& test, const detail::MaskedLogs& logs, const detail::Groups& groups,
            std::size_t spline_df)
      : logs_(logs),
        groups_(groups),
        terms_(smooth_terms(groups, spline_df)),
        prior_fit_(groups, terms_, SmoothFit::Loss::logistic),
        mean_fit_(groups, terms_, SmoothFit::Loss::gamma),
        prior_(groups.size()),
        rate_(groups.size()),
        non_null_(groups.size()),
        responses_(groups.size()) {
    // A tenth of the null p-values start unmasked, so this has the expectation pi.
    for (std::size_t i = 0; i < logs.size(); ++i) {
      non_null_[groups.of_row[i]] += test.masked(i) ? 1 : -9;
      responses_[groups.of_row[i]] += std::max(logs.minus_log(i), 1e-6);
    }
    SmoothFit start(groups, terms_, SmoothFit::Loss::squares);
    start.improve(non_null_, 5);
    mean_fit_.improve(responses_, 10);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      prior_[g] = inside_unit(start.linear_predictor()[g]);
      rate_[g] = detail::rate_from(mean_fit_.linear_predictor()[g]);
    }
  }

  void refit(const detail::Team& team) {
    for (int iteration = 0; iteration < 10; ++iteration) {
      team.check_stop();
      expect();
      if (maximise() < 1e-4) return;
    }
  }

  /// From the expected complete-data log-likelihood.
  double bic() const {
    double likelihood = 0;
    for (std::size_t i = 0; i < logs_.size(); ++i) {
      const std::size_t g = groups_.of_row[i];
      const auto [density, response] = logs_.impute(i, rate_[g]);
      const double share = posterior(g, density);
      likelihood += share * (std::log(prior_[g] * rate_[g]) + (1 - rate_[g]) * response) +
                    (1 - share) * std::log1p(-prior_[g]);
    }
    double coefficients = 0;
    for (const auto& term : terms_) coefficients += 2 * static_cast<double>(term.basis.columns());
    return coefficients * std::log(static_cast<double>(logs_.size())) - 2 * likelihood;
  }

  /// The local false discovery rate of a masked value, were it the smaller of its two.
  double null_score(std::size_t row) const {
    const std::size_t g = groups_.of_row[row];
    const double floor = 1 - prior_[g];
    const double at_one = prior_[g] * rate_[g];
    return (at_one + floor) / (at_one * std::exp((1 - rate_[g]) * logs_.minus_log(row)) + floor);
  }

 private:
  double posterior(std::size_t group, double density) const {
    return inside_unit(prior_[group] * density / (prior_[group] * density + 1 - prior_[group]));
  }

  void expect() {
    std::ranges::fill(non_null_, 0);
    std::ranges::fill(responses_, 0);
    for (std::size_t i = 0; i < logs_.size(); ++i) {
      const std::size_t g = groups_.of_row[i];
      const auto [density, response] = logs_.impute(i, rate_[g]);
      non_null_[g] += posterior(g, density);
      responses_[g] += response;
    }
  }

  /// Returns the largest change in pi or mu. Exact EM would weight the gamma fit by the posterior.
  double maximise() {
    prior_fit_.improve(non_null_, 8);
    mean_fit_.improve(responses_, 8);
    double change = 0;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const double prior = inside_unit(1 / (1 + std::exp(-prior_fit_.linear_predictor()[g])));
      const double rate = detail::rate_from(mean_fit_.linear_predictor()[g]);
      change = std::max({change, std::abs(prior - prior_[g]), std::abs(1 / rate - 1 / rate_[g])});
      prior_[g] = prior;
      rate_[g] = rate;
    }
    return change;
  }

  const detail::MaskedLogs& logs_;
  const detail::Groups& groups_;
  std::vector<detail::SmoothTerm> terms_;
  SmoothFit prior_fit_;
  SmoothFit mean_fit_;
  std::vector<double> prior_;
  std::vector<double> rate_;
  std::vector<double> non_null_;
  std::vector<double> responses_;
};

std::unique_ptr<TwoGroups> best_by_bic(const MaskedTest& test, const detail::MaskedLogs& logs,
                                       const detail::Groups& groups, const detail::Team& team) {
  const bool splines = !groups.covariates.empty() && groups.covariates.size() != 2;
  std::unique_ptr<TwoGroups> best;
  double least = 0;
  for (std::size_t df = 6; df <= (splines ? 10U : 6U); ++df) {
    auto model = std::make_unique<TwoGroups>(test, logs, groups, df);
    model->refit(team);
    const double bic = splines ? model->bic() : 0;
    if (best && !(bic < least)) continue;
    best = std::move(model);
    least = bic;
  }
  return best;
}

struct MaskedRow {
  double score = 0;
  double shown = 0;
  std::uint64_t luck = 0;
  std::size_t row = 0;

  bool operator<(const MaskedRow& other) const {
    return std::tie(score, shown, luck) < std::tie(other.score, other.shown, other.luck);
  }
};

bool finished(const MaskedTest& test, const RevealOptions& options) {
  return test.masked_count() == 0 || (test.stopped() && !options.to_the_end);
}

/// Reveals a batch at a time, by the model's scores. `refit` is called between batches, and
/// `batch_for` gives a batch's size from the number that are still masked.
template <class Model, class BatchFor, class Refit>
void reveal_in_batches(MaskedTest& test, const Model& model, const RevealOptions& options,
                       const detail::Team& team, BatchFor batch_for, Refit refit) {
  std::vector<MaskedRow> waiting;
  for (std::size_t i = 0; i < test.size(); ++i) {
    if (test.masked(i))
      waiting.push_back(
          {0, test.shown()[i], RandomStream(options.seed, Purpose::ties, i).bits(), i});
  }
  for (;;) {
    for (MaskedRow& entry : waiting) entry.score = model.null_score(entry.row);
    const std::size_t staying =
        waiting.size() - std::clamp<std::size_t>(batch_for(waiting.size()), 1, waiting.size());
    const auto first_to_go = waiting.begin() + static_cast<std::ptrdiff_t>(staying);
    std::nth_element(waiting.begin(), first_to_go, waiting.end());
    std::sort(first_to_go, waiting.end());
    for (; waiting.size() > staying; waiting.pop_back()) {
      test.reveal(waiting.back().row);
      if (finished(test, options)) return;
    }
    team.report("AdaPT", test.size() - test.masked_count(), test.size());
    refit();
  }
}

}  // namespace

void reveal_by_adapt(MaskedTest& test, MatrixView covariates, const RevealOptions& options) {
  const detail::Team team(options.execution);
  const detail::Groups groups(covariates, test.size());
  if (finished(test, options)) return;
  const std::size_t at_first = test.masked_count();
  if (test.options().masking == Masking::gap) {
    detail::GapMixture model(test, groups);
    model.refit(team);
    // The last rows to go decide the result, so the batches shrink.
    const auto batch_for = [=](std::size_t left) { return std::max(left / 4, at_first / 100); };
    return reveal_in_batches(test, model, options, team, batch_for, [&] { model.refit(team); });
  }
  detail::MaskedLogs logs(test);
  const auto model = best_by_bic(test, logs, groups, team);
  const auto batch_for = [=](std::size_t /*left*/) { return at_first / 20; };
  reveal_in_batches(test, *model, options, team, batch_for, [&] {
    logs.refresh();
    model->refit(team);
  });
}

}  // namespace fission
