#include "rules/law.hpp"

#include <cmath>

#include "numeric/checks.hpp"

namespace fission::detail {
namespace {

const Domain squarable{[](double v) { return std::abs(v) <= 1e145; },
                       "a finite number below 1e145 in size"};

}  // namespace

void check_law(const Law& law, std::span<const double> values) {
  if (values.empty()) throw DataError({"response"}, "there are no rows");
  check_parameter("offset", law.offset, squarable);
  check_length("offset", law.offset, values.size());
  law.covariance.check_rows(values.size());
  check_values("response", values, squarable);
}

}  // namespace fission::detail

std::string_view fission::to_string(Family /*family*/) { return "gaussian"; }
