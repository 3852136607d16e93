#include <algorithm>
#include <cmath>
#include <limits>

#include "bindings/calls.hpp"

namespace fission::bindings {
namespace {

Value parameter_value(const Matrix& matrix) { return matrix.empty() ? Value() : matrix; }
Value parameter_value(const std::vector<double>& values) {
  return values.empty() ? Value() : values;
}
template <class Kind>
Value parameter_value(const Kind& value) {
  return value;
}

Record list_rules(const Arguments& /*call*/) {
  const std::vector<RuleDescription> rules = rule_descriptions();
  using Part = std::string_view RuleDescription::*;
  Record table;
  for (const auto& [name, part] : std::initializer_list<std::pair<const char*, Part>>{
           {"rule", &RuleDescription::name},
           {"data", &RuleDescription::data},
           {"unknown", &RuleDescription::unknown},
           {"draw", &RuleDescription::draw},
           {"selection", &RuleDescription::selection},
           {"inference", &RuleDescription::inference},
           {"fraction", &RuleDescription::fraction}})
    table.add(name, column_of(rules, [at = part](const RuleDescription& rule) {
                return std::string(rule.*at);
              }));
  return table.add("parameters", column_of(rules, [](const RuleDescription& rule) {
                     std::string names;
                     for (const auto field : rule.fields)
                       names.append(names.empty() ? "" : ", ").append(field);
                     return names;
                   }));
}

Record make_rule(const Arguments& call) {
  return rule_fields(read_rule_record(call.record("rule")));
}

std::size_t row_of(const Arguments& call) {
  return call.index("row", std::numeric_limits<std::int32_t>::max());
}

/// `at` has a row for each point.
Record piece_law(const Arguments& call) {
  const Rule rule = read_rule(call.record("rule"));
  const Distribution law =
      rule.law(call.index("piece", rule.pieces()), call.get<std::vector<double>>("theta"),
               call.get<std::vector<double>>("given", {}), row_of(call));
  const auto at = call.get<MatrixView>("at", {});
  if (at.rows() > 0 && at.columns() != law.mean.size())
    throw InvalidArgument(
        "at", "must have " + std::to_string(law.mean.size()) + " values for each point");
  const bool cumulative = call.get("cumulative", false);
  if (cumulative && !law.cdf)
    throw InvalidArgument("piece", "has no distribution function, only a density");
  std::vector<double> values(at.rows());
  std::vector<double> point(at.columns());
  for (std::size_t i = 0; i < at.rows(); ++i) {
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = at(i, j);
    if (std::ranges::any_of(point, [](double value) { return std::isnan(value); }))
      values[i] = NAN;
    else
      values[i] = cumulative ? law.cdf(point[0]) : law.log_density(point);
  }
  return Record()
      .add("name", law.name)
      .add("discrete", law.discrete)
      .add("mean", law.mean)
      .add("covariance", law.covariance)
      .add("values", values);
}

Record information(const Arguments& call) {
  const commands::SplitRecord split = read_rule_record(call.record("rule"));
  // The residual rule divides the information as the gaussian one does.
  const Rule rule = split.by_law() ? *split.by_law()
                                   : Rule("gaussian", {.sigma = 1.0, .fraction = split.fraction()});
  const auto theta = call.get<std::vector<double>>("theta");
  return Record()
      .add("share", rule.information_share(theta, row_of(call)))
      .add("fraction", rule.fraction(theta, row_of(call)));
}

}  // namespace

RuleParameters read_parameters(const Arguments& parameters) {
  RuleParameters result;
  std::vector<std::string> known;
  visit_fields(result, [&](const char* name, auto& field) {
    parameters.read(known.emplace_back(name), field);
  });
  for (const std::string& name : parameters.names()) {
    if (std::ranges::count(known, name) == 0)
      throw WrongType(name, "is not a parameter of any rule");
  }
  return result;
}

Rule read_rule(const Arguments& rule) {
  if (rule.has("conjugate"))
    return read_conjugate(rule.record("conjugate"), rule.get<std::size_t>("draws", 1));
  return Rule(rule.get<std::string>("name"), read_parameters(rule.record("parameters")));
}

commands::SplitRecord read_rule_record(const Arguments& rule) {
  if (rule.has("conjugate")) return {read_rule(rule)};
  return {commands::stored_rule(rule.get<std::string>("name"),
                                read_parameters(rule.record("parameters")))};
}

Record rule_fields(const commands::SplitRecord& split) {
  const Rule* rule = split.by_law();
  Record parameters;
  visit_fields(split.parameters(), [&](const char* name, const auto& field) {
    if (Value value = parameter_value(field); value.as<std::monostate>() == nullptr)
      parameters.add(name, std::move(value));
  });
  return Record()
      .add("name", split.rule_name())
      .add("parameters", parameters)
      .add("unknown", rule ? rule->unknown() : "mean")
      .add("dimension", split.dimension())
      .add("pieces", rule ? rule->pieces() : 2)
      .add("independent", rule && rule->independent())
      .add("fraction", split.fraction());
}

Calls rule_calls() {
  return {
      {"rules", list_rules}, {"rule", make_rule}, {"law", piece_law}, {"information", information}};
}

}  // namespace fission::bindings
