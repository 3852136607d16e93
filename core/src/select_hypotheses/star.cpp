#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/checks.hpp"
#include "fission/masking.hpp"
#include "numeric/bisection.hpp"
#include "numeric/team.hpp"
#include "select_hypotheses/masked_logs.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission {
namespace {

/// Every p-value has the density h(p; mu(x)), and mu(x) is the score.
class OneGroup {
 public:
  OneGroup(const MaskedTest& test, MatrixView covariates)
      : logs_(test),
        groups_(covariates, test.size()),
        terms_(smooth_terms(groups_, 8)),
        fit_(groups_, terms_, detail::SmoothFit::Loss::gamma) {
    double total = 0;
    for (std::size_t i = 0; i < logs_.size(); ++i) total += logs_.minus_log(i);
    rate_.assign(groups_.size(),
                 detail::rate_from(std::log(total / static_cast<double>(logs_.size()))));
  }

  /// Writes each row's score.
  void refit(std::vector<float>& scores) {
    logs_.refresh();
    double change = detail::infinity;
    for (int round = 0; round < 5 && change >= 0.01; ++round) {
      std::vector<double> responses(groups_.size());
      for (std::size_t i = 0; i < logs_.size(); ++i)
        responses[groups_.of_row[i]] += logs_.impute(i, rate_[groups_.of_row[i]]).response;
      fit_.improve(responses, 8);
      change = 0;
      for (std::size_t g = 0; g < rate_.size(); ++g) {
        const double rate = detail::rate_from(fit_.linear_predictor()[g]);
        change = std::max(change, std::abs(1 / rate - 1 / std::exchange(rate_[g], rate)));
      }
    }
    scores.resize(logs_.size());
    for (std::size_t i = 0; i < scores.size(); ++i)
      scores[i] = static_cast<float>(1 / rate_[groups_.of_row[i]]);
  }

 private:
  detail::MaskedLogs logs_;
  detail::Groups groups_;
  std::vector<detail::SmoothTerm> terms_;
  detail::SmoothFit fit_;
  std::vector<double> rate_;
};

/// The rows in order along one direction, which serves its opposite too. Revealed rows are weeded
/// out as they are met, so a peel costs only as much as its candidates.
class Ranking {
 public:
  Ranking() = default;
  Ranking(const Matrix& points, double angle)
      : points_(&points), cosine_(std::cos(angle)), sine_(std::sin(angle)) {
    std::vector<std::pair<double, std::uint32_t>> sorted(points.rows());
    for (std::uint32_t i = 0; i < sorted.size(); ++i) sorted[i] = {projection(i), i};
    std::ranges::sort(sorted, {}, [](const auto& entry) { return entry.first; });
    rows_.reserve(sorted.size());
    for (const auto& entry : sorted) rows_.push_back(entry.second);
    end_ = rows_.size();
  }

  /// The `count` masked rows furthest along the direction or against it, and any level with the
  /// last.
  std::span<const std::uint32_t> outermost(const MaskedTest& test, std::size_t count, bool along) {
    const std::span<std::uint32_t> live = std::span(rows_).subspan(begin_, end_ - begin_);
    if (along) {
      const auto [kept, dropped] = gather(test, count, live.rbegin(), live.rend());
      end_ -= dropped;
      return std::span(rows_).subspan(end_ - kept, kept);
    }
    const auto [kept, dropped] = gather(test, count, live.begin(), live.end());
    begin_ += dropped;
    return std::span(rows_).subspan(begin_, kept);
  }

 private:
  double projection(std::size_t row) const {
    return cosine_ * (*points_)(row, 0) + sine_ * (*points_)(row, 1);
  }

  template <class Iterator>
  std::pair<std::size_t, std::size_t> gather(const MaskedTest& test, std::size_t count,
                                             Iterator first, Iterator last) const {
    std::size_t kept = 0;
    double edge = 0;
    Iterator stop = first;
    for (; stop != last; ++stop) {
      if (!test.masked(*stop)) continue;
      if (kept >= count && std::abs(projection(*stop) - edge) > 1e-12) break;
      if (++kept == count) edge = projection(*stop);
    }
    const auto inner = std::make_reverse_iterator(stop);
    const auto outer = std::make_reverse_iterator(first);
    const auto end =
        std::remove_if(inner, outer, [&](std::size_t row) { return !test.masked(row); });
    return {kept, outer - end};
  }

  const Matrix* points_ = nullptr;
  double cosine_ = 1;
  double sine_ = 0;
  std::vector<std::uint32_t> rows_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

/// Each covariate gets the range 1, which keeps convex sets convex and makes units irrelevant.
Matrix on_unit_square(MatrixView covariates, std::span<const std::size_t> columns,
                      std::size_t rows) {
  Matrix points(rows, 2);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    for (std::size_t i = 0; i < rows; ++i) points(i, k) = covariates(i, columns[k]);
    const auto [low, high] = std::ranges::minmax(points.column(k));
    for (double& value : points.column(k)) value = (value - low) / (high - low);
  }
  return points;
}

std::vector<std::size_t> weakest_edge(const MaskedTest& test, std::vector<Ranking>& rankings,
                                      const std::vector<float>& scores, double share) {
  const auto count =
      1 + static_cast<std::size_t>(share * static_cast<double>(test.masked_count() - 1));
  std::vector<std::size_t> weakest;
  double least = detail::infinity;
  for (const bool along : {true, false}) {
    for (Ranking& ranking : rankings) {
      const auto rows = ranking.outermost(test, count, along);
      double mean = 0;
      for (const std::uint32_t row : rows) mean += scores[row];
      // Points on a line are all level in one direction, which is no way to peel them.
      mean = rows.size() < test.masked_count() ? mean / static_cast<double>(rows.size()) : 1e300;
      if (!weakest.empty() && !(mean < least * (1 - 1e-12))) continue;
      least = mean;
      weakest.assign(rows.begin(), rows.end());
    }
  }
  std::ranges::sort(weakest);
  return weakest;
}

}  // namespace

void reveal_by_star(MaskedTest& test, MatrixView covariates, const RevealOptions& options) {
  if (covariates.columns() < 1 || covariates.columns() > 2) {
    throw InvalidArgument("covariates", detail::message("must be one or two for star, but are ",
                                                        covariates.columns()));
  }
  const detail::Team team(options.execution);
  const auto columns = detail::varying_columns(covariates, test.size());
  const auto done = [&] {
    return test.masked_count() == 0 || (test.stopped() && !options.to_the_end);
  };
  if (done()) return;
  const Matrix points = on_unit_square(covariates, columns, test.size());
  std::vector<Ranking> rankings(columns.size() == 2 ? 50 : 1);
  team.run(rankings.size(), 200 * rankings.size() * test.size(), [&](std::size_t j) {
    rankings[j] = Ranking(points, std::numbers::pi * static_cast<double>(j) / 50);
  });
  OneGroup model(test, covariates);
  std::vector<float> scores;
  double share = 0.05;
  for (int peel = 0; !done(); ++peel) {
    team.check_stop();
    team.report("STAR", test.size() - test.masked_count(), test.size());
    if (peel % 10 == 0) model.refit(scores);
    if (test.fdp_estimate() <= 0.3) share = 0.01;
    test.reveal(weakest_edge(test, rankings, scores, share));
  }
}

}  // namespace fission
