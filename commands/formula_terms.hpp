#pragma once

#include <string>
#include <string_view>

#include "commands/words.hpp"
#include "fission/error.hpp"

namespace fission::commands {

/// Refuses a formula's `term`, with what to write, if `function` or the operator "|" means more to
/// other packages than a column of numbers. Any other function passes.
void check_formula_term(std::string_view function, const std::string& term, FrontEnd front_end);

/// For new rows of a term whose value in a row depends on the other rows, as x - mean(x) does.
Warning pooled_term_note(const std::string& term, FrontEnd front_end);

}  // namespace fission::commands
