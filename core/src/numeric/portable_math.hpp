#pragma once

namespace fission::detail {

// The C library picks its log and exp by processor, and their last bits differ. These use only
// correctly rounded operations, so a seed gives the same continuous draws on every machine.
// They are within 2 units in the last place.

/// For positive, finite x.
double portable_log(double x);
double portable_exp(double x);

}  // namespace fission::detail
