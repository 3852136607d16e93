#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace fission {

/// Whether a label of a binary response, in any letter case, is one that counts as 1 by default.
inline bool means_yes(std::string label) {
  constexpr std::array<std::string_view, 11> words = {
      "1", "true", "t", "yes", "y", "case", "positive", "present", "success", "dead", "died"};
  for (char& letter : label)
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return std::ranges::count(words, label) > 0;
}

}  // namespace fission
