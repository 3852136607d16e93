#include "io/predictors.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <utility>

#include "commands/identifiers.hpp"
#include "commands/value.hpp"
#include "io/error.hpp"
#include "io/labels.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/date_column.hpp"

namespace fission::io {
namespace {

using commands::TableColumn;
using commands::TimeScale;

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
    Coded coded = code_labels(words);
    made.levels = std::move(coded.levels);
    made.values = hold(std::move(coded.codes));
    return made;
  }

  TableColumn make_days(std::size_t place, std::vector<double> days) {
    TableColumn made = make(place, {});
    made.values = hold(std::move(days));
    made.time.kind = TimeScale::Kind::dates;
    return made;
  }

  /// Only its gaps matter.
  TableColumn make_required(std::size_t place) {
    TableColumn made = make(place, {});
    if (table_.columns()[place].word_count == 0) return made;
    const std::vector<std::string> words = std::move(table_.words({&place, 1})[0]);
    made.values = hold(commands::column_of(
        words, [](const std::string& word) { return word.empty() ? double{NAN} : 0.0; }));
    return made;
  }

  /// As a variable of the fit was read.
  TableColumn make_like(const commands::Variable& fitted, std::optional<DateOrder> date_order) {
    const auto found = table_.try_find(fitted.name);
    if (!found) {
      throw FileError("{} has no column '{}', which the model uses. Add it", table_.file(),
                      fitted.name);
    }
    const std::size_t place = *found;
    if (!fitted.levels.empty()) return make(place, table_.categories({&place, 1})[0]);
    if (fitted.time.kind == TimeScale::Kind::none) {
      table_.numbers(place);
      return make(place, {});
    }
    auto dates = read_date_column(table_, place, table_.words({&place, 1})[0], date_order);
    if (!dates)
      throw FileError("{}: it must hold dates, as the fit's did", table_.locate({}, place));
    if (!dates->fault.empty()) throw FileError("{}", dates->fault);
    return make_days(place, std::move(dates->days));
  }

 private:
  MatrixView hold(std::vector<double> values) {
    const std::vector<double>& held = held_.emplace_back(std::move(values));
    return MatrixView::column_major(held.data(), held.size(), 1);
  }

  const Table& table_;
  std::deque<std::vector<double>> held_;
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
    auto days = guessed ? days_of(table, j, words, choice, warnings) : std::vector<double>();
    if (guessed && days.empty()) check_is_text(table, j, words);
    TableColumn& made = found.columns.emplace_back(
        days.empty() ? maker.make(j, words) : maker.make_days(j, std::move(days)));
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

/// Single variables, then the interactions by their order. One with a column left out is left out.
std::vector<commands::ModelTerm> chosen_terms(std::span<const std::size_t> places,
                                              const PredictorChoice& choice) {
  std::vector<commands::ModelTerm> terms;
  for (std::size_t k = 0; k < places.size(); ++k) {
    if (!contains(choice.only_in_interactions, places[k])) terms.push_back({{k}});
  }
  std::set<std::set<std::size_t>> seen;
  for (const auto& columns : choice.interactions) {
    std::vector<std::size_t> product;
    for (const std::size_t column : columns) {
      const auto found = std::ranges::find(places, column);
      if (found != places.end())
        product.push_back(static_cast<std::size_t>(found - places.begin()));
    }
    if (product.size() == columns.size() && seen.emplace(product.begin(), product.end()).second)
      terms.push_back({product});
  }
  std::ranges::stable_sort(terms, {}, [](const auto& term) { return term.variables.size(); });
  return terms;
}

Design screened_design(const Table& table, const PredictorChoice& choice,
                       const TableColumns& candidates, const TableColumns& required,
                       std::vector<Warning>& warnings) {
  commands::Screening kept = commands::screen({.rows = table.rows(),
                                               .candidates = candidates.columns,
                                               .required = required.columns,
                                               .skipped_rows = choice.skipped_rows,
                                               .may_drop_rows = choice.may_drop_rows},
                                              warnings);
  commands::DesignRequest request{.rows = kept.rows, .may_be_sparse = choice.may_be_sparse};
  std::vector<std::size_t> places;
  std::set<std::string_view> seen;
  for (const std::size_t k : kept.columns) {
    const TableColumn& column = candidates.columns[k];
    places.push_back(candidates.places[k]);
    if (!choice.may_drop_rows) refuse_gaps(table, column, places.back(), kept.rows);
    if (!seen.insert(column.name).second)
      throw FileError("{}: two columns are named '{}'. Rename one", table.file(), column.name);
    request.variables.push_back({{column.name, column.levels, column.time}, column.values});
  }
  for (std::size_t k = 0; !choice.may_drop_rows && k < required.places.size(); ++k)
    refuse_gaps(table, required.columns[k], required.places[k], kept.rows);
  request.terms = chosen_terms(places, choice);
  Design design{commands::build_design(std::move(request), warnings), std::move(kept.rows), places};
  for (const auto& parts : design.parts) design.sources.push_back(places[parts[0].variable]);
  for (std::size_t k = 0; k < places.size(); ++k) {
    note_reading(table.columns()[places[k]], candidates.columns[kept.columns[k]], warnings);
    const commands::Variable& variable = design.variables[k];
    if (variable.levels.empty()) continue;
    warnings.push_back(
        {"factor", fmt::format("'{}' is a factor with {} levels; the baseline is '{}'.",
                               variable.name, variable.levels.size(), variable.levels[0])});
  }
  return design;
}

}  // namespace

Design make_design(const Table& table, const PredictorChoice& choice,
                   std::span<const std::size_t> required, std::vector<Warning>& warnings) {
  ColumnMaker maker(table);
  const TableColumns candidates = candidates_of(table, choice, maker, warnings);
  TableColumns needed{.places = {required.begin(), required.end()}};
  for (const std::size_t j : required) needed.columns.push_back(maker.make_required(j));
  try {
    return screened_design(table, choice, candidates, needed, warnings);
  } catch (const DataError& error) {
    const auto& column = error.place().column;
    throw FileError("{}: {}", column ? table.locate({}, candidates.places[*column]) : table.file(),
                    error.problem());
  }
}

Matrix read_new_rows(const Design& design, std::span<const std::size_t> columns, const Table& table,
                     std::optional<DateOrder> date_order) {
  ColumnMaker maker(table);
  const auto read = [&](std::size_t k) { return maker.make_like(design.variables[k], date_order); };
  std::vector<Warning> none;
  try {
    return commands::code_new_rows(design, {columns, table.rows(), read}, none);
  } catch (const DataError& error) {
    const Place& place = error.place();
    const auto column = table.try_find(design.variables.at(place.column.value_or(0)).name);
    throw FileError("{}: {}", table.locate(place.row, column), error.problem());
  }
}

}  // namespace fission::io
