#pragma once

namespace fission::detail {

// The high part has trailing zeros, so its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

// The C library picks its log and exp by processor, and their last bits differ. These use only
// correctly rounded operations, so a seed gives the same continuous draws on every machine.
// They are within 2 units in the last place.

/// For positive, finite x.
double portable_log(double x);
double portable_exp(double x);

}  // namespace fission::detail
