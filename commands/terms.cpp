#include "commands/terms.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>

#include "commands/words.hpp"
#include "fission/error.hpp"

namespace fission::commands {
namespace {

std::set<std::string> parts_of_label(std::string_view label) {
  std::set<std::string> parts;
  std::string part;
  int depth = 0;
  bool quoted = false;
  for (const char c : label) {
    if (c == '`') {
      quoted = !quoted;
    } else if (c == ':' && depth == 0 && !quoted) {
      parts.insert(part);
      part.clear();
    } else {
      if (!quoted && (c == '(' || c == '[')) ++depth;
      if (!quoted && (c == ')' || c == ']')) --depth;
      part += c;
    }
  }
  parts.insert(part);
  return parts;
}

}  // namespace

void find_margins(std::span<Term> terms, std::span<const VariableSet> variables) {
  std::multimap<std::size_t, std::size_t> by_first;
  for (std::size_t t = 0; t < terms.size(); ++t) by_first.emplace(*variables[t].begin(), t);
  for (std::size_t t = 0; t < terms.size(); ++t) {
    if (variables[t].size() == 1) continue;
    for (const std::size_t variable : variables[t]) {
      for (auto [other, end] = by_first.equal_range(variable); other != end; ++other) {
        const VariableSet& inner = variables[other->second];
        if (inner.size() < variables[t].size() && std::ranges::includes(variables[t], inner))
          terms[t].margins.push_back(other->second);
      }
    }
  }
}

std::vector<Term> terms_from_labels(std::span<const std::string> labels, std::size_t columns) {
  if (labels.size() != columns) {
    throw InvalidArgument("whole_terms", message("has ", labels.size(), " labels, but needs one ",
                                                 "for each of the ", columns, " columns"));
  }
  std::vector<Term> terms;
  std::vector<VariableSet> variables;
  std::map<std::string_view, std::size_t> places;
  std::map<std::string, std::size_t> numbers;
  for (std::size_t j = 0; j < columns; ++j) {
    const auto [place, fresh] = places.try_emplace(labels[j], terms.size());
    if (fresh) {
      std::erase(terms.emplace_back(Term{labels[j]}).name, '`');
      VariableSet& own = variables.emplace_back();
      for (const std::string& part : parts_of_label(labels[j]))
        own.insert(numbers.try_emplace(part, numbers.size()).first->second);
    }
    terms[place->second].columns.push_back(j);
  }
  find_margins(terms, variables);
  return terms;
}

List term_test_records(std::span<const TermTest> tests) {
  List records;
  records.reserve(tests.size());
  for (const TermTest& test : tests) {
    records.emplace_back(Record()
                             .add("term", test.term)
                             .add("df", test.df)
                             .add("denominator_df", test.denominator_df)
                             .add("statistic", test.statistic)
                             .add("p_value", test.p_value));
  }
  return records;
}

}  // namespace fission::commands
