#pragma once

#include <string>
#include <string_view>

#include "commands/words.hpp"
#include "fission/error.hpp"

namespace fission::commands {

/// Spells references to options as one front end does.
///
/// A message refers to an option by the program's flag, and joins a value to it with =, in double
/// quotes unless it is one word. --noise=residual thus reads --noise residual in the program,
/// noise="residual" in Python, and noise = "residual" in R.
struct OptionNames {
  FrontEnd front_end = FrontEnd::program;
  std::string_view command{};  ///< Its options are looked up first.
  std::string_view mark{};     ///< Goes on both sides of each reference.

  std::string in(std::string_view text) const;
  std::string in(const InvalidArgument& error) const;
  /// An error's field, spelled if it is an option.
  std::string of(const std::string& field) const;
};

/// A reference to the flag with a value of the user's own, such as a column's name.
std::string with_value(std::string_view flag, std::string_view value);

}  // namespace fission::commands
