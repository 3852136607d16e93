#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"
#include "fission/terms.hpp"

namespace fission {

/// How far the stated coverage can be trusted, if the data follow the assumed law.
enum class Guarantee {
  exact,        ///< At any sample size.
  asymptotic,   ///< As the sample grows.
  approximate,  ///< A parameter of the law was estimated from the same data.
};
std::string_view to_string(Guarantee guarantee);

enum class StandardErrors {
  model,  ///< From the assumed law, with normal quantiles.
  hc0,    ///< The sandwich, with normal quantiles. Too small when rows have high leverage.
  cr2,    ///< The sandwich corrected for leverage, with Satterthwaite's t quantiles.
};
std::string_view to_string(StandardErrors kind);

struct InferenceOptions {
  double level = 0.95;                 ///< How often an interval is to cover its target.
  std::optional<StandardErrors> se{};  ///< Default: `model` for Gaussian data, and otherwise `cr2`.
  /// False leaves out the bernoulli rule's offset, as the paper does. The target is then not the
  /// true coefficient, even when the model is right.
  bool rule_offset = true;
  /// Weight Gaussian rows by the inverse of their covariance. The target is then the weighted
  /// projection, which differs from the unweighted one only when the model is wrong.
  bool weighted = true;
  std::vector<std::string> names{};  ///< Of all the columns. x1, x2, ... when empty.
  /// When present, each term of the model gets a joint test. A column in no term is one by itself.
  std::optional<std::vector<Term>> terms{};

  void validate() const;
};

/// A coefficient that the data cannot determine has NaN throughout, and a warning says why.
struct Coefficient {
  std::string term{};
  double estimate = 0;
  double std_error = 0;
  double statistic = 0;  ///< estimate / std_error.
  double df = 0;         ///< Of the statistic's t law. Infinite for the normal.
  double p_value = 0;    ///< Two-sided, for a target of zero.
  double conf_low = 0;
  double conf_high = 0;
};

/// The same fit in other coordinates, for the predictions that its own coefficients cannot give:
/// because a predictor lies so far from 0 that their covariance cancels, or because they are
/// measured from a baseline level that has no estimate.
struct RecodedFit {
  /// A row's values are u = (1, x - centres).
  std::vector<double> centres{};
  /// The places in u of the coefficients that have no estimate, and for each a column of weights.
  /// The product of u with that column replaces u's value in that place.
  std::vector<std::size_t> lost{};
  Matrix mixtures{};
  /// If not empty, an upper triangle T with ones on its diagonal, and u is then replaced by the z
  /// for which T'z = u. That takes a far predictor's interactions apart from its factors.
  Matrix triangle{};
  std::vector<double> estimates{};  ///< The coefficients of those values.
  std::vector<double> df{};
  Matrix covariance{};
};

/// Intervals for the projection: the model's coefficients that best describe the true mean.
struct Inference {
  std::vector<Coefficient> rows{};     ///< The intercept, then `columns` in order.
  std::vector<std::size_t> columns{};  ///< The model, less any column that earlier ones determine.
  double level = 0.95;
  StandardErrors se = StandardErrors::model;
  double dispersion = 0;  ///< Pearson's statistic over its degrees of freedom. NaN if Gaussian.
  bool weighted = false;  ///< Rows did get different weights.
  Guarantee guarantee = Guarantee::exact;
  std::string covers{};  ///< One sentence on what the intervals cover.
  std::vector<Warning> warnings{};
  /// Of the estimates, in the order of `rows`. NaN where a coefficient has no standard error.
  Matrix covariance{};
  std::vector<TermTest> term_tests{};   ///< If asked for by `InferenceOptions::terms`.
  std::optional<RecodedFit> recoded{};  ///< Set only where predictions need it.
};

/// Fits the intercept and `columns` to the inference piece. The columns may have been chosen in
/// any way from x and the selection piece.
Inference infer(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                const InferenceOptions& options = {});

}  // namespace fission
