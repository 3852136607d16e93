#include "fission/masking.hpp"

#include <algorithm>

#include "numeric/bisection.hpp"
#include "numeric/checks.hpp"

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
  for (std::size_t i = 0; i < size(); ++i) {
    // Doubles are denser near 0 than near 1, so the last digits of a plain minimum would betray p.
    const double mirrored = 1 - std::max(p_values[i], 1 - p_values[i]);
    if (options.masking == Masking::adapt && mirrored > 0.45) continue;
    shown_[i] = mirrored;
    masked_[i] = 1;
    ++masked_count_;
    above_half_ += p_values[i] > 0.5 ? 1 : 0;
  }
  check_estimate();
}

double MaskedTest::fdp_estimate() const {
  const auto above = static_cast<double>(above_half_);
  const auto all = static_cast<double>(masked_count_);
  return options_.masking == Masking::adapt ? (1 + above) / std::max(all - above, 1.0)
                                            : (2 + 2 * above) / (1 + all);
}

bool MaskedTest::rejectable(std::size_t row) const {
  return options_.masking == Masking::star || p_values_[row] <= 0.5;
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
    above_half_ -= p_values_[row] > 0.5 ? 1 : 0;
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
