#include "commands/response.hpp"

#include <algorithm>
#include <cmath>

#include "fission/random.hpp"

namespace fission::commands {
namespace {

/// The first column equal to `values`, to within the rounding of a rebuilt response or a saved
/// file.
std::optional<std::size_t> find_copy(const Suspects& suspects, std::span<const double> values) {
  const MatrixView columns = suspects.columns;
  if (values.size() < 3 || columns.rows() != values.size()) return {};
  const auto [low, high] = std::ranges::minmax(values);
  if (!(high > low) || !std::isfinite(high - low)) return {};
  const double tolerance = 1e-9 * (high - low) + 1e-14 * std::max(-low, high);
  // Two labels may have been coded either way round.
  const bool binary = std::ranges::all_of(values, [](double y) { return y == 0 || y == 1; });
  for (std::size_t j = 0; j < columns.columns(); ++j) {
    if (suspects.only && std::ranges::count(*suspects.only, j) == 0) continue;
    const bool flipped = binary && columns(0, j) == 1 - values[0];
    std::size_t i = 0;
    while (i < values.size() &&
           std::abs(columns(i, j) - (flipped ? 1 - values[i] : values[i])) <= tolerance)
      ++i;
    if (i == values.size()) return j;
  }
  return {};
}

void refuse_copy(const Suspects& suspects, std::span<const double> values, const char* problem) {
  if (const auto column = find_copy(suspects, values))
    throw DataError({.input = suspects.input, .column = column},
                    message(problem, ". Leave the column out"));
}

}  // namespace

void SavedSplit::note_look(const Look& look, std::vector<Warning>& warnings) const {
  if (preview()) return;
  if (const auto later = log_look(look)) warnings.push_back(*later);
}

std::uint64_t fresh_seed(std::optional<std::uint64_t> seed, const Source& source) {
  const std::uint64_t settled = resolve_seed(seed);
  use_seed(settled, source.seed_marks);
  return settled;
}

void Suspects::refuse_response(std::span<const double> response) const {
  refuse_copy(
      *this, response,
      "it equals the response, which cannot explain itself and which selection must not see");
}

void Suspects::refuse_sealed(const OpenSplit& split, const SealedPart& sealed) const {
  if (columns.columns() == 0) return;
  refuse_response(split.rebuilt(sealed).values());
  refuse_copy(*this, sealed.inference.values(),
              "it equals the response's inference piece, which selection must not see");
}

void Suspects::refuse_selection(const Matrix& selection) const {
  refuse_copy(*this, selection.values(),
              "it equals the response's selection piece, which cannot explain itself");
}

}  // namespace fission::commands
