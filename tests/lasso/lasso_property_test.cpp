#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "support/optimality.hpp"

namespace fission::test {
namespace {

// Tiny tables of small whole numbers are full of ties, copies, constants and exact dependence.
TEST(Lasso, IsOptimalOnDegenerateTables) {
  const auto property = [] {
    const auto rows = *rc::gen::inRange<std::size_t>(3, 40);
    const auto columns = *rc::gen::inRange<std::size_t>(1, 40);
    const auto levels = *rc::gen::inRange<std::uint64_t>(2, 4);
    RandomStream stream(*rc::gen::inRange<std::uint64_t>(0, 1'000'000), Purpose::simulation);
    Matrix x(rows, columns);
    Values y(rows);
    for (double& value : x.values()) value = static_cast<double>(stream.below(levels));
    for (double& value : y) value = static_cast<double>(stream.below(levels));
    for (std::size_t j = 2; j < columns; j += 3) {
      for (std::size_t i = 0; i < rows; ++i) x(i, j) = x(i, j - 1) - x(i, j - 2);
    }
    const auto fit = cross_validate_lasso(x, y, {}, 1, {.path_length = 20, .tolerance = 1e-8});
    RC_ASSERT(fit.path.converged);
    RC_ASSERT(fit.path.solutions[fit.best].cv_error >= -1e-12);
    if (fit.path.solutions.size() > 1) RC_ASSERT(worst_violation(x, y, {}, fit.path) < 2e-8);
  };
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = 300;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << result;
}

}  // namespace
}  // namespace fission::test
