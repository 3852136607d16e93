#include "commands/design.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "commands/levels.hpp"
#include "fission/layout.hpp"

namespace fission::commands {
namespace {

constexpr std::int32_t no_level = -1;

/// A variable in the design's rows.
struct Cells {
  MatrixView numbers{};                ///< In the table's rows.
  double scale = 1;                    ///< Turns them into the fit's unit.
  std::vector<std::int32_t> levels{};  ///< Of a factor, for each of the design's rows.
  bool factor = false;
};

/// Each row's place among `count` levels.
std::vector<std::int32_t> level_codes(MatrixView values, std::span<const std::size_t> rows,
                                      std::size_t count) {
  std::vector<std::int32_t> codes(rows.size(), no_level);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double code = values(rows[i], 0);
    if (std::isnan(code)) continue;
    if (!(code >= 0 && code < static_cast<double>(count)))
      throw InvalidArgument("values", "must be places among the levels");
    codes[i] = static_cast<std::int32_t>(code);
  }
  return codes;
}

void drop_unused_levels(std::vector<std::string>& levels, std::span<std::int32_t> codes) {
  std::vector<std::int32_t> places(levels.size(), no_level);
  for (const std::int32_t code : codes) {
    if (code != no_level) places[static_cast<std::size_t>(code)] = 0;
  }
  if (std::ranges::count(places, no_level) == std::ssize(places)) return;
  std::vector<std::string> used;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    if (places[k] == no_level) continue;
    places[k] = static_cast<std::int32_t>(used.size());
    used.push_back(std::move(levels[k]));
  }
  for (std::int32_t& code : codes) {
    if (code != no_level) code = places[static_cast<std::size_t>(code)];
  }
  levels = std::move(used);
}

void note_other_baseline(const Variable& factor, FrontEnd front_end, std::vector<Warning>& notes) {
  const std::size_t usual = level_order(factor.levels)[0];
  if (usual == 0 || factor.contrasts) return;
  const bool r = front_end == FrontEnd::r;
  notes.push_back({"baseline", message("The baseline of '", factor.name, "' is '", factor.levels[0],
                                       "', which ", r ? "R" : "a formula", " sorts first. ",
                                       r ? "The program" : "A call without one", " takes '",
                                       factor.levels[usual], "'. To choose, make the column ",
                                       r ? "a factor" : "categorical", " with that level first.")});
}

/// Writes the product of the parts. `place` gives each cell's place among the design's rows.
template <class Locate>
void fill_column(std::span<const Part> parts, std::span<const Cells> variables,
                 std::span<const std::size_t> rows, Locate place, std::span<double> column) {
  for (const Part& part : parts) {
    const auto multiply = [&, first = &part == parts.data()](auto value_at) {
      // Adding 0 turns a product's -0 into 0, so that equal columns have one fingerprint.
      for (std::size_t i = 0; i < column.size(); ++i) {
        const double value = value_at(place(i));
        column[i] = first ? value : column[i] * value + 0.0;
      }
    };
    const Cells& cells = variables[part.variable];
    const std::int32_t* levels = cells.levels.data();
    if (!cells.factor) {
      multiply([&](std::size_t i) { return cells.scale * cells.numbers(rows[i], part.place); });
    } else if (part.weights.empty()) {
      multiply([levels, level = static_cast<std::int32_t>(part.place)](std::size_t i) {
        return levels[i] == no_level ? double{NAN} : static_cast<double>(levels[i] == level);
      });
    } else {
      multiply([&](std::size_t i) {
        return levels[i] == no_level ? NAN : part.weights[static_cast<std::size_t>(levels[i])];
      });
    }
  }
}

Matrix dense_columns(const Coding& coding, std::span<const std::size_t> columns,
                     std::span<const Cells> variables, std::span<const std::size_t> rows) {
  Matrix x(rows.size(), columns.size());
  const bool in_order = std::ranges::adjacent_find(rows, std::greater_equal()) == rows.end();
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const std::vector<Part>& parts = coding.parts[columns[j]];
    const Cells& first = variables[parts.at(0).variable];
    if (parts.size() == 1 && !first.factor && first.scale == 1 && in_order &&
        rows.size() == first.numbers.rows()) {
      first.numbers.copy_column(parts[0].place, x.column(j));
    } else {
      fill_column(parts, variables, rows, std::identity(), x.column(j));
    }
  }
  return x;
}

