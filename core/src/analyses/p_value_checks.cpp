#include "analyses/p_value_checks.hpp"

#include <algorithm>

#include "numeric/checks.hpp"

namespace fission::detail {

void check_continuous(std::span<const double> p_values, std::vector<Warning>& warnings) {
  std::vector<double> sorted(p_values.begin(), p_values.end());
  std::ranges::sort(sorted);
  // Ties among tiny values come from underflow or from a floor, and concern no true null.
  std::size_t repeats = 0;
  for (std::size_t i = 1; i < sorted.size(); ++i)
    repeats += sorted[i] == sorted[i - 1] && sorted[i] > 1e-3 ? 1 : 0;
  if (repeats < std::max<std::size_t>(3, sorted.size() / 10)) return;
  warnings.push_back(
      {"discrete-p-values",
       message("The p-values are discrete or rounded: ", repeats, " of ", sorted.size(),
               " repeat another. BH stays valid, but adapt and star need continuous ones. Give "
               "the counts instead, or randomised p-values with all their digits.")});
}

void check_covariates_against(std::span<const double> values, MatrixView covariates,
                              std::vector<Warning>& warnings) {
  const std::size_t n = values.size();
  for (std::size_t j = 0; j < covariates.columns(); ++j) {
    double agreement = 0;
    double pairs = 0;
    for (std::size_t i = 0; i < n; ++i) {
      for (const std::size_t other : {(i + 1) % n, (i + n / 3) % n}) {
        const double product =
            (values[i] - values[other]) * (covariates(i, j) - covariates(other, j));
        agreement += product > 0 ? 1 : 0;
        pairs += product != 0 ? 1 : 0;
      }
    }
    if (pairs < 60 || (agreement > 0.01 * pairs && agreement < 0.99 * pairs)) continue;
    warnings.push_back({"covariate-leaks",
                        message("Covariate ", j + 1,
                                " ranks the rows just as the data do. If it was made from them, "
                                "as a sorted table's row number is, no guarantee holds.")});
  }
}

}  // namespace fission::detail
