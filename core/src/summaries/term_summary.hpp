#pragma once

#include <string>

#include "fission/inference.hpp"
#include "fission/selection.hpp"

namespace fission::detail {

/// "lasso", "group lasso", "elastic net" or "group elastic net".
std::string lasso_kind(const Selector& selector);

/// The joint tests as a table and a blank line, or nothing if no term has several coefficients.
std::string term_test_table(const Inference& inference);

}  // namespace fission::detail
