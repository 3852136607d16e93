#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "fission/terms.hpp"

namespace fission::detail {

/// The user's terms, checked and completed: every column lies in just one, they are in the order
/// of their first columns, and each lists its margins' margins too.
class TermList {
 public:
  /// A column that no term holds becomes one, with an empty name.
  TermList(std::span<const Term> given, std::size_t columns);

  std::size_t size() const { return terms_.size(); }
  const Term& operator[](std::size_t index) const { return terms_[index]; }
  std::size_t term_of(std::size_t column) const { return term_of_[column]; }
  /// Whether any term has several columns or a margin, so that taking terms whole matters.
  bool joins_columns() const;

  /// The terms that hold these columns, and their margins, in increasing order.
  std::vector<std::size_t> terms_of(std::span<const std::size_t> columns) const;
  /// All the columns of those terms, a term's margins before its own.
  std::vector<std::size_t> whole(std::span<const std::size_t> columns) const;

 private:
  void close_margins();

  std::vector<Term> terms_;
  std::vector<std::size_t> term_of_;
};

}  // namespace fission::detail
