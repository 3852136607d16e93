#include "cli/term_names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/command.hpp"

namespace fission::cli {
namespace {

struct NamedPart {
  std::size_t column;
  std::string level;  ///< Empty for the whole column.
};
using TermName = std::vector<NamedPart>;

std::vector<std::string> split_at(const std::string& text, char mark) {
  std::vector<std::string> parts(1);
  for (const char letter : text)
    letter == mark ? void(parts.emplace_back()) : void(parts.back() += letter);
  return parts;
}

std::size_t level_sign(const io::Table& table, const std::string& text) {
  return table.try_find(text) ? std::string::npos : text.find('=');
}

bool names_a_column(const io::Table& table, const std::string& text) {
  return table.try_find(text.substr(0, level_sign(table, text))).has_value();
}

NamedPart named_part(const io::Table& table, const std::string& option, const std::string& text) {
  const std::size_t sign = level_sign(table, text);
  return {table.find(option, text.substr(0, sign)),
          sign == std::string::npos ? "" : text.substr(sign + 1)};
}

void multiply(TermName& product, const TermName& more) {
  for (const NamedPart& part : more) {
    if (std::ranges::count(product, part.column, &NamedPart::column) == 0) product.push_back(part);
  }
}

std::vector<TermName> item_names(const io::Table& table, const std::string& option,
                                 const std::string& item) {
  std::vector<std::vector<std::string>> factors;
  bool all_known = true;
  for (const std::string& factor : split_at(item, '*')) {
    factors.push_back(table.try_find(factor) ? std::vector{factor} : split_at(factor, ':'));
    for (const std::string& part : factors.back())
      all_known = all_known && names_a_column(table, part);
  }
  // A level may hold a colon or a star itself, as in time=12:30.
  if (table.try_find(item) || (!all_known && names_a_column(table, item)))
    return {{named_part(table, option, item)}};
  if (factors.size() > 10)
    throw InvalidArgument(option,
                          "crosses more than 10 columns with *. Name the interactions with :");
  std::vector<TermName> names;
  for (const auto& factor : factors) {
    TermName product;
    for (const std::string& part : factor) multiply(product, {named_part(table, option, part)});
    std::vector<TermName> crossed = names;
    for (TermName& earlier : crossed) multiply(earlier, product);
    names.push_back(product);
    names.insert(names.end(), crossed.begin(), crossed.end());
  }
  return names;
}

std::vector<TermName> term_names(const io::Table& table, const std::string& option,
                                 const std::vector<std::string>& lists) {
  std::vector<TermName> names;
  for (const std::string& list : lists) {
    // A name may hold a comma itself.
    for (const std::string& item : table.try_find(list) ? std::vector{list} : items({list})) {
      for (TermName& name : item_names(table, option, item)) names.push_back(std::move(name));
    }
  }
  return names;
}

bool is_named(const io::Design& design, std::size_t term, const TermName& name) {
  const auto matches = [&](const commands::Part& part) {
    const std::vector<std::string>& levels = design.variables[part.variable].levels;
    const auto found = std::ranges::find(name, design.places[part.variable], &NamedPart::column);
    return found != name.end() &&
           (found->level.empty() || (!levels.empty() && levels[part.place] == found->level));
  };
  return design.parts[term].size() == name.size() &&
         std::ranges::all_of(design.parts[term], matches);
}

}  // namespace

std::vector<std::size_t> term_columns(const io::Table& table, const std::string& option,
                                      const std::vector<std::string>& lists) {
  std::vector<std::size_t> columns;
  for (const TermName& name : term_names(table, option, lists)) {
    for (const NamedPart& part : name) columns.push_back(part.column);
  }
  return columns;
}

void choose_terms(const io::Table& table, const std::string& option,
                  const std::vector<std::string>& lists, io::PredictorChoice& choice) {
  for (const TermName& name : term_names(table, option, lists)) {
    auto& columns = name.size() == 1 ? choice.columns : choice.interactions.emplace_back();
    for (const NamedPart& part : name) {
      if (option == "predictors" && !part.level.empty())
        throw InvalidArgument(
            option, fmt::format("names the level '{}', but takes whole columns", part.level));
      columns.push_back(part.column);
    }
  }
}

std::vector<std::size_t> find_terms(const io::Table& table, const io::Design& design,
                                    const std::string& option,
                                    const std::vector<std::string>& lists) {
  std::vector<std::size_t> found;
  for (const TermName& name : term_names(table, option, lists)) {
    bool any = false;
    for (std::size_t term = 0; term < design.names.size(); ++term) {
      if (!is_named(design, term, name)) continue;
      any = true;
      // a*b and a*c both name a.
      if (!io::contains(found, term)) found.push_back(term);
    }
    const auto leveled =
        std::ranges::find_if(name, [](const NamedPart& p) { return !p.level.empty(); });
    if (!any && leveled != name.end()) {
      throw InvalidArgument(option,
                            fmt::format("names '{}={}', which is not a term. It must be a "
                                        "level of a factor, other than the baseline",
                                        table.columns()[leveled->column].name, leveled->level));
    }
  }
  return found;
}

}  // namespace fission::cli
