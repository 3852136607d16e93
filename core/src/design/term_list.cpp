#include "design/term_list.hpp"

#include <algorithm>
#include <limits>

#include "base/checks.hpp"

namespace fission::detail {
namespace {

constexpr std::size_t no_term = std::numeric_limits<std::size_t>::max();

std::vector<std::size_t> holders(std::span<const Term> terms, std::size_t columns) {
  std::vector<std::size_t> holder(columns, no_term);
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const Term& term = terms[t];
    if (term.columns.empty()) {
      throw InvalidArgument("terms", message("gives '", term.name, "' no columns"));
    }
    for (const std::size_t j : term.columns) {
      if (j >= columns) {
        throw InvalidArgument("terms", message("gives '", term.name, "' the index ", j,
                                               ", but there are only ", columns, " columns"));
      }
      if (holder[j] != no_term) {
        throw InvalidArgument("terms", message("puts one column in both '", terms[holder[j]].name,
                                               "' and '", term.name, "'; give it to one"));
      }
      holder[j] = t;
    }
    if (std::ranges::any_of(term.margins, [&](std::size_t m) { return m >= terms.size(); })) {
      throw InvalidArgument("terms", message("gives '", term.name, "' a margin that is no term"));
    }
  }
  return holder;
}

}  // namespace

TermList::TermList(std::span<const Term> given, std::size_t columns) : term_of_(columns) {
  const std::vector<std::size_t> holder = holders(given, columns);
  std::vector<std::size_t> place(given.size(), no_term);
  terms_.reserve(columns);
  for (std::size_t j = 0; j < columns; ++j) {
    if (holder[j] == no_term) {
      term_of_[j] = terms_.size();
      terms_.push_back({.columns = {j}});
      continue;
    }
    if (place[holder[j]] == no_term) {
      place[holder[j]] = terms_.size();
      terms_.push_back(given[holder[j]]);
      std::ranges::sort(terms_.back().columns);
    }
    term_of_[j] = place[holder[j]];
  }
  for (Term& term : terms_) {
    for (std::size_t& margin : term.margins) margin = place[margin];
  }
  close_margins();
}

void TermList::close_margins() {
  for (std::size_t t = 0; t < size(); ++t) {
    std::vector<std::size_t> open = terms_[t].margins;
    std::vector<std::size_t> all;
    while (!open.empty()) {
      const std::size_t margin = open.back();
      open.pop_back();
      if (margin == t) {
        throw InvalidArgument("terms", message("makes '", terms_[t].name, "' a margin of itself"));
      }
      if (std::ranges::find(all, margin) != all.end()) continue;
      all.push_back(margin);
      open.insert(open.end(), terms_[margin].margins.begin(), terms_[margin].margins.end());
    }
    std::ranges::sort(all);
    terms_[t].margins = std::move(all);
  }
}

bool TermList::joins_columns() const {
  return std::ranges::any_of(
      terms_, [](const Term& term) { return term.columns.size() > 1 || !term.margins.empty(); });
}

std::vector<std::size_t> TermList::terms_of(std::span<const std::size_t> columns) const {
  std::vector<std::size_t> found;
  for (const std::size_t j : columns) {
    const Term& term = terms_[term_of_[j]];
    found.push_back(term_of_[j]);
    found.insert(found.end(), term.margins.begin(), term.margins.end());
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

std::vector<std::size_t> TermList::whole(std::span<const std::size_t> columns) const {
  std::vector<std::size_t> terms = terms_of(columns);
  // A term has more margins than any of its margins has.
  std::ranges::stable_sort(terms, {}, [&](std::size_t t) { return terms_[t].margins.size(); });
  std::vector<std::size_t> all;
  for (const std::size_t t : terms) {
    all.insert(all.end(), terms_[t].columns.begin(), terms_[t].columns.end());
  }
  return all;
}

}  // namespace fission::detail
