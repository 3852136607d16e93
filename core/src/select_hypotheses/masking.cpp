#include "fission/masking.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "numeric/bisection.hpp"

namespace fission {

MaskedTest::MaskedTest(std::span<const double> p_values, const MaskingOptions& options)
    : options_(options),
      p_values_(p_values.begin(), p_values.end()),
      shown_(p_values_),
      masked_(p_values.size()),
      q_values_(p_values.size(), detail::infinity),
      least_estimate_(detail::infinity) {
  detail::check_option("fdr", options.fdr, detail::open_unit);
  detail::check_values("p_values", p_values, detail::closed_unit);
  if (options.masking == Masking::gap) stretch_ = 4;
  for (std::size_t i = 0; i < size(); ++i) {
    // Doubles are denser near 0 than near 1, so the last digits of a plain minimum would betray p.
    double mirrored = 1 - std::max(p_values[i], 1 - p_values[i]);
    if (options.masking == Masking::adapt && mirrored > 0.45) continue;
    if (options.masking == Masking::gap) {
      if (p_values[i] > gap_top) continue;
      const double smaller = large(i) ? (gap_top - p_values[i]) / stretch_ : p_values[i];
      mirrored = std::round(smaller * 0x1p46) * 0x1p-46;
    }
    shown_[i] = mirrored;
    masked_[i] = 1;
    ++masked_count_;
    above_half_ += large(i) ? 1 : 0;
  }
  check_estimate();
}

double MaskedTest::fdp_estimate() const {
  const auto above = static_cast<double>(above_half_);
  const auto all = static_cast<double>(masked_count_);
  if (options_.masking == Masking::star) return (2 + 2 * above) / (1 + all);
  return (1 + above) / (stretch_ * std::max(all - above, 1.0));
}

bool MaskedTest::large(std::size_t row) const {
  return p_values_[row] > (options_.masking == Masking::gap ? gap_top / (1 + stretch_) : 0.5);
}

bool MaskedTest::rejectable(std::size_t row) const {
  return options_.masking == Masking::star || !large(row);
}

void MaskedTest::check_estimate() {
  least_estimate_ = std::min(least_estimate_, fdp_estimate());
  if (stopped_) return;
  const bool reached = fdp_estimate() <= options_.fdr;
  for (std::size_t i = 0; reached && i < size(); ++i) {
    if (masked(i) && rejectable(i)) rejections_.push_back(i);
  }
  const bool hopeless = options_.masking == Masking::star
                            ? 2 / (1 + static_cast<double>(masked_count_)) > options_.fdr
                            : masked_count_ == 0;
  stopped_ = reached || hopeless;
}

void MaskedTest::reveal(std::span<const std::size_t> rows) {
  for (const std::size_t row : rows) {
    if (row >= size() || !masked(row))
      throw InvalidArgument("rows", detail::message("holds ", row, ", which is not masked"));
  }
  for (const std::size_t row : rows) {
    if (!masked(row)) continue;
    masked_[row] = 0;
    shown_[row] = p_values_[row];
    --masked_count_;
    above_half_ -= large(row) ? 1 : 0;
    if (rejectable(row)) q_values_[row] = least_estimate_;
    history_.push_back(row);
  }
  check_estimate();
}

const std::vector<std::size_t>& MaskedTest::rejections() const {
  if (!stopped_) throw Error("the test has not stopped, so it has no rejections yet");
  return rejections_;
}

std::vector<double> MaskedTest::q_values() const {
  if (masked_count_ > 0) throw Error("q-values need every hypothesis to be revealed");
  return q_values_;
}

}  // namespace fission
