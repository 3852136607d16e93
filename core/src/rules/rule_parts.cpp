#include "rules/rule_parts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/portable_math.hpp"

namespace fission::detail {

double Chosen::total(const Matrix& values) const {
  double result = 0;
  for (std::size_t j = 0; j < values.columns(); ++j) {
    result += sum([&](std::size_t row) { return values(row, j); });
  }
  return result;
}

Matrix scalar_matrix(double value) { return Matrix(MatrixView::column_major(&value, 1, 1)); }

double mean_of_diagonal(const Matrix& matrix) {
  double trace = 0;
  for (std::size_t j = 0; j < matrix.rows(); ++j) trace += matrix(j, j);
  return trace / static_cast<double>(matrix.rows());
}

void rebuild_by_sum(Values pieces, std::size_t /*row*/, std::span<double> x) {
  std::ranges::fill(x, 0.0);
  for (std::size_t k = 0; k < pieces.size(); ++k) x[k % x.size()] += pieces[k];
}

void rebuild_from_g(Values pieces, std::size_t /*row*/, std::span<double> x) {
  std::ranges::copy(pieces.last(x.size()), x.begin());
}

std::vector<double> fold_shares(const RuleParameters& parameters) {
  if (const auto folds = parameters.folds) {
    std::vector<double> equal(*folds, 1 / static_cast<double>(*folds));
    return equal;
  }
  const double a = parameters.fraction.value_or(0.5);
  if (parameters.shares.empty()) return {a, 1 - a};
  for (const double share : parameters.shares) check_option("shares", share, open_unit);
  const double total = std::accumulate(parameters.shares.begin(), parameters.shares.end(), 0.0);
  if (std::abs(total - 1) > 1e-9) {
    throw InvalidArgument("shares", message("add up to ", total, ", but must add up to 1"));
  }
  return parameters.shares;
}

RuleParts thinning_parts(const RuleParameters& parameters, const std::vector<double>& shares,
                         std::size_t dimension) {
  return {.parameters = parameters,
          .dimension = dimension,
          .widths = std::vector<std::size_t>(shares.size(), dimension),
          .rebuild = rebuild_by_sum,
          .fixed_fraction = shares[0]};
}

const std::vector<double>& settle_guess(RuleParts& parts, std::string_view knob,
                                        const std::vector<double>& fallback) {
  std::vector<double>& guess = parts.parameters.guess;
  if (guess.empty()) guess = fallback;
  if (guess.empty()) {
    throw InvalidArgument("guess",
                          message("or ", knob, " must be given, because this rule's fraction ",
                                  "depends on the unknown parameter. Take the guess from prior ",
                                  "knowledge, never from these data"));
  }
  check_unknown(parts, "guess", guess);
  return guess;
}

void check_unknown(const RuleParts& parts, std::string_view field, Values theta) {
  if (theta.size() != parts.unknown_size) {
    throw InvalidArgument(std::string(field),
                          message("has ", theta.size(), " values, but needs ", parts.unknown_size));
  }
  for (const double value : theta) check_option(field, value, *parts.unknown_domain);
  if (parts.unknown_on_simplex &&
      std::abs(std::accumulate(theta.begin(), theta.end(), -1.0)) > 1e-9) {
    throw InvalidArgument(std::string(field), "must add up to 1");
  }
}

void divide_multinomially(RandomStream& stream, double total, Values shares,
                          std::span<double> out) {
  // Summing from the end avoids the cancellation in 1 less the earlier shares.
  std::partial_sum(shares.rbegin(), shares.rend(), out.rbegin());
  for (std::size_t k = 0; k + 1 < shares.size(); ++k) {
    out[k] = total > 0 ? sample_binomial(stream, total, shares[k] / out[k]) : 0;
    total -= out[k];
  }
  out.back() = total;
}

void draw_dirichlet(RandomStream& stream, double concentration, Values shares,
                    std::span<double> out) {
  // Below this every draw is a vertex, and the logs would overflow.
  concentration = std::max(concentration, 1e-280);
  for (std::size_t k = 0; k < out.size(); ++k)
    out[k] = sample_log_gamma(stream, concentration * shares[k]);
  const double largest = std::ranges::max(out);
  for (double& value : out) value = portable_exp(value - largest);
  const double total = std::accumulate(out.begin(), out.end(), 0.0);
  for (double& value : out) value /= total;
}

}  // namespace fission::detail
