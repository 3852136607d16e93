#include "commands/levels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "commands/value.hpp"
#include "commands/words.hpp"

namespace fission::commands {
namespace {

std::optional<double> label_value(const std::string& label) {
  if (label.find_first_not_of("0123456789+-.eE") != std::string::npos) {
    const std::string word = lower_case(label);
    if (word == "-inf" || word == "-infinity") return -HUGE_VAL;
    return {};
  }
  // libc++ has no from_chars for doubles.
  std::istringstream digits(label);
  digits.imbue(std::locale::classic());
  double value = 0;
  return digits >> value && digits.eof() ? std::optional(value) : std::nullopt;
}

std::optional<double> value_or_truth(const std::string& label) {
  const std::string word = lower_case(label);
  return word == "true" || word == "false" ? std::optional(word == "true" ? 1.0 : 0.0)
                                           : label_value(label);
}

}  // namespace

std::vector<std::size_t> level_order(std::span<const std::string> labels) {
  const auto keys = column_of(labels, [](const std::string& label) {
    return std::tuple(label_value(label).value_or(HUGE_VAL), lower_case(label),
                      std::string_view(label));
  });
  std::vector<std::size_t> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  return order;
}

std::vector<std::optional<std::size_t>> places_among(std::span<const std::string> levels,
                                                     std::span<const std::string> labels) {
  std::map<std::string_view, std::size_t> by_text;
  std::multimap<double, std::size_t> by_value;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    by_text.emplace(levels[k], k);
    if (const auto value = value_or_truth(levels[k])) by_value.emplace(*value, k);
  }
  return column_of(labels, [&](const std::string& label) -> std::optional<std::size_t> {
    if (const auto found = by_text.find(label); found != by_text.end()) return found->second;
    // Beyond 2^53, different identifiers can have one value.
    const auto value = value_or_truth(label);
    if (!value || std::abs(*value) >= 0x1p53 || by_value.count(*value) != 1) return {};
    return by_value.find(*value)->second;
  });
}

}  // namespace fission::commands
