#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "design/standardised.hpp"
#include "design/term_list.hpp"
#include "fission/selection.hpp"
#include "lasso/term_basis.hpp"
#include "numeric/team.hpp"
#include "select_predictors/score_spread.hpp"

namespace fission::detail {

/// What one run of a selector found, in numbers alone.
struct Choice {
  Model model{};  ///< Without warnings.
  bool converged = true;
  std::vector<std::size_t> found{};  ///< The selector's own columns, or one of each term, in order.
  std::vector<std::size_t> dropped{};  ///< Chosen, but determined by the model's other columns.
};

inline bool cross_validates(const Selector& selector) {
  return selector.method == Selector::Method::lasso ||
         selector.method == Selector::Method::lasso_min;
}

/// A built-in selector, made ready once for any number of values of f. Threads may share it.
class Chooser {
 public:
  /// It refers to the design, which must have been checked against f's law. Of `options` it does
  /// not read `scatter`.
  Chooser(const Standardised& design, const SelectionOptions& options, ScoreSpread spread,
          const Team& team);

  const Standardised& design() const { return design_; }
  Choice choose(const SelectionPiece& piece, const Team& team) const;
  /// The choice's model, with what its reader must know.
  Model explain(Choice choice, const SelectionPiece& piece, const Team& team) const;

 private:
  std::vector<std::size_t> by_cross_validation(const SelectionPiece& piece, const Team& team,
                                               Choice& choice) const;
  std::vector<std::size_t> by_columns(const SelectionPiece& piece, const Team& team,
                                      Choice& choice) const;
  /// Returns at least one column of each chosen term.
  std::vector<std::size_t> by_terms(const SelectionPiece& piece, const Team& team,
                                    Choice& choice) const;

  const Standardised& design_;
  Selector selector_;
  std::vector<std::size_t> keep_;
  std::vector<std::string> names_;
  LassoOptions lasso_;
  ScoreSpread spread_;
  std::optional<TermList> terms_;
  const TermList* whole_ = nullptr;  ///< The terms, if they are taken whole.
  std::optional<TermBasis> basis_;   ///< Theirs, for the selectors without folds.
};

}  // namespace fission::detail
