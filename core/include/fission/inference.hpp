#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"

namespace fission {

/// How far the stated coverage can be trusted, if the data follow the assumed law.
enum class Guarantee {
  exact,        ///< At any sample size.
  asymptotic,   ///< As the sample grows.
  approximate,  ///< A parameter of the law was estimated from the same data.
};
std::string_view to_string(Guarantee guarantee);

struct InferenceOptions {
  double level = 0.95;
  /// Weight Gaussian rows by the inverse of their covariance. The target is then the weighted
  /// projection, which differs from the unweighted one only when the model is wrong.
  bool weighted = true;
  std::vector<std::string> names{};  ///< Of all the columns. x1, x2, ... when empty.

  void validate() const;
};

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

/// Intervals for the projection: the model's coefficients that best describe the true mean.
struct Inference {
  std::vector<Coefficient> rows{};     ///< The intercept, then `columns` in order.
  std::vector<std::size_t> columns{};  ///< The model, less any column that earlier ones determine.
  double level = 0.95;
  bool weighted = false;  ///< Rows did get different weights.
  Guarantee guarantee = Guarantee::exact;
  std::string covers{};  ///< One sentence on what the intervals cover.
  std::vector<Warning> warnings{};
};

/// Fits the intercept and `columns` to the inference piece. The columns may have been chosen in
/// any way from x and the selection piece.
Inference infer(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                const InferenceOptions& options = {});

}  // namespace fission