/// Finds the rows in which a column may be other than 0: those of its rarest levels, or else all.
class RowFinder {
 public:
  RowFinder(const Coding& coding, std::span<const Cells> variables, std::size_t rows)
      : by_level_(variables.size()), all_(rows) {
    std::iota(all_.begin(), all_.end(), 0);
    for (std::size_t k = 0; k < variables.size(); ++k) {
      by_level_[k].resize(coding.variables[k].levels.size());
      for (std::size_t i = 0; i < variables[k].levels.size(); ++i)
        by_level_[k][static_cast<std::size_t>(variables[k].levels[i])].push_back(all_[i]);
    }
  }

  /// They last until the next call.
  std::span<const std::int32_t> rows_of(std::span<const Part> parts) {
    std::span<const std::int32_t> rows = all_;
    for (const Part& part : parts) {
      const auto& levels = by_level_[part.variable];
      if (levels.empty()) continue;
      if (part.weights.empty()) {
        if (levels[part.place].size() < rows.size()) rows = levels[part.place];
        continue;
      }
      std::vector<std::int32_t> weighted;
      for (std::size_t k = 0; k < levels.size(); ++k) {
        if (part.weights[k] != 0)
          weighted.insert(weighted.end(), levels[k].begin(), levels[k].end());
      }
      if (weighted.size() >= rows.size()) continue;
      std::ranges::sort(weighted);
      rows = merged_ = std::move(weighted);
    }
    return rows;
  }

 private:
  std::vector<std::vector<std::vector<std::int32_t>>> by_level_;
  std::vector<std::int32_t> all_;
  std::vector<std::int32_t> merged_;
};

std::optional<SparseMatrix<double>> sparse_columns(const Coding& coding,
                                                   std::span<const Cells> variables,
                                                   std::span<const std::size_t> rows) {
  SparseMatrix<double> x{Along::columns, rows.size(), coding.parts.size()};
  const auto has_gap = [](const Cells& cells) {
    return std::ranges::count(cells.levels, no_level) > 0;
  };
  if (!suits_sparse_columns(x.rows, x.columns, 0) || std::ranges::any_of(variables, has_gap))
    return {};
  RowFinder finder(coding, variables, rows.size());
  std::vector<double> column;
  for (const std::vector<Part>& parts : coding.parts) {
    const auto places = finder.rows_of(parts);
    column.resize(places.size());
    fill_column(
        parts, variables, rows, [&](std::size_t k) { return static_cast<std::size_t>(places[k]); },
        column);
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (column[k] == 0) continue;
      x.indices.push_back(places[k]);
      x.values.push_back(column[k]);
    }
    x.offsets.push_back(std::ssize(x.values));
    if (!suits_sparse_columns(x.rows, x.columns, x.values.size())) return {};
  }
  return x;
}

std::vector<std::size_t> first_places(std::size_t count) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  return places;
}

std::string kind_of(const TimeScale& time, bool labels) {
  if (labels) return "labels";
  if (time.kind == TimeScale::Kind::none) return "numbers";
  if (time.kind == TimeScale::Kind::durations) return "durations";
  return time.per_day == 1 ? "dates" : "times";
}

/// Reads one variable of new rows as the fit's was read.
class NewVariable {
 public:
  NewVariable(const Variable& fitted, std::size_t place, FrontEnd front_end)
      : fitted_(fitted), place_(place), front_end_(front_end) {}

