#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/checks.hpp"
#include "fission/pieces.hpp"
#include "fission/random.hpp"
#include "fission/rules.hpp"
#include "rules/evidence.hpp"

namespace fission::detail {

using Values = std::span<const double>;

/// Which observation is being drawn.
struct Position {
  std::uint64_t seed;
  std::size_t row;  ///< Picks the known parameters' values.
  // The place that picks the random numbers.
  std::uint64_t random_row = row;
  std::uint32_t random_column = 0;

  RandomStream stream() const { return {seed, Purpose::split, random_row, random_column}; }
};

/// The chosen observations of an inference sample.
struct Chosen {
  const Matrix& f;
  const Matrix& g;  ///< A column for each value of each inference piece.
  std::span<const std::size_t> rows;

  double count() const { return static_cast<double>(rows.size()); }
  template <class Term>
  double sum(Term term) const {
    double total = 0;
    for (const std::size_t row : rows) total += term(row);
    return total;
  }
  /// The sum of a matrix's chosen rows.
  double total(const Matrix& values) const;
};

/// Everything that defines a rule. An observation's pieces lie end to end in one vector.
struct RuleParts {
  std::string name{};
  RuleParameters parameters{};
  std::string unknown{};
  std::size_t unknown_size = 1;
  const Domain* unknown_domain = &positive;
  bool unknown_on_simplex = false;
  std::size_t dimension = 1;
  std::vector<std::size_t> widths = {1, 1};
  std::size_t selection_pieces = 1;
  bool independent = true;
  bool observations_are_components = false;  ///< See `EstimateOptions::rows`.

  const Domain* support = &finite;
  /// Any further condition on an observation. Returns the problem, or nothing.
  std::function<std::string(Values x, std::size_t row)> objection{};
  std::function<void(Values x, Position position, std::span<double> pieces)> draw{};
  std::function<void(Values pieces, std::size_t row, std::span<double> x)> rebuild{};
  std::function<Distribution(std::size_t piece, Values theta, Values f, std::size_t row)> law{};

  /// The fraction, if it depends on nothing; otherwise `share` gives it.
  std::optional<double> fixed_fraction{};
  std::function<Matrix(Values theta, std::size_t row)> share{};
  std::vector<double> any_unknown{};  ///< Stands in for a guess if `share` ignores theta.
  std::function<Evidence(const Chosen&)> evidence{};
  /// For the rules that regression uses: the law of f (piece 0) or of g given all rows' f.
  std::function<Law(std::size_t piece, Values f)> regression_law{};
};

Matrix scalar_matrix(double value);
double mean_of_diagonal(const Matrix& matrix);

// Two ways of rebuilding X that many rules share.
void rebuild_by_sum(Values pieces, std::size_t row, std::span<double> x);
void rebuild_from_g(Values pieces, std::size_t row, std::span<double> x);

/// The shares of a thinning rule's folds, from `shares`, `folds` or `fraction`.
std::vector<double> fold_shares(const RuleParameters& parameters);
/// The parts that all thinning rules have in common.
RuleParts thinning_parts(const RuleParameters& parameters, const std::vector<double>& shares,
                         std::size_t dimension = 1);

/// Returns the knob. If it is not given, `solve` finds it for the wanted fraction.
template <class Knob, class Solve>
Knob settle_knob(RuleParameters& parameters, std::optional<Knob> RuleParameters::*knob,
                 Solve solve) {
  if (!(parameters.*knob)) parameters.*knob = solve(parameters.fraction.value_or(0.5));
  return (parameters.*knob).value_or(Knob{});
}
/// The guess of the unknown parameter; `fallback` if there is none. Throws if both are empty.
const std::vector<double>& settle_guess(RuleParts& parts, std::string_view knob,
                                        const std::vector<double>& fallback = {});
void check_unknown(const RuleParts& parts, std::string_view field, Values theta);

/// Calls visit(name, value) for each parameter that may differ by row.
void for_each_per_row(const RuleParameters& parameters,
                      const std::function<void(std::string_view, const PerRow&)>& visit);

// Divisions of a total among folds, in proportion to `shares` on average.
void divide_multinomially(RandomStream& stream, double total, Values shares, std::span<double> out);
/// Dirichlet(concentration times shares), accurate for tiny shapes.
void draw_dirichlet(RandomStream& stream, double concentration, Values shares,
                    std::span<double> out);

}  // namespace fission::detail
