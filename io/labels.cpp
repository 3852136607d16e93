#include "io/labels.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <unordered_map>

#include "commands/levels.hpp"
#include "commands/value.hpp"
#include "fission/levels.hpp"
#include "io/error.hpp"
#include "io/tables/cells.hpp"

namespace fission::io {
namespace {

/// Names the column whose gaps dropped most of the rows with another outcome than `kept`.
std::string lost_outcomes(const Table& table, std::size_t response, const std::string& kept,
                          std::span<const std::size_t> in_use) {
  const std::vector<std::string> outcomes = table.categories({&response, 1})[0];
  const auto lost = [&](std::size_t row) {
    return !outcomes[row].empty() && outcomes[row] != kept;
  };
  std::size_t most = 0;
  std::size_t culprit = 0;
  for (const std::size_t j : std::set(in_use.begin(), in_use.end())) {
    const Column& column = table.columns()[j];
    const auto words = column.word_count > 0 ? table.words({&j, 1})[0] : std::vector<std::string>();
    std::size_t gaps = 0;
    for (std::size_t row = 0; row < table.rows(); ++row)
      gaps += lost(row) && (words.empty() ? std::isnan(column.numbers[row]) : words[row].empty())
                  ? 1
                  : 0;
    if (gaps > most) std::tie(most, culprit) = std::pair(gaps, j);
  }
  if (most == 0) return "";
  return fmt::format(
      ". Gaps in '{}' dropped {} row{} with another outcome. Fill them in, or leave that column "
      "out "
      "with --exclude",
      table.columns()[culprit].name, most, most == 1 ? "" : "s");
}

}  // namespace

Coded code_labels(std::span<const std::string> labels) {
  std::unordered_map<std::string_view, double> codes = {{"", NAN}};
  std::vector<std::string> found;
  for (const std::string& label : labels) {
    if (codes.try_emplace(label, 0).second) found.push_back(label);
  }
  Coded coded;
  for (const std::size_t k : commands::level_order(found)) {
    codes.at(found[k]) = static_cast<double>(coded.levels.size());
    coded.levels.push_back(std::move(found[k]));
  }
  coded.codes = commands::column_of(labels, [&](const auto& label) { return codes.at(label); });
  return coded;
}

Coded code_categories(const Table& table, std::size_t column, std::span<const std::size_t> rows) {
  const std::vector<std::string> cells = std::move(table.categories({&column, 1})[0]);
  return code_labels(commands::column_of(rows, [&](std::size_t row) { return cells[row]; }));
}

Coded code_binary(const Table& table, std::size_t column, std::span<const std::size_t> rows,
                  const std::string& success, std::span<const std::size_t> in_use) {
  Coded coded = code_categories(table, column, rows);
  std::vector<std::string>& levels = coded.levels;
  if (levels.size() == 1) {
    throw FileError("{}: every row is '{:.60}', but a binary response needs both outcomes{}",
                    table.locate({}, column), levels[0],
                    lost_outcomes(table, column, levels[0], in_use));
  }
  if (levels.size() > 2) {
    // The rarest label is the likeliest slip.
    std::vector<std::size_t> counts(levels.size());
    for (const double code : coded.codes) ++counts[static_cast<std::size_t>(code)];
    const auto rarest = static_cast<std::size_t>(std::ranges::min_element(counts) - counts.begin());
    const auto at =
        std::ranges::find(coded.codes, static_cast<double>(rarest)) - coded.codes.begin();
    throw FileError(
        "{}: '{:.60}' is one of {} different values, but a binary response has two. Correct it, or "
        "for counts of successes give --trials or --trials-column",
        table.locate(rows[static_cast<std::size_t>(at)], column), levels[rarest], levels.size());
  }
  if (!success.empty() && success != levels[0] && success != levels[1]) {
    throw InvalidArgument(
        "success", fmt::format("is '{}', but must be '{}' or '{}'", success, levels[0], levels[1]));
  }
  const bool by_meaning =
      first_counts_as_one(levels[0], levels[1]) && !parse_plain_number(levels[1]);
  if (success.empty() ? by_meaning : success == levels[0]) {
    std::swap(levels[0], levels[1]);
    for (double& code : coded.codes) code = 1 - code;
  }
  return coded;
}

}  // namespace fission::io
