#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"
#include "fission/sparse.hpp"
#include "io/tables/table.hpp"
#include "io/tables/times.hpp"

namespace fission::io {

/// A column of the table that the design uses.
struct Variable {
  std::string name{};
  std::size_t column = 0;
  std::vector<std::string> levels{};  ///< Of a factor, as found in the kept rows.
  bool dates = false;
};

/// A variable itself, or whether it has one level.
struct TermPart {
  std::size_t variable = 0;
  std::optional<std::size_t> level{};
};

/// A table's predictors as numbers. A factor has a 0/1 term for each level but its first.
struct Design {
  Matrix x{};                          ///< Empty if `sparse` holds the values.
  std::vector<std::string> names{};    ///< Of the terms: "age", "island=Dream", "age:island=Dream".
  std::vector<std::size_t> sources{};  ///< Each term's first column in the table.
  std::vector<std::size_t> rows{};     ///< The table's rows that were kept.
  std::vector<std::string> labels{};   ///< The names without their levels: "age:island".
  std::vector<Variable> variables{};
  std::vector<std::vector<TermPart>> parts{};  ///< Each term is the product of its own.
  std::optional<SparseMatrix<double>> sparse{};

  /// In whichever layout they have.
  MatrixView values() const;
};

/// Adds the terms of each product of variables. As in R, a factor keeps its first level too where
/// the product of the other variables is not among them.
void add_products(Design& design, std::span<const std::vector<std::size_t>> products);

/// These terms in these rows. `values` has a column for each variable: numbers, or a factor's
/// codes.
Matrix term_values(const Design& design, std::span<const std::size_t> terms,
                   std::span<const MatrixView> values, std::span<const std::size_t> rows);

/// All the terms in the design's rows, if they suit sparse columns. `values` are as above.
std::optional<SparseMatrix<double>> sparse_term_values(const Design& design,
                                                       std::span<const MatrixView> values);

/// These terms in every row of another table, with NaN at a gap. Refuses a level that is new.
Matrix code_new_rows(const Design& design, std::span<const std::size_t> terms, const Table& table,
                     std::optional<DateOrder> date_order);

}  // namespace fission::io
