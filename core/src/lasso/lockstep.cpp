#include "lasso/lockstep.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>

namespace fission::detail {
namespace {

constexpr int max_rounds = 200;

std::vector<FoldDesign::Request> requests_of(std::span<NewtonFit* const> fits,
                                             FoldDesign::Request (NewtonFit::*point)()) {
  std::vector<FoldDesign::Request> found;
  found.reserve(fits.size());
  for (NewtonFit* fit : fits) found.push_back((fit->*point)());
  return found;
}

}  // namespace

Lockstep::Lockstep(const FoldDesign& design, std::span<const NewtonFit> fits)
    : design_(design), every_column_(design.size()), fits_(fits.begin(), fits.end()) {
  std::iota(every_column_.begin(), every_column_.end(), 0);
}

Lockstep::Lockstep(const FoldDesign& design) : Lockstep(design, {}) {
  const std::size_t count = design.folds() + 1;
  fits_.reserve(count);
  Requests requests(count);
  for (std::size_t k = 0; k < count; ++k) requests[k] = fits_.emplace_back(design, k).proposed();
  design.evaluate(requests, every_column_);
  design.score(requests, every_column_);
  design.team().run(count, 10 * count * (design.x().rows() + design.x().columns()),
                    [&](std::size_t k) { fits_[k].accept_start(); });
}

void Lockstep::keep_first(std::size_t count) {
  while (fits_.size() > count) fits_.pop_back();
}

/// In increasing order.
std::vector<std::size_t> Lockstep::union_of(std::span<const ColumnList> lists) const {
  std::vector<std::uint64_t> wanted(every_column_.size() / 64 + 1);
  for (const ColumnList list : lists) {
    for (const std::size_t j : list) wanted[j / 64] |= std::uint64_t{1} << (j % 64);
  }
  std::vector<std::size_t> columns;
  for (std::size_t word = 0; word < wanted.size(); ++word) {
    for (std::uint64_t bits = wanted[word]; bits != 0; bits &= bits - 1)
      columns.push_back(64 * word + static_cast<std::size_t>(std::countr_zero(bits)));
  }
  return columns;
}

/// A quadratic needs one round, so it would score the working columns twice for nothing.
bool Lockstep::worth_scoring_alone(std::size_t working) const {
  return !design_.quadratic() && every_column_.size() > 2 * working + 256;
}

/// Afterwards every score is exact, or else it and the truth both fall short of `bound`.
void Lockstep::score_everything(const Fits& fits, const Requests& requests, double bound) const {
  const std::size_t count = every_column_.size();
  const std::size_t operations = 4 * fits.size() * (count + design_.x().rows());
  const auto can_skip = [&](const NewtonFit* fit) {
    return fit->bounds_scores() && 4 * fit->columns().size() < count;
  };
  if (bound > 0 && std::ranges::all_of(fits, can_skip)) {
    std::vector<std::vector<std::size_t>> lists(fits.size());
    design_.team().run(fits.size(), operations, [&](std::size_t k) {
      lists[k] = fits[k]->estimate_scores(*requests[k].point, bound);
    });
    const auto doubtful = union_of(std::vector<ColumnList>(lists.begin(), lists.end()));
    // The bounds loosen with each step, so past this share a fresh anchor is the better buy.
    if (5 * doubtful.size() < 2 * count) return design_.score(requests, doubtful);
  }
  design_.score(requests, every_column_);
  design_.team().run(fits.size(), operations / 4,
                     [&](std::size_t k) { fits[k]->anchor_scores(*requests[k].point); });
}

template <class Done>
Lockstep::Fits Lockstep::remove_done(Fits& open, Done done) const {
  Fits removed(open.size());
  design_.team().run(open.size(), open.size() * operations_, [&](std::size_t k) {
    if (done(*open[k])) std::swap(open[k], removed[k]);
  });
  std::erase(open, nullptr);
  std::erase(removed, nullptr);
  return removed;
}

bool Lockstep::advance(const PathStep& step) {
  const std::size_t support = fits_[0].columns().size();
  operations_ = 4 * every_column_.size() + support * (10 * support + design_.x().column_cost());
  Fits open;
  for (NewtonFit& fit : fits_) open.push_back(&fit);
  design_.team().run(open.size(), open.size() * operations_,
                     [&](std::size_t k) { open[k]->begin(step); });
  Fits unconfirmed;
  for (int round = 0; round < max_rounds && !open.empty(); ++round) {
    std::vector<ColumnList> lists(open.size());
    std::ranges::transform(open, lists.begin(), &NewtonFit::columns);
    const auto working = union_of(lists);
    const bool all = !worth_scoring_alone(working.size());
    const Requests proposals = requests_of(open, &NewtonFit::proposed);
    design_.evaluate(proposals, working);
    if (all) {
      score_everything(open, proposals, step.next_screen);
    } else {
      design_.score(proposals, working);
    }
    const Fits done = remove_done(open, [all](NewtonFit& fit) { return fit.review(all); });
    if (!all) unconfirmed.insert(unconfirmed.end(), done.begin(), done.end());
    if (open.empty() && !unconfirmed.empty()) {
      open = std::exchange(unconfirmed, {});
      score_everything(open, requests_of(open, &NewtonFit::accepted), step.next_screen);
      remove_done(open, [](NewtonFit& fit) { return fit.confirm(); });
    }
  }
  return open.empty();
}

}  // namespace fission::detail
