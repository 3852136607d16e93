#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "design/term_list.hpp"
#include "fission/lasso.hpp"
#include "lasso/penalty.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// For each term, orthonormal columns that span what it adds to the intercept and its margins.
/// Another coding of the term only rotates them, which no selector of whole terms can see.
class TermBasis {
 public:
  /// One term's columns of the basis. A term that adds nothing, or copies another, has none.
  struct Part {
    std::size_t term = 0;
    std::size_t first = 0;
    std::size_t width = 0;
    bool kept = false;
    std::vector<std::size_t> sources{};  ///< The predictors that its columns are made from.
    Matrix recipe{};                     ///< The standardised sources times this give them.
  };

  TermBasis(const Standardised& x, const TermList& terms, std::span<const std::size_t> keep,
            const Team& team);
  TermBasis(const TermBasis&) = delete;
  TermBasis& operator=(const TermBasis&) = delete;

  const Standardised& design() const { return design_; }
  std::span<const Part> parts() const { return parts_; }
  /// The columns of the basis that belong to kept terms.
  std::vector<std::size_t> kept_columns() const;
  /// The group lasso's: each part's length, times the root of its width.
  Penalty penalty() const;
  /// The same fit, with coefficients for the predictors in place of the basis.
  LassoSolution on_predictors(LassoSolution solution) const;

 private:
  Matrix build(const TermList& terms, std::span<const std::size_t> keep, const Team& team);

  const Standardised& x_;
  std::vector<Part> parts_;
  Matrix values_;
  Standardised design_;
};

}  // namespace fission::detail
