#include "select_predictors/stepwise.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>

#include "design/model_matrix.hpp"
#include "select_predictors/score_screen.hpp"
#include "select_predictors/sparse_screen.hpp"

namespace fission::detail {
namespace {

/// A dense copy of a model's columns and then some others, as a design of its own.
class DenseSubset {
 public:
  DenseSubset(const Standardised& x, std::span<const std::size_t> model,
              std::span<const std::size_t> others, const Team& team)
      : values_(copy_of(x.original(), model, others)),
        design_(values_, {x.weights().begin(), x.weights().end()}, team),
        model_(model.size()) {
    std::iota(model_.begin(), model_.end(), 0);
  }
  DenseSubset(const DenseSubset&) = delete;
  DenseSubset& operator=(const DenseSubset&) = delete;

  const Standardised& design() const { return design_; }
  std::span<const std::size_t> model() const { return model_; }

 private:
  static Matrix copy_of(MatrixView x, std::span<const std::size_t> model,
                        std::span<const std::size_t> others) {
    Matrix values(x.rows(), model.size() + others.size());
    for (std::size_t k = 0; k < values.columns(); ++k)
      x.copy_column(k < model.size() ? model[k] : others[k - model.size()], values.column(k));
    return values;
  }

  Matrix values_;
  Standardised design_;
  std::vector<std::size_t> model_;
};

/// What one step of forward selection needs, for single columns and for terms.
template <class Screen = ScoreScreen>
class ForwardSearch {
 public:
  ForwardSearch(const Standardised& x, const SelectionPiece& piece,
                std::span<const std::size_t> keep, const Team& team)
      : x_(x),
        piece_(piece),
        team_(team),
        model_(keep.begin(), keep.end()),
        screen_(x, linearise(x, piece, model_, team), model_, team) {
    if (piece.law.noise == Noise::residual) units_.emplace(piece.law.clusters, x.rows());
  }

  const Screen& screen() const { return screen_; }
  const Units* units() const { return units_ ? &*units_ : nullptr; }
  /// What a single column's statistic must exceed.
  double bar(std::size_t candidates) const {
    return std::max(std::log(static_cast<double>(units_ ? units_->count() : x_.rows())),
                    2 * std::log(static_cast<double>(candidates)));
  }

  void add(std::span<const std::size_t> columns) {
    model_.insert(model_.end(), columns.begin(), columns.end());
    if (traits(piece_.law.family).least_squares) {
      for (const std::size_t j : columns) screen_.add(j);
    } else {
      // The weights change with the fit, so the columns must be made orthogonal afresh.
      screen_ = Screen(x_, linearise(x_, piece_, model_, team_), model_, team_);
    }
  }

  /// A strong effect swells the residuals that measure its own score's variance. So the columns
  /// that fit best are judged once more, by the residuals that they leave. Needs `units`.
  ScoreScreen::Statistic second_look(std::size_t first, std::size_t width) const {
    std::vector<std::size_t> model = model_;
    for (std::size_t k = 0; k < width; ++k) model.push_back(first + k);
    if constexpr (std::is_same_v<Screen, SparseScreen>) {
      const DenseSubset few(x_, model_, std::span(model).last(width), team_);
      return ForwardSearch<>(few.design(), piece_, few.model(), team_)
          .second_look(model_.size(), width);
    } else {
      const ScoreScreen after(x_, linearise(x_, piece_, model, team_), model, team_);
      return screen_.statistic_given(first, width, after, *units());
    }
  }

 private:
  const Standardised& x_;
  const SelectionPiece& piece_;
  const Team& team_;
  std::vector<std::size_t> model_;
  Screen screen_;
  std::optional<Units> units_;
};

/// Whether four rows in five, or more, share one value.
bool is_rare_exposure(MatrixView x, std::size_t column) {
  std::vector<double> values(x.rows());
  x.copy_column(column, values);
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return 5 * std::ranges::count(values, *middle) >= 4 * std::ssize(values);
}

struct Candidate {
  std::size_t place;
  double statistic;
};

Candidate strongest(const std::vector<double>& statistics) {
  const auto best = std::ranges::max_element(statistics);
  return {static_cast<std::size_t>(best - statistics.begin()), *best};
}

/// The places of the `count` largest values that are not negative, largest first.
std::vector<std::size_t> largest_first(std::span<const double> values, std::size_t count) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t j) { return !(values[j] >= 0); });
  std::ranges::sort(order, {}, [&](std::size_t j) { return std::pair(-values[j], j); });
  order.resize(std::min(order.size(), count));
  return order;
}

template <class Screen>
std::vector<std::size_t> step_forward(const Standardised& x, const SelectionPiece& piece,
                                      std::span<const std::size_t> keep, const Team& team) {
  ForwardSearch<Screen> search(x, piece, keep, team);
  const Units* units = search.units();
  std::vector<std::size_t> chosen;
  while (chosen.size() < x.columns()) {
    const Screen& screen = search.screen();
    const double bar = search.bar(x.columns());
    Candidate best = strongest(units != nullptr ? screen.statistics(*units) : screen.statistics());
    if (units != nullptr && !(best.statistic > bar)) {
      best = strongest(screen.statistics());
      if (best.statistic > 0) best.statistic = search.second_look(best.place, 1).value;
    }
    if (!(best.statistic > bar)) break;
    chosen.push_back(best.place);
    search.add({&chosen.back(), 1});
  }
  return chosen;
}

