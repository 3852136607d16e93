#include "commands/coding.hpp"

#include <algorithm>
#include <set>

#include "commands/terms.hpp"

namespace fission::commands {
namespace {

constexpr std::size_t most_term_columns = 1'000'000;

struct NamedProduct {
  std::string name{};
  std::vector<Part> parts{};
};

std::vector<NamedProduct> contrast_columns(const Variable& variable, std::size_t at,
                                           const Contrasts& contrasts) {
  const std::size_t levels = variable.levels.size();
  if (contrasts.weights.rows() != levels || contrasts.weights.columns() != contrasts.names.size()) {
    throw InvalidArgument("contrasts", message("of '", variable.name, "' must have a row for each ",
                                               "of its ", levels, " levels, and named columns"));
  }
  std::vector<NamedProduct> columns;
  for (std::size_t k = 0; k < contrasts.names.size(); ++k) {
    Part part{.variable = at, .weights = std::vector<double>(levels)};
    contrasts.weights.copy_column(k, part.weights);
    const auto one = std::ranges::find(part.weights, 1.0);
    if (one != part.weights.end() &&
        std::cmp_equal(std::ranges::count(part.weights, 0.0), levels - 1))
      part = {at, static_cast<std::size_t>(one - part.weights.begin())};
    columns.push_back({contrasts.names[k], {std::move(part)}});
  }
  return columns;
}

std::string level_name(const Variable& variable, std::size_t level, bool reduced, Naming naming) {
  const std::string& label = variable.levels[level];
  if (naming == Naming::formulaic) return variable.name + (reduced ? "[T." : "[") + label + "]";
  return variable.name + (naming == Naming::table ? "=" : "") + label;
}

std::vector<NamedProduct> own_columns(const Variable& variable, std::size_t at, bool reduced,
                                      Naming naming) {
  if (const auto& contrasts = reduced ? variable.contrasts : variable.in_full)
    return contrast_columns(variable, at, *contrasts);
  if (variable.levels.empty() && variable.basis.empty()) return {{variable.name, {{at}}}};
  std::vector<NamedProduct> columns;
  for (std::size_t k = reduced ? 1 : 0; k < variable.levels.size(); ++k)
    columns.push_back({level_name(variable, k, reduced, naming), {{at, k}}});
  for (std::size_t k = 0; k < variable.basis.size(); ++k) {
    if (!reduced || k != variable.spare_column) columns.push_back({variable.basis[k], {{at, k}}});
  }
  return columns;
}

std::vector<NamedProduct> product_columns(std::span<const Variable> variables,
                                          const ModelTerm& term, std::span<const Use> uses,
                                          Naming naming) {
  std::vector<NamedProduct> columns(1);
  for (std::size_t k = 0; k < uses.size(); ++k) {
    if (uses[k] == Use::absent) continue;
    const std::size_t at = term.variables[k];
    const auto factors = own_columns(variables[at], at, uses[k] == Use::reduced, naming);
    if (columns.size() * factors.size() > most_term_columns) {
      throw DataError({"table"}, message("an interaction with '", variables[at].name, "' has over ",
                                         most_term_columns, " terms. Leave it out"));
    }
    std::vector<NamedProduct> longer;
    for (const NamedProduct& factor : factors) {
      for (const NamedProduct& column : columns) {
        NamedProduct& product = longer.emplace_back(column);
        product.name +=
            column.name.empty() || factor.name.empty() ? factor.name : ':' + factor.name;
        product.parts.push_back(factor.parts[0]);
      }
    }
    columns = std::move(longer);
  }
  return columns;
}

std::vector<Use> uses_by_margins(const ModelTerm& term, const std::set<VariableSet>& all) {
  return column_of(term.variables, [&](std::size_t variable) {
    VariableSet others(term.variables.begin(), term.variables.end());
    others.erase(variable);
    return others.empty() || all.contains(others) ? Use::reduced : Use::in_full;
  });
}

}  // namespace

Coding code_terms(std::vector<Variable> variables, std::span<const ModelTerm> terms,
                  Naming naming) {
  Coding coding{.variables = std::move(variables)};
  const auto sets = column_of(terms, [](const ModelTerm& term) {
    return VariableSet(term.variables.begin(), term.variables.end());
  });
  const std::set<VariableSet> all(sets.begin(), sets.end());
  std::vector<VariableSet> coded;
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const ModelTerm& term = terms[t];
    Term made;
    for (const auto& uses :
         term.products.empty() ? std::vector(1, uses_by_margins(term, all)) : term.products) {
      for (NamedProduct& column : product_columns(coding.variables, term, uses, naming)) {
        made.columns.push_back(coding.names.size());
        coding.names.push_back(std::move(column.name));
        coding.parts.push_back(std::move(column.parts));
        coding.origins.push_back(t);
      }
    }
    if (made.columns.empty()) continue;
    for (const std::size_t variable : term.variables)
      made.name += (made.name.empty() ? "" : ":") + coding.variables[variable].name;
    std::erase(made.name, '`');
    coding.terms.push_back(std::move(made));
    coded.push_back(sets[t]);
  }
  find_margins(coding.terms, coded);
  return coding;
}

}  // namespace fission::commands
