#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/execution.hpp"
#include "fission/lasso.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"

namespace fission {

/// A way to choose predictors.
struct Selector {
  enum class Method {
    lasso,      ///< Cross-validated, by the one-standard-error rule.
    lasso_min,  ///< Cross-validated, at the least held-out error.
    /// Adds the best predictor while its squared score statistic exceeds both log(n), as BIC
    /// asks, and 2 log(p), which the best of p useless predictors seldom reaches.
    forward,
    top,  ///< The `count` predictors most correlated with f, given the kept ones.
    /// The lasso with no folds: each column's penalty is the size that its score passes by chance
    /// with probability 1/p, so pure noise lets in about one column.
    lasso_plugin,
  };
  Method method = Method::lasso;  ///< The kind of selector.
  std::size_t count = 0;          ///< For `top`.
  /// For the lassos. Below 1, the elastic net, which takes correlated predictors together: see
  /// `LassoOptions::l1_ratio`.
  double l1_ratio = 1;
  /// Takes or leaves each of the `terms` whole, in a way that their coding cannot affect. The
  /// lassos become group lassos; `forward` and `top` rank terms by the p-values of their scores.
  bool whole_terms = false;

  /// From "lasso", "lasso-min", "lasso-plugin", "forward" or "top:K".
  static Selector parse(std::string_view name);
  std::string name() const;
  void validate() const;
};

struct SelectionOptions {
  Selector selector{};                ///< How to choose the predictors.
  std::vector<std::size_t> keep{};    ///< Columns that are in the model whatever f says.
  bool weighted = true;               ///< False ignores differences in the rows' variances.
  std::size_t folds = default_folds;  ///< For the lasso's cross-validation.
  std::vector<std::string> names{};   ///< Of the columns, for messages. x1, x2, ... when empty.
  Execution execution{};              ///< Threads, progress and cancelling.
  /// For `lasso_plugin` under the residual rule, whose law states no variances: values r such that
  /// r r' estimates the covariance of f in each row or cluster. `regress` supplies the pilot's.
  /// When empty, f's residuals from the kept columns serve, and strong effects raise the penalty.
  std::vector<double> scatter{};
  std::vector<Term> terms{};  ///< The columns that belong together. See `Selector::whole_terms`.
};

/// The fit behind the choice of `lasso_plugin`.
struct PluginLasso {
  /// Of each standardised column: 0 if it is kept, and infinite if it is no candidate.
  std::vector<double> penalties{};
  LassoSolution solution{};  ///< Its `lambda` is the candidates' average penalty.
  bool converged = true;
};

/// A model chosen from the selection piece.
struct Model {
  std::vector<std::size_t> columns{};  ///< In increasing order, and linearly independent.
  std::optional<Selector> selector{};  ///< Absent for a model that the analyst chose.
  std::optional<double> lambda{};      ///< The lasso's chosen penalty.
  /// On a large table it ends once no later penalty can have the least held-out error.
  std::optional<CrossValidatedLasso> cross_validation{};
  std::vector<Warning> warnings{};
  std::optional<PluginLasso> plugin{};
};

Model select(MatrixView x, const SelectionPiece& piece, const SelectionOptions& options = {});

/// The cross-validated lasso, by the one-standard-error rule: `select` at its defaults.
Model lasso(MatrixView x, const SelectionPiece& piece);

}  // namespace fission