template <class Screen>
std::vector<double> statistics_beside(const Standardised& x, const SelectionPiece& piece,
                                      std::span<const std::size_t> keep, const Team& team) {
  auto statistics = Screen(x, linearise(x, piece, keep, team), keep, team).statistics();
  for (const std::size_t j : x.duplicates(keep)) statistics[j] = -1;
  return statistics;
}

/// Levels with equal counts tie, and rounding then ranks them. So the last places go by the dense
/// columns' own arithmetic, and the layout does not change the model.
std::vector<std::size_t> top_sparse(const Standardised& x, const SelectionPiece& piece,
                                    std::span<const std::size_t> keep, std::size_t count,
                                    const Team& team) {
  const auto statistics = statistics_beside<SparseScreen>(x, piece, keep, team);
  std::vector<std::size_t> chosen = largest_first(statistics, count);
  if (chosen.empty()) return chosen;
  const double last = statistics[chosen.back()];
  const auto ties = [&](std::size_t j) { return std::abs(statistics[j] - last) <= 1e-9 * last; };
  std::vector<std::size_t> tied;
  for (std::size_t j = 0; j < statistics.size(); ++j) {
    if (ties(j)) tied.push_back(j);
  }
  if (tied.size() == 1 || tied.size() * x.rows() > largest_dense_copy) return chosen;
  const std::size_t places = std::erase_if(chosen, ties);
  const DenseSubset few(x, keep, tied, team);
  const auto again = statistics_beside<ScoreScreen>(few.design(), piece, few.model(), team);
  for (const std::size_t k : largest_first(std::span(again).last(tied.size()), places))
    chosen.push_back(tied[k]);
  return chosen;
}

}  // namespace

std::vector<std::size_t> forward_stepwise(const Standardised& x, const SelectionPiece& piece,
                                          std::span<const std::size_t> keep, const Team& team) {
  return x.original().sparse() ? step_forward<SparseScreen>(x, piece, keep, team)
                               : step_forward<ScoreScreen>(x, piece, keep, team);
}

std::vector<std::size_t> top_columns(const Standardised& x, const SelectionPiece& piece,
                                     std::span<const std::size_t> keep, std::size_t count,
                                     const Team& team) {
  if (x.original().sparse()) return top_sparse(x, piece, keep, count, team);
  return largest_first(statistics_beside<ScoreScreen>(x, piece, keep, team), count);
}

std::vector<std::size_t> quiet_rare_columns(const Standardised& x, const SelectionPiece& piece,
                                            std::span<const std::size_t> keep,
                                            std::span<const std::size_t> chosen, const Team& team) {
  const auto is_rare = [&](std::size_t j) { return is_rare_exposure(x.original(), j); };
  if (piece.law.noise != Noise::residual || std::ranges::none_of(chosen, is_rare)) return {};
  const DenseSubset few(x, keep, chosen, team);
  ForwardSearch<> search(few.design(), piece, few.model(), team);
  const Units rows({}, x.rows());
  std::vector<std::size_t> quiet;
  for (std::size_t k = 0; k < chosen.size(); ++k) {
    const std::size_t place = keep.size() + k;
    const double pooled = search.screen().pooled_statistic(place);
    if (is_rare(chosen[k]) && pooled < search.bar(x.columns()) &&
        search.screen().statistics(rows)[place] > 2 * pooled)
      quiet.push_back(chosen[k]);
    search.add({&place, 1});
  }
  return quiet;
}

std::vector<std::size_t> forward_terms(const TermBasis& basis, const TermList& terms,
                                       const SelectionPiece& piece, const Team& team) {
  const auto parts = basis.parts();
  ForwardSearch<> search(basis.design(), piece, basis.kept_columns(), team);
  std::vector<std::size_t> chosen;
  while (chosen.size() < parts.size()) {
    const double bar = surprise(search.bar(terms.size()), 1);
    Candidate best = strongest(search.screen().surprises(parts, search.units()));
    if (search.units() != nullptr && !(best.statistic > bar)) {
      best = strongest(search.screen().surprises(parts, nullptr));
      if (best.statistic > 0) {
        const auto [value, df] =
            search.second_look(parts[best.place].first, parts[best.place].width);
        best.statistic = std::isfinite(value) && df > 0 ? surprise(value, df) : -1;
      }
    }
    if (!(best.statistic > bar)) break;
    chosen.push_back(parts[best.place].term);
    const std::vector<std::size_t> entering = terms.terms_of(terms[chosen.back()].columns);
    std::vector<std::size_t> columns;
    for (const TermBasis::Part& part : parts) {
      if (!std::ranges::binary_search(entering, part.term)) continue;
      for (std::size_t k = 0; k < part.width; ++k) columns.push_back(part.first + k);
    }
    search.add(columns);
  }
  return chosen;
}

std::vector<std::size_t> top_terms(const TermBasis& basis, const SelectionPiece& piece,
                                   std::size_t count, const Team& team) {
  const ForwardSearch<> search(basis.design(), piece, basis.kept_columns(), team);
  // With too low a variance, the widest terms would win. So the residual rule measures it here too.
  auto chosen = largest_first(search.screen().surprises(basis.parts(), search.units()), count);
  for (std::size_t& part : chosen) part = basis.parts()[part].term;
  return chosen;
}

}  // namespace fission::detail
