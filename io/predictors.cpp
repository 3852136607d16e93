#include "io/predictors.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "commands/identifiers.hpp"
#include "fission/layout.hpp"
#include "io/error.hpp"
#include "io/labels.hpp"
#include "io/limits.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/date_column.hpp"

namespace fission::io {
namespace {

using commands::TableColumn;

/// A stray word or a unit must not turn a column of numbers into a factor.
void check_is_text(const Table& table, std::size_t place, const std::vector<std::string>& words) {
  const Column& column = table.columns()[place];
  std::set<std::string_view> numeric;
  std::set<std::string_view> other;
  for (const std::string& word : words) {
    if (word.empty()) continue;
    (is_decorated_number(word) ? numeric : other).insert(word);
  }
  const bool varied_numbers =
      numeric.size() > other.size() &&
      (column.number_count > 0 || numeric.size() > 5 || 2 * numeric.size() > words.size());
  if (column.number_count >= column.word_count || varied_numbers) {
    table.numbers(place, ". If the column holds categories, name it in --factors");
  }
}

/// A table's columns as the commands take them. It holds the factors' codes.
class ColumnMaker {
 public:
  explicit ColumnMaker(const Table& table) : table_(table) {}

  /// A factor, if `words` holds its cells.
  TableColumn make(std::size_t place, const std::vector<std::string>& words) {
    const Column& column = table_.columns()[place];
    TableColumn made{
        .name = column.name.empty() ? fmt::format("column {}", place + 1) : column.name,
        .values = MatrixView::column_major(column.numbers.data(), table_.rows(), 1)};
    if (words.empty()) return made;
    std::map<std::string_view, double> codes;
    for (const std::string& word : words) codes[word] = NAN;
    for (const auto& entry : codes) {
      if (!entry.first.empty()) made.levels.emplace_back(entry.first);
    }
    sort_levels(made.levels);
    for (std::size_t k = 0; k < made.levels.size(); ++k)
      codes[made.levels[k]] = static_cast<double>(k);
    Matrix& values = held_.emplace_back(words.size(), 1);
    for (std::size_t i = 0; i < words.size(); ++i) values(i, 0) = codes[words[i]];
    made.values = values;
    return made;
  }

  TableColumn make_days(std::size_t place, std::span<const double> days) {
    TableColumn made = make(place, {});
    made.values = held_.emplace_back(MatrixView::column_major(days.data(), days.size(), 1));
    return made;
  }

  /// Only its gaps matter.
  TableColumn make_required(std::size_t place) {
    TableColumn made = make(place, {});
    if (table_.columns()[place].word_count == 0) return made;
    const std::vector<std::string> words = std::move(table_.words({&place, 1})[0]);
    Matrix& values = held_.emplace_back(words.size(), 1);
    for (std::size_t i = 0; i < words.size(); ++i) values(i, 0) = words[i].empty() ? NAN : 0;
    made.values = values;
    return made;
  }

