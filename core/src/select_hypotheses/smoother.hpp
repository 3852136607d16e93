#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "fission/matrix.hpp"

namespace fission::detail {

/// The covariates that vary. Throws unless all are finite and there is a row for each hypothesis.
std::vector<std::size_t> varying_columns(MatrixView covariates, std::size_t rows);

/// The covariates, cut by rank into fine bins. Ranks make the fit indifferent to units and
/// outliers, and rows in the same bins form a group, so most of a fit's cost does not grow with the
/// rows.
struct Groups {
  struct Bins {
    std::vector<std::uint32_t> of_group{};
    std::vector<double> places{};  ///< Each bin's mean rank, from 0 to 1.
  };

  std::vector<std::uint32_t> of_row{};
  std::vector<double> counts{};
  std::vector<Bins> covariates{};

  Groups(MatrixView all, std::size_t rows);
  std::size_t size() const { return counts.size(); }
};

/// One additive part of a smooth function.
struct SmoothTerm {
  std::vector<std::uint32_t> cell_of_group{};
  /// A row for each cell, then a row for each coefficient, whose square is its ridge penalty.
  Matrix basis{};
};

/// A surface of Gaussian bumps for two covariates; otherwise a natural cubic spline of each.
std::vector<SmoothTerm> smooth_terms(const Groups& groups, std::size_t spline_df);

/// A penalised regression on the terms, which each call improves from where it stands. A step that
/// fails to lower the loss is not taken, so the fit stays finite whatever the data.
class SmoothFit {
 public:
  enum class Loss { squares, logistic, gamma };

  SmoothFit(const Groups& groups, std::span<const SmoothTerm> terms, Loss loss);

  /// `sums` has each group's total response.
  void improve(std::span<const double> sums, int steps);
  /// For each group. The gamma loss has the log link.
  const std::vector<double>& linear_predictor() const { return at_.eta; }

 private:
  struct Position {
    std::vector<double> eta{};
    std::vector<double> mean{};
    double loss = 0;  ///< The part that does not depend on the response.
  };
  struct TermState {
    std::vector<double> coefficients{};
    Matrix factor{};
    double moved = 0;  ///< Since `factor` was made.
  };

  void complete(Position& position) const;
  double total_loss(const Position& position, std::span<const double> sums) const;
  double step(const SmoothTerm& term, TermState& state, std::span<const double> sums);

  const Groups& groups_;
  std::span<const SmoothTerm> terms_;
  Loss loss_;
  std::vector<TermState> states_;
  Position at_;
  Position trial_;
};

}  // namespace fission::detail
