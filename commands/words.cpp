#include "commands/words.hpp"

#include <iomanip>

namespace fission::commands {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return lower;
}

std::string fixed(double value, int decimals) {
  return message(std::fixed, std::setprecision(decimals), value);
}

}  // namespace fission::commands
