#include "commands/design.hpp"

#include <algorithm>
#include <numeric>

#include "bindings/calls.hpp"
#include "commands/formula_terms.hpp"
#include "commands/levels.hpp"
#include "commands/terms.hpp"

namespace fission::bindings {
namespace {

using commands::LevelOrder;
using commands::ModelTerm;
using commands::Naming;
using commands::Variable;
using Texts = std::vector<std::string>;

commands::TimeScale read_time(const Arguments& column) {
  using Kind = commands::TimeScale::Kind;
  commands::TimeScale time;
  column.choose<Kind>("time", time.kind, {{"dates", Kind::dates}, {"durations", Kind::durations}});
  column.read("per_day", time.per_day);
  return time;
}

std::optional<commands::Contrasts> read_contrasts(const Arguments& column, std::string_view name) {
  if (!column.has(name)) return {};
  const Arguments given = column.record(name);
  return commands::Contrasts{given.get<Texts>("names"), given.get<MatrixView>("weights")};
}

/// From a record with the names of a `Variable`'s members.
Variable read_variable(const Arguments& column) {
  Variable variable{.name = column.get<std::string>("name"),
                    .levels = column.get<Texts>("levels", {}),
                    .time = read_time(column),
                    .basis = column.get<Texts>("basis", {}),
                    .contrasts = read_contrasts(column, "contrasts"),
                    .in_full = read_contrasts(column, "in_full")};
  if (column.has("spare_column"))
    variable.spare_column = column.index("spare_column", variable.basis.size());
  return variable;
}

/// Each has `variables`, and may have `uses`: those of one product after another. By default, each
/// variable is a term.
std::vector<ModelTerm> read_model_terms(const Arguments& call, std::size_t variables) {
  std::vector<ModelTerm> terms;
  for (std::size_t k = 0; k < variables && !call.has("terms"); ++k) terms.push_back({{k}});
  if (!call.has("terms")) return terms;
  for (const Arguments& given : call.records("terms")) {
    ModelTerm& term = terms.emplace_back(ModelTerm{given.indices("variables", variables)});
    const auto uses = given.get<std::vector<double>>("uses", {});
    const std::size_t count = term.variables.size();
    if (count == 0 || uses.size() % count != 0)
      throw InvalidArgument("terms", "must have variables, and a use of each in every product");
    for (std::size_t k = 0; k < uses.size(); ++k) {
      if (k % count == 0) term.products.emplace_back();
      term.products.back().push_back(uses[k] == 0   ? commands::Use::absent
                                     : uses[k] == 1 ? commands::Use::reduced
                                                    : commands::Use::in_full);
    }
  }
  return terms;
}

/// Flat, since there may be very many: each column's term, and pairs of a term and its margin.
Record term_fields(const commands::Coding& coding) {
  std::vector<double> holders(coding.names.size());
  std::vector<double> margins;
  for (std::size_t t = 0; t < coding.terms.size(); ++t) {
    for (const std::size_t j : coding.terms[t].columns) holders[j] = static_cast<double>(t);
    for (const std::size_t margin : coding.terms[t].margins)
      margins.insert(margins.end(), {static_cast<double>(t), static_cast<double>(margin)});
  }
  return Record()
      .add("names", column_of(coding.terms, &Term::name))
      .add("holders", std::move(holders))
      .add("margins", std::move(margins));
}

Value design_values(commands::Design& design) {
  if (!design.sparse) return std::move(design.x);
  return Record()
      .add("offsets", std::move(design.sparse->offsets))
      .add("indices", std::move(design.sparse->indices))
      .add("values", std::move(design.sparse->values));
}

/// The `variables` have `values` for `rows` rows, of which the design takes those that are `kept`.
Record make_design(const Arguments& call) {
  const auto count = call.get<std::size_t>("rows");
  std::vector<std::size_t> rows = call.indices("kept", count);
  if (!call.has("kept")) {
    rows.resize(count);
    std::iota(rows.begin(), rows.end(), 0);
  }
  commands::DesignRequest request{
      .rows = rows, .may_be_sparse = call.get("sparse", false), .front_end = call.front_end()};
  call.choose<Naming>(
      "naming", request.naming,
      {{"table", Naming::table}, {"r", Naming::r}, {"formulaic", Naming::formulaic}});
  for (const Arguments& column : call.records("variables")) {
    auto& [variable, values, order] = request.variables.emplace_back(
        commands::DesignVariable{read_variable(column), column.get<MatrixView>("values")});
    if (values.rows() != count ||
        values.columns() != std::max<std::size_t>(variable.basis.size(), 1))
      throw InvalidArgument(variable.name,
                            message("must have a value for each of ", count, " rows"));
    column.choose<LevelOrder>("order", order,
                              {{"settled", LevelOrder::settled},
                               {"language", LevelOrder::language},
                               {"fixed", LevelOrder::fixed}});
  }
  request.terms = read_model_terms(call, request.variables.size());
  std::vector<Warning> notes;
  commands::Design design = commands::build_design(std::move(request), notes);
  return Record()
      .add("x", design_values(design))
      .add("names", design.names)
      .add("origins", call.as_indices(design.origins))
      .add("levels", column_of(design.variables, [](const auto& v) { return Value(v.levels); }))
      .add("terms", term_fields(design))
      .add("notes", column_of(notes, &Warning::message))
      .add("note_codes", column_of(notes, &Warning::code));
}

/// The `variables` and `terms` are the design's, with the levels that it kept. Each variable has
/// its new `values`. `pooled` names the expressions that depend on the other rows.
Record new_rows(const Arguments& call) {
  auto variables = column_of(call.records("variables"), read_variable);
  const std::vector<ModelTerm> terms = read_model_terms(call, variables.size());
  const commands::Coding coding = commands::code_terms(std::move(variables), terms, Naming::table);
  const auto rows = call.get<std::size_t>("rows");
  const auto given = read_columns(call, "values");
  const auto read = [&](std::size_t k) {
    const auto& column = given.at(k);
    if (column.values.rows() != rows)
      throw InvalidArgument(column.name, message("must have a value for each of ", rows, " rows"));
    return column;
  };
  auto notes = column_of(call.get<Texts>("pooled", {}), [&](const std::string& term) {
    return commands::pooled_term_note(term, call.front_end());
  });
  Matrix x = commands::code_new_rows(
      coding, {call.indices("columns", coding.names.size()), rows, read, call.front_end()}, notes);
  return Record().add("x", std::move(x)).extend(warning_fields(call, notes));
}

Record order_levels(const Arguments& call) {
  return Record().add("order", call.as_indices(commands::level_order(call.get<Texts>("labels"))));
}

Record check_term(const Arguments& call) {
  commands::check_formula_term(call.get<std::string>("function"), call.get<std::string>("term"),
                               call.front_end());
  return {};
}

}  // namespace

std::vector<commands::TableColumn> read_columns(const Arguments& call, std::string_view name) {
  if (call.has(name) && call.at(name).as<List>() != nullptr) {
    return column_of(call.records(name), [](const Arguments& column) {
      return commands::TableColumn{.name = column.get<std::string>("name"),
                                   .values = column.get<MatrixView>("values"),
                                   .levels = column.get<Texts>("levels", {}),
                                   .time = read_time(column)};
    });
  }
  const Arguments block = call.record(name);
  const auto names = block.get<Texts>("names", {});
  if (names.empty()) return {};
  const Array* array = block.at("values").as<Array>();
  const auto values = block.get<MatrixView>("values");
  if (array == nullptr || values.columns() != names.size())
    throw InvalidArgument("values", "must have a column for each name");
  std::vector<commands::TableColumn> columns;
  const double* first = std::get<const double*>(array->data);
  for (std::ptrdiff_t j = 0; j < std::ssize(names); ++j) {
    columns.push_back({names[static_cast<std::size_t>(j)],
                       MatrixView::strided(first + j * array->column_stride, values.rows(), 1,
                                           array->row_stride, 0)});
  }
  return columns;
}

std::vector<Term> read_terms(const Arguments& call, std::size_t columns) {
  if (call.has("term_labels"))
    return commands::terms_from_labels(call.get<Texts>("term_labels"), columns);
  const Arguments given = call.record("terms");
  auto terms =
      column_of(given.get<Texts>("names", {}), [](const auto& name) { return Term{name}; });
  const auto places = [&](std::string_view name) {
    return column_of(given.get<std::vector<double>>(name, {}),
                     [](double place) { return static_cast<std::size_t>(place); });
  };
  const std::vector<std::size_t> holders = places("holders");
  for (std::size_t j = 0; j < holders.size(); ++j) terms.at(holders[j]).columns.push_back(j);
  const std::vector<std::size_t> margins = places("margins");
  for (std::size_t k = 0; k + 1 < margins.size(); k += 2)
    terms.at(margins[k]).margins.push_back(margins[k + 1]);
  return terms;
}

Calls design_calls() {
  return {{"design", make_design},
          {"new_rows", new_rows},
          {"level_order", order_levels},
          {"check_term", check_term}};
}

}  // namespace fission::bindings
