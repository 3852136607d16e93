#pragma once

#include <map>

#include "bindings/arguments.hpp"
#include "commands/columns.hpp"
#include "commands/outcome.hpp"
#include "commands/response.hpp"

namespace fission::bindings {

/// By name. A result's fields have the names of the program's JSON.
using Calls = std::map<std::string, Record (*)(const Arguments&), std::less<>>;
Calls table_calls();
Calls design_calls();
Calls rule_calls();
Calls split_calls();
Calls regress_calls();
Calls predict_calls();
Calls trend_calls();
Calls discover_calls();
Calls thin_calls();
Calls simulate_calls();
Calls option_calls();

/// From a list of records of `name`, `values`, and any `levels`, `time` and `per_day`. Plain
/// numbers may also come as one record, of `names` and a matrix of `values`.
std::vector<commands::TableColumn> read_columns(const Arguments& call, std::string_view name);
/// From the `terms` that the call "design" returned, or from the user's `term_labels`.
std::vector<Term> read_terms(const Arguments& call, std::size_t columns);

/// From a record of `name` and `parameters`, or of `conjugate` and `draws`.
Rule read_rule(const Arguments& rule);
/// The same, but it may describe the residual rule, as that of some pieces does.
commands::SplitRecord read_rule_record(const Arguments& rule);
RuleParameters read_parameters(const Arguments& parameters);
Rule read_conjugate(const Arguments& family, std::size_t draws);
Record rule_fields(const commands::SplitRecord& split);

/// From `family` and its known parameters.
ResponseLaw read_law(const Arguments& call);

/// From the argument `cluster`, which holds codes as the language counts. Empty if it is absent.
std::vector<std::size_t> read_clusters(const Arguments& call);

/// What the call "split" returned, given back as `pieces`. A preview is not given g. The look that
/// a command makes is added to `result`, which must outlast it.
commands::SavedSplit read_pieces(const Arguments& call, Record& result);
/// From `pieces`, or else from `y` and its law.
commands::Response read_response(const Arguments& call, Record& result);

/// The user's names, rows and notes, which may come with any call.
commands::Source read_context(const Arguments& call);
/// Those, and the marks of the seeds that made `y`.
commands::Source read_source(const Arguments& call);

/// Everything in the outcome, with its rows as whole columns.
Record outcome_fields(const commands::Outcome& outcome);
/// `warnings` and `warning_codes`, for a call that is no command.
Record warning_fields(const Arguments& call, std::span<const Warning> warnings);

}  // namespace fission::bindings
