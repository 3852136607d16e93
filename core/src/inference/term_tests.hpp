#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/term_list.hpp"
#include "design/units.hpp"
#include "fission/inference.hpp"

namespace fission::detail {

/// For each term, the places of its coefficients in a fit, whose intercept is at 0.
using CoefficientSets = std::span<const std::vector<std::size_t>>;

/// The terms that have any of a model's columns, in order.
struct TestedTerms {
  TestedTerms() = default;
  TestedTerms(const TermList& terms, std::span<const std::size_t> columns);

  std::vector<std::string> names;  ///< Empty for a term that is known by its one column.
  std::vector<std::vector<std::size_t>> coefficients;
};

/// For each set, the degrees of freedom of the Wishart law that varies as much as the set's
/// sandwich covariance does (Pustejovsky and Tipton, 2018). `contrasts` take Pearson residuals to
/// the coefficients' errors, and the residuals are those of a fit on the orthonormal `basis`.
std::vector<double> wishart_df(CoefficientSets sets, const Matrix& contrasts, const Matrix& basis,
                               const Units& units);

/// Sets `result.term_tests` from its rows and covariance. Empty `df` mean a known covariance.
void test_terms(const TestedTerms& terms, std::span<const double> df, Inference& result);
void warn_of_untested_terms(Inference& result);

}  // namespace fission::detail
