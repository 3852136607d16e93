#include <charconv>

#include "base/checks.hpp"
#include "fission/selection.hpp"
#include "lasso/lasso_driver.hpp"
#include "select_predictors/chooser.hpp"

namespace fission {

using detail::message;

Selector Selector::parse(std::string_view name) {
  if (name == "lasso") return {Method::lasso};
  if (name == "lasso-min") return {Method::lasso_min};
  if (name == "lasso-plugin") return {Method::lasso_plugin};
  if (name == "forward") return {Method::forward};
  if (name.starts_with("top:")) {
    std::size_t count = 0;
    const char* end = name.data() + name.size();
    if (std::from_chars(name.data() + 4, end, count).ptr == end && count > 0) {
      return {Method::top, count};
    }
  }
  throw InvalidArgument("select",
                        message("is '", name, "', but must be lasso, lasso-min, forward, ",
                                "lasso-plugin or top:K with a whole K of at least 1"));
}

void Selector::validate() const {
  LassoOptions lasso;
  lasso.l1_ratio = l1_ratio;
  lasso.validate();
  if (l1_ratio < 1 && (method == Method::forward || method == Method::top)) {
    throw InvalidArgument("l1_ratio", message("applies only to the lassos, and not to ", name()));
  }
}

std::string Selector::name() const {
  if (method == Method::top) return message("top:", count);
  if (method == Method::forward) return "forward";
  if (method == Method::lasso_plugin) return "lasso-plugin";
  return method == Method::lasso ? "lasso" : "lasso-min";
}

Model select(MatrixView x, const SelectionPiece& piece, const SelectionOptions& options) {
  detail::PreparedDesign design(x, options.execution);
  const detail::Team& team = design.team();
  const detail::Chooser chooser(
      checked_design(design, piece.values, piece.law, options.keep, options.weighted), options,
      detail::ScoreSpread(options.scatter), team);
  return chooser.explain(chooser.choose(piece, team), piece, team);
}

Model lasso(MatrixView x, const SelectionPiece& piece) { return select(x, piece); }

}  // namespace fission
