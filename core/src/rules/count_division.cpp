#include "rules/count_division.hpp"

#include <algorithm>
#include <cmath>

#include "rules/rule_parts.hpp"

namespace fission::detail {
namespace {

constexpr int unsettled = 255;

}  // namespace

std::vector<FoldOdds> fold_odds(std::span<const double> shares) {
  std::vector<FoldOdds> odds(shares.size() - 1);
  double later = shares.back();
  for (std::size_t k = odds.size(); k-- > 0; later += shares[k])
    odds[k] = {std::min(shares[k], later), std::max(shares[k], later), shares[k] > later};
  return odds;
}

void divide_count(RandomStream& stream, double total, double size, std::span<const double> shares,
                  std::span<const FoldOdds> odds, std::span<double> out) {
  if (total < small_count) {
    for (std::size_t k = 0; k < odds.size(); ++k)
      total -= out[k] = small_part(stream.uniform(), static_cast<int>(total), odds[k], size);
    out.back() = total;
  } else if (std::isinf(size)) {
    divide_multinomially(stream, total, shares, out);
  } else {
    std::vector<double> chances(shares.size());
    draw_dirichlet(stream, size, shares, chances);
    divide_multinomially(stream, total, chances, out);
  }
}

PartTable::PartTable(const FoldOdds& odds)
    : limits_(std::size_t{small_count} * small_count, UINT64_MAX),
      guide_(std::size_t{small_count} * 256),
      flipped_(odds.flipped) {
  for (std::size_t total = 0; total < small_count; ++total) {
    std::uint64_t* limits = &limits_[total * small_count];
    // The uniform is (m + 1/2) / 2^52 for a whole m. This is the first m that puts it above
    // `below`.
    walk_masses(static_cast<int>(total), odds, INFINITY, [&](int k, double below) {
      limits[k] = static_cast<std::uint64_t>(std::floor(below * 0x1p53) + 1) / 2;
      return false;
    });
    for (std::uint64_t byte = 0; byte < 256; ++byte) {
      const int part = search(byte << 56U, static_cast<int>(total));
      const bool settled = part == search(((byte + 1) << 56U) - 1, static_cast<int>(total));
      guide_[total * 256 + byte] = static_cast<std::uint8_t>(settled ? part : unsettled);
    }
  }
}

int PartTable::search(std::uint64_t bits, int total) const {
  const std::uint64_t* limits = &limits_[static_cast<std::size_t>(total) * small_count];
  const auto count =
      static_cast<int>(std::upper_bound(limits, limits + total, bits >> 12U) - limits);
  return flipped_ ? total - count : count;
}

void PartTable::look_up(const std::uint32_t* high, const std::uint32_t* low,
                        std::span<const int> totals, int* parts) const {
  const std::uint8_t* guide = guide_.data();
#pragma GCC unroll 4
  for (std::size_t i = 0; i < totals.size(); ++i) {
    parts[i] = guide[(static_cast<std::uint32_t>(totals[i]) << 8U) + (high[i] >> 24U)];
    if (parts[i] == unsettled) [[unlikely]]
      parts[i] = search((std::uint64_t{high[i]} << 32U) | low[i], totals[i]);
  }
}

}  // namespace fission::detail