  Cells factor(const TableColumn& column, std::span<const std::size_t> rows) const {
    const auto places = places_among(fitted_.levels, column.levels);
    Cells cells{.levels = level_codes(column.values, rows, places.size()), .factor = true};
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (cells.levels[i] == no_level) continue;
      const auto own = static_cast<std::size_t>(cells.levels[i]);
      if (!places[own]) refuse_level(column.levels[own].substr(0, 60), i);
      cells.levels[i] = static_cast<std::int32_t>(*places[own]);
    }
    return cells;
  }

  Cells numbers(const TableColumn& column, std::vector<Warning>& notes) const {
    // A view with no strides repeats one NaN in every cell.
    static constexpr double gap = NAN;
    const std::size_t width = std::max<std::size_t>(fitted_.basis.size(), 1);
    if (all_missing(column.values))
      return {.numbers = MatrixView::strided(&gap, column.values.rows(), width, 0, 0)};
    if (column.values.columns() != width)
      refuse(message("'", fitted_.name, "' has another number of columns than the fit's had"));
    const std::string had = kind_of(fitted_.time, false);
    const std::string has = kind_of(column.time, column.is_factor());
    if (had == has)
      return {.numbers = column.values, .scale = fitted_.time.per_day / column.time.per_day};
    const std::string contrast =
        message("'", fitted_.name, "' holds ", has, ", unlike the fit's data, which held ", had);
    // The caller may have counted the time by hand, except that R never mixes dates and numbers.
    const bool countable = (had == "numbers" || has == "numbers") && has != "labels";
    if (!countable || (front_end_ != FrontEnd::python && (had == "dates" || has == "dates")))
      refuse(contrast + ". Convert it");
    notes.push_back({"time-as-numbers",
                     contrast + ". The numbers count as time in that column's unit, and a date's "
                                "from 1970-01-01. Unless you mean that, convert it."});
    return {.numbers = column.values};
  }

 private:
  static bool all_missing(MatrixView values) {
    for (std::size_t i = 0; i < values.rows(); ++i) {
      if (!std::isnan(values(i, 0))) return false;
    }
    return true;
  }

  [[noreturn]] void refuse(const std::string& problem, std::optional<std::size_t> row = {}) const {
    if (front_end_ == FrontEnd::program) throw DataError({"new rows", row, place_}, problem);
    throw DataError({front_end_ == FrontEnd::r ? "newdata" : "X", row}, problem);
  }

  [[noreturn]] void refuse_level(const std::string& label, std::size_t row) const {
    refuse((front_end_ == FrontEnd::program ? message("the fit never saw the level '", label, "'")
                                            : message("'", fitted_.name, "' has the level '", label,
                                                      "', which the fit never saw")) +
               ". Correct or drop the row",
           row);
  }

  const Variable& fitted_;
  std::size_t place_;
  FrontEnd front_end_;
};

}  // namespace

MatrixView Design::values() const {
  if (!sparse) return x;
  return MatrixView::sparse_columns(sparse->rows, sparse->offsets, sparse->indices, sparse->values);
}

Design build_design(DesignRequest request, std::vector<Warning>& notes) {
  const std::span<const std::size_t> rows = request.rows;
  std::vector<Variable> variables;
  std::vector<Cells> cells;
  for (auto& [variable, values, order] : request.variables) {
    Cells& own = cells.emplace_back(Cells{.numbers = values, .factor = !variable.levels.empty()});
    if (own.factor) {
      own.levels = level_codes(values, rows, variable.levels.size());
      if (order != LevelOrder::fixed) drop_unused_levels(variable.levels, own.levels);
      if (order == LevelOrder::language) note_other_baseline(variable, request.front_end, notes);
    }
    variables.push_back(std::move(variable));
  }
  Design design{code_terms(std::move(variables), request.terms, request.naming)};
  if (request.may_be_sparse) design.sparse = sparse_columns(design, cells, rows);
  if (design.sparse) return design;
  const std::size_t count = design.names.size();
  if (request.front_end == FrontEnd::program && rows.size() * count > most_dense_cells) {
    throw DataError({"table"},
                    message(rows.size(), " rows of ", count, " terms make over ", most_dense_cells,
                            " values. Leave out factors with many levels, with --exclude"));
  }
  design.x = dense_columns(design, first_places(count), cells, rows);
  return design;
}

Matrix code_new_rows(const Coding& coding, const NewRowsRequest& request,
                     std::vector<Warning>& notes) {
  const std::vector<std::size_t> rows = first_places(request.rows);
  std::vector<Cells> cells(coding.variables.size());
  std::vector<bool> read(cells.size());
  for (const std::size_t column : request.columns) {
    for (const Part& part : coding.parts.at(column)) {
      const std::size_t k = part.variable;
      if (read[k]) continue;
      read[k] = true;
      const TableColumn values = request.read(k);
      const NewVariable reader(coding.variables[k], k, request.front_end);
      cells[k] = coding.variables[k].levels.empty() ? reader.numbers(values, notes)
                                                    : reader.factor(values, rows);
    }
  }
  return dense_columns(coding, request.columns, cells, rows);
}

}  // namespace fission::commands
