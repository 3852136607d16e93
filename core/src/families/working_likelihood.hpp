#pragma once

#include "families/likelihood.hpp"

namespace fission::detail {

/// The residual rule's loss outside the Gaussian family: weighted, and defined for any real y.
std::unique_ptr<Likelihood> make_working_likelihood(const Law& law, std::span<const double> y,
                                                    std::span<const std::size_t> rows,
                                                    const Kernels& kernels);

}  // namespace fission::detail
