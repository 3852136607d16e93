#pragma once

#include "support/data.hpp"

namespace fission::test {

/// The worst breach of the lasso's optimality conditions along a path, over its first penalty.
double worst_violation(const Matrix& x, const Values& y, const Law& law, const LassoPath& path,
                       const Indices& keep = {});

}  // namespace fission::test
