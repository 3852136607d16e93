#include "io/design.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>

#include "fission/layout.hpp"
#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/date_column.hpp"

namespace fission::io {
namespace {

using Product = std::set<std::size_t>;

void add_product(Design& design, const std::vector<std::size_t>& product,
                 const std::set<Product>& all) {
  std::vector<std::vector<TermPart>> terms = {{}};
  for (const std::size_t variable : product) {
    Product others(product.begin(), product.end());
    others.erase(variable);
    const std::size_t levels = design.variables[variable].levels.size();
    const std::size_t first = levels > 0 && (others.empty() || all.contains(others)) ? 1 : 0;
    if (terms.size() * levels > max_columns) {
      throw FileError("an interaction with '{}' has over {} terms. Leave it out",
                      design.variables[variable].name, max_columns);
    }
    std::vector<std::vector<TermPart>> longer;
    for (std::size_t level = first; level < std::max<std::size_t>(levels, 1); ++level) {
      for (const auto& term : terms) {
        longer.push_back(term);
        longer.back().push_back({variable, levels > 0 ? std::optional(level) : std::nullopt});
      }
    }
    terms = std::move(longer);
  }
  for (auto& term : terms) {
    std::string name;
    std::string label;
    for (const TermPart& part : term) {
      const Variable& variable = design.variables[part.variable];
      const char* colon = &part == term.data() ? "" : ":";
      name += colon + variable.name + (part.level ? "=" + variable.levels[*part.level] : "");
      label += colon + variable.name;
    }
    design.names.push_back(std::move(name));
    design.labels.push_back(std::move(label));
    design.sources.push_back(design.variables[product[0]].column);
    design.parts.push_back(std::move(term));
  }
}

std::vector<double> level_codes(const Variable& variable, const Table& table, std::size_t column) {
  std::map<std::string_view, double> by_name;
  std::multimap<double, double> by_value;
  for (std::size_t k = 0; k < variable.levels.size(); ++k) {
    by_name[variable.levels[k]] = static_cast<double>(k);
    if (const auto value = parse_plain_number(variable.levels[k])) by_value.emplace(*value, k);
  }
  const std::vector<std::string> cells = std::move(table.categories({&column, 1})[0]);
  std::vector<double> codes(cells.size(), NAN);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (cells[row].empty()) continue;
    const auto value = parse_plain_number(cells[row]);
    if (const auto found = by_name.find(cells[row]); found != by_name.end()) {
      codes[row] = found->second;
    } else if (value && by_value.count(*value) == 1) {
      codes[row] = by_value.find(*value)->second;
    } else {
      throw FileError("{}: the fit never saw the level '{:.60}'. Correct or drop the row",
                      table.locate(row, column), cells[row]);
    }
  }
  return codes;
}

std::vector<double> new_values(const Variable& variable, const Table& table,
                               std::optional<DateOrder> date_order) {
  const auto found = table.try_find(variable.name);
  if (!found) {
    throw FileError("{} has no column '{}', which the model uses. Add it", table.file(),
                    variable.name);
  }
  const std::size_t column = *found;
  if (!variable.levels.empty()) return level_codes(variable, table, column);
  if (!variable.dates) {
    const auto numbers = table.numbers(column);
    return {numbers.begin(), numbers.end()};
  }
  const auto dates = read_date_column(table, column, table.words({&column, 1})[0], date_order);
  if (!dates) throw FileError("{}: it must hold dates, as the fit's did", table.locate({}, column));
  if (!dates->fault.empty()) throw FileError("{}", dates->fault);
  return dates->days;
}

/// Finds the rows in which a term may be other than 0: those of its rarest level, or else all.
class RowFinder {
 public:
  RowFinder(const Design& design, std::span<const MatrixView> values)
      : by_level_(values.size()), all_(design.rows.size()) {
    std::iota(all_.begin(), all_.end(), 0);
    for (std::size_t k = 0; k < values.size(); ++k) {
      by_level_[k].resize(design.variables[k].levels.size());
      for (std::size_t i = 0; i < all_.size() && !by_level_[k].empty(); ++i)
        by_level_[k][static_cast<std::size_t>(values[k](design.rows[i], 0))].push_back(all_[i]);
    }
  }

