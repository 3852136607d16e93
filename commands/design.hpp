#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "commands/coding.hpp"
#include "fission/sparse.hpp"

namespace fission::commands {

/// Where the order of a factor's levels comes from.
enum class LevelOrder : std::uint8_t {
  settled,   ///< The user's, or `level_order`. Levels that no kept row has are dropped.
  language,  ///< The same, but R or formulaic sorted them, so another baseline gets a note.
  fixed,     ///< Every level stays.
};

struct DesignVariable {
  Variable variable{};
  MatrixView values{};  ///< As a `TableColumn` has them.
  LevelOrder order = LevelOrder::settled;
};

struct DesignRequest {
  std::vector<DesignVariable> variables{};
  std::vector<ModelTerm> terms{};
  std::span<const std::size_t> rows{};  ///< Those that `screen` kept.
  Naming naming = Naming::table;
  bool may_be_sparse = false;  ///< If the design suits that layout.
  FrontEnd front_end = FrontEnd::program;
};

/// A table's predictors as numbers, without the intercept. A gap gives NaN.
struct Design : Coding {
  Matrix x{};  ///< Empty if `sparse` holds the values.
  std::optional<SparseMatrix<double>> sparse{};

  /// In whichever layout they have.
  MatrixView values() const;
};

/// Throws `DataError` for "table" if the design is too large.
Design build_design(DesignRequest request, std::vector<Warning>& notes);

struct NewRowsRequest {
  std::span<const std::size_t> columns{};  ///< Of the design.
  std::size_t rows = 0;
  /// A variable's new values. It is asked once for each that those columns use.
  std::function<TableColumn(std::size_t)> read{};
  FrontEnd front_end = FrontEnd::program;
};

/// Those columns in other rows, with NaN at a gap. Throws `DataError` for a level that is new, or
/// for another kind of values than the fit's. The program's names the variable as its column.
Matrix code_new_rows(const Coding& coding, const NewRowsRequest& request,
                     std::vector<Warning>& notes);

}  // namespace fission::commands