 private:
  const Table& table_;
  std::deque<Matrix> held_;
};

/// Some of a table's columns, with their places in it.
struct TableColumns {
  std::vector<TableColumn> columns{};
  std::vector<std::size_t> places{};
};

/// Empty unless the column holds dates that can serve as a predictor.
std::vector<double> days_of(const Table& table, std::size_t place,
                            const std::vector<std::string>& words, const PredictorChoice& choice,
                            std::vector<Warning>& warnings) {
  auto dates = read_date_column(table, place, words, choice.date_order);
  if (!dates) return {};
  const bool named = contains(choice.named_by_user, place);
  if (!dates->fault.empty()) {
    if (named) throw FileError("{}", dates->fault);
    warnings.push_back(
        {"dates-as-text", dates->fault + ". Until then, the column counts as text."});
  }
  // Older splits kept the rows that lack a date, since they took it for an identifier.
  if (!named && !choice.may_drop_rows && std::ranges::count(words, "") > 0) return {};
  return std::move(dates->days);
}

/// Says how a predictor was read, where its cells could mean something else.
void note_reading(const Column& source, const TableColumn& column, std::vector<Warning>& warnings) {
  if (!column.is_factor() && source.word_count > 0) {
    warnings.push_back(
        {"dates", fmt::format("'{}' holds dates, which count as days since 1970-01-01. If they are "
                              "categories, name it in --factors.",
                              column.name)});
  } else if (!column.is_factor() && source.leading_zeros) {
    warnings.push_back(
        {"leading-zeros",
         fmt::format("'{}' has leading zeros, as codes do, but counts as a number. If "
                     "it holds categories, name it in --factors.",
                     column.name)});
  }
  const auto twin =
      std::ranges::adjacent_find(column.levels, [](const auto& one, const auto& next) {
        const auto value = parse_plain_number(one);
        return value && std::abs(*value) < 0x1p53 && value == parse_plain_number(next);
      });
  if (twin == column.levels.end()) return;
  warnings.push_back(
      {"similar-levels", fmt::format("'{}' has the levels '{}' and '{}', which count as different.",
                                     column.name, twin[0], twin[1])});
}

TableColumns candidates_of(const Table& table, const PredictorChoice& choice, ColumnMaker& maker,
                           std::vector<Warning>& warnings) {
  std::vector<std::size_t> textual;
  for (const std::size_t j : choice.columns) {
    if (table.columns()[j].word_count > 0 || contains(choice.factors, j)) textual.push_back(j);
  }
  auto all_words = table.categories(textual);
  TableColumns found;
  std::size_t next_text = 0;
  for (const std::size_t j : choice.columns) {
    const Column& column = table.columns()[j];
    std::vector<std::string> words;
    if (next_text < textual.size() && textual[next_text] == j)
      words = std::move(all_words[next_text++]);
    if (column.name.empty() && column.number_count + column.word_count == 0) continue;
    const bool declared = contains(choice.factors, j);
    const bool guessed = !words.empty() && !declared && !commands::named_as_id(column.name);
    const auto days = guessed ? days_of(table, j, words, choice, warnings) : std::vector<double>();
    if (guessed && days.empty()) check_is_text(table, j, words);
    TableColumn& made =
        found.columns.emplace_back(days.empty() ? maker.make(j, words) : maker.make_days(j, days));
    made.named = declared || contains(choice.named_by_user, j);
    made.unheaded = column.name.empty();
    found.places.push_back(j);
  }
  return found;
}

void refuse_gaps(const Table& table, const TableColumn& column, std::size_t place,
                 std::span<const std::size_t> rows) {
  for (const std::size_t row : rows) {
    if (!std::isnan(column.values(row, 0))) continue;
    throw FileError(
        "{}: the value is missing, and rows cannot be dropped after the split. Fill it in, "
        "or leave the column out",
        table.locate(row, place));
  }
}

/// Adds the column as a variable, and returns its values. A factor's are recoded into `held`.
MatrixView add_variable(const TableColumn& column, const Column& source, std::size_t place,
                        Design& design, std::deque<Matrix>& held, std::vector<Warning>& warnings) {
  Variable& variable = design.variables.emplace_back(Variable{
      .name = column.name, .column = place, .dates = !column.is_factor() && source.word_count > 0});
  if (!column.is_factor()) return column.values;
  std::map<double, double> codes;
  for (const std::size_t row : design.rows) codes[column.values(row, 0)] = 0;
  for (auto& [before, after] : codes) {
    after = static_cast<double>(variable.levels.size());
    variable.levels.push_back(column.levels[static_cast<std::size_t>(before)]);
  }
  warnings.push_back(
      {"factor", fmt::format("'{}' is a factor with {} levels; the baseline is '{}'.", column.name,
                             codes.size(), variable.levels[0])});
  Matrix& values = held.emplace_back(column.values.rows(), 1);
  for (const std::size_t row : design.rows) values(row, 0) = codes[column.values(row, 0)];
  return values;
}

/// Single variables, then the interactions by their order. One with a column left out is left out.
std::vector<std::vector<std::size_t>> chosen_products(const Design& design,
                                                      const PredictorChoice& choice) {
  std::vector<std::vector<std::size_t>> products;
  for (std::size_t k = 0; k < design.variables.size(); ++k) {
    if (!contains(choice.only_in_interactions, design.variables[k].column)) products.push_back({k});
  }
  for (const auto& columns : choice.interactions) {
    std::vector<std::size_t> product;
    for (const std::size_t column : columns) {
      const auto found = std::ranges::find(design.variables, column, &Variable::column);
      if (found != design.variables.end())
        product.push_back(static_cast<std::size_t>(found - design.variables.begin()));
    }
    if (product.size() == columns.size()) products.push_back(product);
  }
  std::ranges::stable_sort(products, {}, [](const auto& product) { return product.size(); });
  return products;
}

}  // namespace

Design make_design(const Table& table, const PredictorChoice& choice,
                   std::span<const std::size_t> required, std::vector<Warning>& warnings) {
  ColumnMaker maker(table);
  const TableColumns candidates = candidates_of(table, choice, maker, warnings);
  std::vector<TableColumn> needed;
  for (const std::size_t j : required) needed.push_back(maker.make_required(j));
  commands::Screening kept;
  try {
    kept = commands::screen({.rows = table.rows(),
                             .candidates = candidates.columns,
                             .required = needed,
                             .skipped_rows = choice.skipped_rows,
                             .may_drop_rows = choice.may_drop_rows},
                            warnings);
  } catch (const DataError& error) {
    const auto& column = error.place().column;
    throw FileError("{}: {}", column ? table.locate({}, candidates.places[*column]) : table.file(),
                    error.problem());
  }

  Design design{.rows = std::move(kept.rows)};
  std::vector<MatrixView> values;
  std::deque<Matrix> codes;
  std::set<std::string_view> seen;
  for (const std::size_t k : kept.columns) {
    const TableColumn& column = candidates.columns[k];
    if (!choice.may_drop_rows) refuse_gaps(table, column, candidates.places[k], design.rows);
    if (!seen.insert(column.name).second)
      throw FileError("{}: two columns are named '{}'. Rename one", table.file(), column.name);
    note_reading(table.columns()[candidates.places[k]], column, warnings);
    const std::size_t place = candidates.places[k];
    values.push_back(add_variable(column, table.columns()[place], place, design, codes, warnings));
  }
  add_products(design, chosen_products(design, choice));
  for (std::size_t k = 0; !choice.may_drop_rows && k < needed.size(); ++k)
    refuse_gaps(table, needed[k], required[k], design.rows);
  if (choice.may_be_sparse) design.sparse = sparse_term_values(design, values);
  if (design.sparse) return design;
  if (design.rows.size() * design.names.size() > most_dense_cells) {
    throw FileError(
        "{}: {} rows of {} terms make over {} values. Leave out factors with many levels, with "
        "--exclude",
        table.file(), design.rows.size(), design.names.size(), most_dense_cells);
  }
  std::vector<std::size_t> terms(design.names.size());
  std::iota(terms.begin(), terms.end(), 0);
  design.x = term_values(design, terms, values, design.rows);
  return design;
}

}  // namespace fission::io
