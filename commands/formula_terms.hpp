#pragma once

#include <string>
#include <string_view>

#include "commands/words.hpp"

namespace fission::commands {

/// Refuses a formula's `term`, with what to write, if `function` or the operator "|" means more to
/// other packages than a column of numbers. Any other function passes.
void check_formula_term(std::string_view function, const std::string& term, FrontEnd front_end);

}  // namespace fission::commands
