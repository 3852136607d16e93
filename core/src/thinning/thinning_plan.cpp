#include "thinning/thinning_plan.hpp"

#include <algorithm>
#include <cmath>

#include "rules/rule_parts.hpp"

namespace fission {
namespace detail {

void ThinningPlan::check_block(std::size_t block_rows, std::size_t block_columns,
                               Origin origin) const {
  if (origin.row > rows || block_rows > rows - origin.row || origin.column > columns ||
      block_columns > columns - origin.column) {
    throw DataError({"matrix"}, message("a block of ", block_rows, " by ", block_columns,
                                        " does not fit at its origin in the matrix of ", rows,
                                        " by ", columns));
  }
  if (rule.dimension() > 1 && block_columns != rule.dimension()) {
    throw DataError({"matrix"}, message("the ", rule.name(), " rule needs whole rows of ",
                                        rule.dimension(), " values, but has ", block_columns));
  }
}

void ThinningPlan::check_value(double value, std::size_t row, std::size_t column) const {
  const Domain& support = *rule.parts().support;
  if (support.contains(value)) return;
  throw DataError({"matrix", row, column},
                  message("the value is ", value, ", but must be ", support.description,
                          " for the ", rule.name(), " rule"));
}

void ThinningPlan::thin_row(std::span<const double> values, std::size_t row,
                            std::span<double> pieces) const {
  for (std::size_t j = 0; j < values.size(); ++j) check_value(values[j], row, j);
  const RuleParts& parts = rule.parts();
  const std::string problem = parts.objection ? parts.objection(values, row) : "";
  if (!problem.empty()) throw DataError({"matrix", row}, problem);
  parts.draw(values, {seed, row}, pieces);
}

void ThinningPlan::thin_entry(double value, std::uint64_t row, std::uint32_t column,
                              std::span<double> pieces) const {
  check_value(value, row, column);
  const Position position{seed, by_column ? column : row, row, column};
  if (!sizes.empty()) {
    RandomStream stream = position.stream();
    return divide_count(stream, value, sizes[position.row], shares, odds, pieces);
  }
  const RuleParts& parts = rule.parts();
  const std::string problem = parts.objection ? parts.objection({&value, 1}, position.row) : "";
  if (!problem.empty()) throw DataError({"matrix", row, column}, problem);
  parts.draw({&value, 1}, position, pieces);
}

}  // namespace detail

namespace {

Rule thinning_rule(std::size_t rows, std::size_t columns, const ThinOptions& options) {
  const RuleDescription description = describe_rule(options.rule);
  if (!description.reads("folds")) {
    throw InvalidArgument(
        "rule", "is " + options.rule + ", which has no independent folds. See fission rules");
  }
  RuleParameters parameters = options.parameters;
  if (parameters.fraction || parameters.tau || parameters.prob)
    throw InvalidArgument("shares", "or folds must set a matrix's folds, not a fraction or a knob");
  if (parameters.shares.empty()) parameters.folds = parameters.folds.value_or(2);
  if (description.reads("categories"))
    parameters.categories = parameters.categories.value_or(columns);
  detail::for_each_per_row(parameters, [&](std::string_view name, const PerRow& values) {
    if (!options.parameter_for) {
      throw InvalidArgument(
          "parameter_for",
          detail::message("must say whether each row or each column has its own ", name));
    }
    const bool by_row = options.parameter_for == Along::rows;
    if (values.values().size() == (by_row ? rows : columns)) return;
    throw DataError({std::string(name)},
                    detail::message("it has ", values.values().size(), " values, but there are ",
                                    by_row ? rows : columns, by_row ? " rows" : " columns"));
  });
  // The rule only checks the sizes; the plan draws with them.
  parameters.size = parameters.size.map([](double size) { return std::min(size, 1e300); });
  Rule rule(options.rule, parameters);
  if (rule.dimension() > 1 && options.parameter_for == Along::columns)
    throw InvalidArgument("parameter_for", "must be rows, since each row is one observation");
  return rule;
}

detail::ThinningPlan make_plan(std::size_t rows, std::size_t columns, const ThinOptions& options) {
  if (columns > UINT32_MAX) throw DataError({"matrix"}, "it has over 2^32 columns. Transpose it");
  detail::ThinningPlan plan{rows,
                            columns,
                            thinning_rule(rows, columns, options),
                            options.parameter_for == Along::columns,
                            resolve_seed(options.seed),
                            options.execution};
  plan.shares = detail::fold_shares(plan.rule.parameters());
  if (plan.shares.size() > 1000)
    throw InvalidArgument("folds", detail::message("is ", plan.shares.size(),
                                                   ", but a matrix may have at most 1000"));
  plan.odds = detail::fold_odds(plan.shares);
  if (options.rule == "negbin") plan.sizes = options.parameters.size;
  if (options.rule == "poisson") {
    plan.sizes = INFINITY;
    for (const detail::FoldOdds& odds : plan.odds) plan.tables.emplace_back(odds);
  }
  return plan;
}

}  // namespace

Thinner::Thinner(std::size_t rows, std::size_t columns, const ThinOptions& options)
    : plan_(std::make_shared<const detail::ThinningPlan>(make_plan(rows, columns, options))) {}

std::uint64_t Thinner::seed() const { return plan_->seed; }
const std::vector<double>& Thinner::shares() const { return plan_->shares; }
bool Thinner::keeps_zeros() const { return plan_->rule.parts().support == &detail::whole_count; }

}  // namespace fission
