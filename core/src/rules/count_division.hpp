#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "fission/random.hpp"

namespace fission::detail {

/// Counts below this take one uniform for each fold, by inversion.
inline constexpr int small_count = 64;

/// One fold's part of what the earlier folds have left. It counts the rarer side, so that the first
/// probability cannot underflow.
struct FoldOdds {
  double rare = 0;    ///< The smaller of the fold's share and all later folds' share.
  double common = 0;  ///< The other.
  bool flipped = false;
};
std::vector<FoldOdds> fold_odds(std::span<const double> shares);

/// Calls stop(k, P(count <= k)) for k = 0, 1, ... below `total`, and returns the k that it accepts.
template <class Stop>
int walk_masses(int total, const FoldOdds& odds, double size, Stop stop) {
  // Polya's urn: each draw adds `step` to its side. A tiny size is as good as any tinier one.
  const double step = 1 / std::max(size, 1e-140);
  double mass = 1;
  for (int i = 0; i < total; ++i)
    mass *= (odds.common + i * step) / (odds.common + odds.rare + i * step);
  double below = mass;
  int k = 0;
  for (; k < total && !stop(k, below); ++k) {
    mass *=
        (total - k) * (odds.rare + k * step) / ((k + 1) * (odds.common + (total - k - 1) * step));
    below += mass;
  }
  return k;
}

/// Of Binomial(total), or, for a finite size, of the beta-binomial law, at the uniform's quantile.
/// It uses only the four operations, which round alike everywhere. Thinning's inner loop is a tenth
/// slower unless it can inline this.
inline int small_part(double uniform, int total, const FoldOdds& odds, double size) {
  const int count =
      walk_masses(total, odds, size, [=](int /*k*/, double below) { return uniform <= below; });
  return odds.flipped ? total - count : count;
}

/// Divides a Poisson count, or a negative binomial one of finite `size`, among the folds.
void divide_count(RandomStream& stream, double total, double size, std::span<const double> shares,
                  std::span<const FoldOdds> odds, std::span<double> out);

/// `small_part` of Poisson counts, by looking it up.
class PartTable {
 public:
  explicit PartTable(const FoldOdds& odds);

  /// For each total, from the high and low halves of the bits that make its uniform.
  void look_up(const std::uint32_t* high, const std::uint32_t* low, std::span<const int> totals,
               int* parts) const;

 private:
  int search(std::uint64_t bits, int total) const;

  std::vector<std::uint64_t> limits_;
  /// The part for each total and first byte, which nearly always settles it.
  std::vector<std::uint8_t> guide_;
  bool flipped_;
};

}  // namespace fission::detail
