#pragma once

#include "rules/rule_parts.hpp"

namespace fission::detail {

// gaussian.cpp
RuleParts gaussian_rule(const RuleParameters& given);
RuleParts gaussian_conjugate_rule(const RuleParameters& given);
RuleParts gaussian_general_rule(const RuleParameters& given);
// poisson.cpp
RuleParts poisson_rule(const RuleParameters& given);
RuleParts poisson_additive_rule(const RuleParameters& given);
// binomial.cpp
RuleParts bernoulli_rule(const RuleParameters& given);
RuleParts binomial_subsample_rule(const RuleParameters& given);
RuleParts binomial_rule(const RuleParameters& given);
// categorical.cpp
RuleParts categorical_rule(const RuleParameters& given);
RuleParts multinomial_rule(const RuleParameters& given);
// negbin.cpp
RuleParts negbin_rule(const RuleParameters& given);
RuleParts negbin_subsample_rule(const RuleParameters& given);
// gamma.cpp
RuleParts gamma_rule(const RuleParameters& given);
RuleParts gamma_poisson_rule(const RuleParameters& given);
RuleParts gaussian_variance_rule(const RuleParameters& given);
RuleParts weibull_rule(const RuleParameters& given);
RuleParts pareto_rule(const RuleParameters& given);
// dirichlet.cpp
RuleParts beta_binomial_rule(const RuleParameters& given);
RuleParts dirichlet_multinomial_rule(const RuleParameters& given);
// equal_folds.cpp
RuleParts chi_squared_rule(const RuleParameters& given);
RuleParts gamma_weibull_rule(const RuleParameters& given);
RuleParts scaled_beta_rule(const RuleParameters& given);
RuleParts shifted_exponential_rule(const RuleParameters& given);

/// Checks the parameters that all rules treat alike, and builds the named rule.
RuleParts make_rule(std::string_view name, const RuleParameters& given);

/// The number of categories, which must be given.
std::size_t category_count(const RuleParameters& given);
/// Each fold's share of the trials must be whole. Returns the problem, or nothing.
std::string indivisible_trials(double trials, Values shares);

}  // namespace fission::detail
