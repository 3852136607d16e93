#include "commands/formula_terms.hpp"

#include <algorithm>
#include <initializer_list>

namespace fission::commands {
namespace {

std::string instead_of(std::string_view function, bool r) {
  const auto is = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, function) != names.end();
  };
  const char* equals = r ? " =" : "=";
  std::string grouped =
      message("If rows of one group are related, give its column as cluster", equals,
              ". For an intercept in each group, add ", r ? "factor" : "C", "(group)");
  if (is({"|", "||"})) return grouped + ". For a logical or, write I(a | b)";
  if (is({"strata", "Error", "re", "fe"}) || function.starts_with("frailty")) return grouped;
  if (is({"cluster"})) {
    return message("A regression or its split takes one column of clusters, once: as a term ",
                   "cluster(group) by itself, or as cluster", equals);
  }
  if (is({"s", "te", "ti", "t2", "lo", "pspline"}))
    return message("For a curve, write ", r ? "splines::ns(x, 4)" : "bs(x, df=4)");
  if (is({"ridge"})) return message("Write the columns themselves, and give l1_ratio", equals);
  if (is({"~"})) return "Write one response, one ~, and the candidates";
  if (is({"tt"})) return "Write the column itself";
  if (is({"offset"})) return r ? "Write offset() with no package before it" : "Give it as offset=";
  if (is({"lag"})) return "It leaves the values where they are. Add the shifted values as a column";
  return "";
}

}  // namespace

void check_formula_term(std::string_view function, const std::string& term, FrontEnd front_end) {
  const std::string remedy = instead_of(function, front_end == FrontEnd::r);
  if (remedy.empty()) return;
  throw InvalidArgument("formula", message("has ", term, ", which is not supported. ", remedy));
}

Warning pooled_term_note(const std::string& term, FrontEnd front_end) {
  return {"pooled-term",
          message(term,
                  " depends on the other rows, so these predictions are wrong unless the new rows "
                  "are the fit's own. Fit again with the fit's figures written as numbers, or to "
                  "centre a column write ",
                  front_end == FrontEnd::r ? "scale(x, scale = FALSE)." : "center(x).")};
}

}  // namespace fission::commands
