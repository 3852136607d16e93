#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "commands/columns.hpp"
#include "fission/terms.hpp"

namespace fission::commands {

/// Columns that stand for a factor.
struct Contrasts {
  std::vector<std::string> names{};
  MatrixView weights{};  ///< A row for each level, and a column for each name.
};

/// What a design knows of one of its variables, apart from the values.
struct Variable {
  std::string name{};
  std::vector<std::string> levels{};  ///< Of a factor.
  TimeScale time{};
  std::vector<std::string> basis{};  ///< The names of its columns, as of a spline.
  /// The column of the basis that an intercept makes redundant, as it does a factor's first level.
  std::optional<std::size_t> spare_column{};
  std::optional<Contrasts> contrasts{};  ///< In place of a 0/1 column for each later level.
  std::optional<Contrasts> in_full{};    ///< In place of a 0/1 column for every level.
};

/// How a variable enters a product. The numbers are those of R's terms.
enum class Use : std::uint8_t { absent = 0, reduced = 1, in_full = 2 };

/// A variable, or an interaction of several.
struct ModelTerm {
  std::vector<std::size_t> variables{};
  /// Its columns are those of these products, each of which has a use for every variable. By
  /// default there is one, where a factor is in full unless the other variables are a term too.
  std::vector<std::vector<Use>> products{};
};

/// A level's column is "site=north", "sitenorth" or "site[T.north]".
enum class Naming : std::uint8_t { table, r, formulaic };

/// A factor of one of the design's columns.
struct Part {
  std::size_t variable = 0;
  std::size_t place = 0;          ///< The level that counts as 1, or the column of a basis.
  std::vector<double> weights{};  ///< If not empty, each level counts as this instead.
};

/// How variables become a design's columns, in the fit and in new rows.
struct Coding {
  std::vector<Variable> variables{};
  std::vector<std::string> names{};        ///< Of the columns: "age", "age:island=Dream".
  std::vector<std::vector<Part>> parts{};  ///< Each column is the product of its own.
  std::vector<std::size_t> origins{};      ///< Each column's place among the model's terms.
  std::vector<Term> terms{};               ///< Those that have columns, as the library takes them.
};

/// The columns come term by term, and the first variable of a product changes fastest.
Coding code_terms(std::vector<Variable> variables, std::span<const ModelTerm> terms, Naming naming);

}  // namespace fission::commands
