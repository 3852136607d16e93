#include "fission/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fission/text.hpp"
#include "rules/rule_parts.hpp"

namespace fission {
namespace {

using detail::message;

std::vector<std::size_t> chosen_rows(const InferenceSample& sample,
                                     const EstimateOptions& options) {
  const bool components = sample.rule.parts().observations_are_components;
  if (!sample.rule.parts().evidence || (components && sample.values.rows() > 1)) {
    throw InvalidArgument("rule",
                          message("is ", sample.rule.name(), ", which here has several unknown ",
                                  "parameters; an estimate needs exactly one"));
  }
  const std::size_t count = components ? sample.rule.dimension() : sample.values.rows();
  std::vector<std::size_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  if (options.rows) rows = *options.rows;
  std::ranges::sort(rows);
  if (rows.empty()) throw InvalidArgument("rows", "must hold at least one row");
  detail::check_chosen_rows(rows, count);
  return rows;
}

}  // namespace

ParameterEstimate estimate(const InferenceSample& sample, const EstimateOptions& options) {
  detail::check_option("level", options.level, detail::open_unit);
  sample.validate();
  const std::vector<std::size_t> rows = chosen_rows(sample, options);
  const detail::Evidence evidence =
      sample.rule.parts().evidence({sample.given, sample.values, rows});

  const double tail = (1 - options.level) / 2;
  const auto high_enough = [&](double value) { return evidence.chances(value).as_high >= tail; };
  const auto too_high = [&](double value) { return evidence.chances(value).as_low < tail; };
  ParameterEstimate result{
      .parameter = sample.rule.unknown(),
      .n = rows.size(),
      .estimate = evidence.estimate,
      .conf_low = detail::first_where(evidence.low, evidence.high, high_enough),
      .conf_high = detail::first_where(evidence.low, evidence.high, too_high),
      .level = options.level};
  if (!evidence.exact) result.guarantee = Guarantee::asymptotic;
  if (options.estimated) result.guarantee = Guarantee::approximate;
  const char* qualifier = evidence.discrete ? "at least " : "";
  result.covers = message("With ", result.guarantee == Guarantee::exact ? qualifier : "about ",
                          text::percent(options.level), " probability, the interval covers the ",
                          result.parameter, ", if the chosen rows all share it.");
  if (std::isnan(result.estimate)) {
    result.warnings.push_back(
        {"no-information", "Given f, these rows say nothing about the parameter."});
  } else if (result.conf_high <= result.conf_low) {
    result.warnings.push_back(
        {"empty-interval",
         "No value of the parameter fits these rows at this level, so "
         "the interval has shrunk to the end of its range. Check the assumed law."});
  }
  return result;
}

}  // namespace fission
