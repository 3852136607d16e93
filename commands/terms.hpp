#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "commands/value.hpp"
#include "fission/terms.hpp"

namespace fission::commands {

using VariableSet = std::set<std::size_t>;

/// Gives each term its margins: the terms whose variables are some of its own.
void find_margins(std::span<Term> terms, std::span<const VariableSet> variables);

/// The terms, from the label that a user gave each column. As in a formula, "a:b" is the
/// interaction of "a" and "b", unless the colon is inside brackets or backticks. Names lose their
/// backticks.
std::vector<Term> terms_from_labels(std::span<const std::string> labels, std::size_t columns);

List term_test_records(std::span<const TermTest> tests);

}  // namespace fission::commands