  std::span<const std::int32_t> rows_of(std::span<const TermPart> parts) const {
    std::span<const std::int32_t> rows = all_;
    for (const auto& [variable, level] : parts) {
      if (level && by_level_[variable][*level].size() < rows.size())
        rows = by_level_[variable][*level];
    }
    return rows;
  }

 private:
  std::vector<std::vector<std::vector<std::int32_t>>> by_level_;
  std::vector<std::int32_t> all_;
};

}  // namespace

MatrixView Design::values() const {
  if (!sparse) return x;
  return MatrixView::sparse_columns(sparse->rows, sparse->offsets, sparse->indices, sparse->values);
}

void add_products(Design& design, std::span<const std::vector<std::size_t>> products) {
  std::set<Product> all;
  for (const auto& product : products) all.emplace(product.begin(), product.end());
  std::set<Product> done;
  for (const auto& product : products) {
    if (done.emplace(product.begin(), product.end()).second) add_product(design, product, all);
  }
}

Matrix term_values(const Design& design, std::span<const std::size_t> terms,
                   std::span<const MatrixView> values, std::span<const std::size_t> rows) {
  Matrix x(rows.size(), terms.size());
  const bool in_order = std::ranges::adjacent_find(rows, std::greater_equal()) == rows.end();
  for (std::size_t j = 0; j < terms.size(); ++j) {
    const std::span<double> column = x.column(j);
    bool first = true;
    for (const auto& [variable, level] : design.parts[terms[j]]) {
      const MatrixView source = values[variable];
      if (first && !level && in_order && rows.size() == source.rows()) {
        source.copy_column(0, column);
        first = false;
        continue;
      }
      for (std::size_t i = 0; i < rows.size(); ++i) {
        double value = source(rows[i], 0);
        if (level && !std::isnan(value)) value = value == static_cast<double>(*level) ? 1 : 0;
        // Adding 0 turns a product's -0 into 0, so that equal columns have one fingerprint.
        column[i] = first ? value : column[i] * value + 0.0;
      }
      first = false;
    }
  }
  return x;
}

std::optional<SparseMatrix<double>> sparse_term_values(const Design& design,
                                                       std::span<const MatrixView> values) {
  SparseMatrix<double> x{Along::columns, design.rows.size(), design.parts.size()};
  if (!suits_sparse_columns(x.rows, x.columns, 0)) return {};
  const RowFinder finder(design, values);
  std::vector<std::size_t> rows;
  for (std::size_t term = 0; term < x.columns; ++term) {
    const auto places = finder.rows_of(design.parts[term]);
    rows.clear();
    for (const std::int32_t i : places) rows.push_back(design.rows[static_cast<std::size_t>(i)]);
    const Matrix column = term_values(design, {&term, 1}, values, rows);
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (column(k, 0) == 0) continue;
      x.indices.push_back(places[k]);
      x.values.push_back(column(k, 0));
    }
    x.offsets.push_back(std::ssize(x.values));
    if (!suits_sparse_columns(x.rows, x.columns, x.values.size())) return {};
  }
  return x;
}

Matrix code_new_rows(const Design& design, std::span<const std::size_t> terms, const Table& table,
                     std::optional<DateOrder> date_order) {
  std::map<std::size_t, std::vector<double>> read;
  std::vector<MatrixView> values(design.variables.size());
  for (const std::size_t term : terms) {
    for (const TermPart& part : design.parts[term]) {
      if (read.contains(part.variable)) continue;
      const auto& held = read[part.variable] =
          new_values(design.variables[part.variable], table, date_order);
      values[part.variable] = MatrixView::column_major(held.data(), held.size(), 1);
    }
  }
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return term_values(design, terms, values, rows);
}

}  // namespace fission::io
