#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "fission/masking.hpp"
#include "numeric/team.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission::detail {

/// The working model for `Masking::gap`. A row is a signal, a uniform null or a null that piles up
/// near 1, with chances that are smooth in the covariates. Within each class its z-score follows a
/// mixture of fixed normal laws. The two-groups model has no place for the third class, and
/// misreads the other rows to make up for it.
class GapMixture {
 public:
  GapMixture(const MaskedTest& test, const Groups& groups);

  /// Catches up with the test's reveals, and takes some steps of EM.
  void refit(const Team& team);
  /// The odds that a masked p-value is the larger of its two values, up to a constant.
  double null_score(std::size_t row) const;

 private:
  static constexpr std::size_t signals = 4;
  static constexpr std::size_t piles = 2;
  /// Signals first, then piles. The uniform's density is 1.
  using Densities = std::array<float, signals + piles>;

  static Densities densities_at(double p);
  /// What is known of a row: its density under each law, averaged over its two values if masked.
  void read(std::size_t row);
  double density(const Densities& of_laws, std::size_t group) const;
  void step();

  const MaskedTest& test_;
  const Groups& groups_;
  std::vector<SmoothTerm> terms_;
  SmoothFit signal_fit_;
  SmoothFit pile_fit_;
  std::vector<double> signal_chance_;              ///< For each group.
  std::vector<double> pile_chance_;                ///< For each group, among its nulls.
  std::array<double, signals + piles> weights_{};  ///< Of each law within its class.
  std::vector<Densities> known_;
  std::vector<Densities> if_smaller_;
  std::size_t seen_ = 0;
  bool started_ = false;
};

}  // namespace fission::detail
