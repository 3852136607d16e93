#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "io/tables/table.hpp"

namespace fission::cli {

/// The analyst's own choice of a split folder's rows.
struct ChosenRows {
  std::vector<std::string> rows{};
  std::string where{};

  void store_from(Options& options);
  /// The one that was given, or nothing. Throws if both were.
  std::string flag() const;
  /// From 0, in increasing order. All of them if neither flag was given.
  std::vector<std::size_t> in(const io::Table& table) const;
};

}  // namespace fission::cli
