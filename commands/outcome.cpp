#include "commands/outcome.hpp"

#include <algorithm>

#include "commands/option_names.hpp"
#include "fission/version.hpp"

namespace fission::commands {
namespace {

std::string rows_sentence(std::span<const std::size_t> rows, const Source& source) {
  if (rows.empty()) return "";
  const auto shown = rows.first(std::min<std::size_t>(rows.size(), 8));
  const auto numbers = column_of(
      shown, [&](std::size_t row) { return source.place(row) + first_index(source.front_end); });
  const char* noun = rows.size() == 1 ? "row " : "rows ";
  const std::size_t more = rows.size() - shown.size();
  return message(source.front_end == FrontEnd::python ? message(" See the ", noun, "at ")
                                                      : message(" See ", noun),
                 joined(numbers, ", "), more > 0 ? message(" and ", more, " more.") : ".");
}

}  // namespace

Value Source::as_indices(std::span<const std::size_t> places) const {
  return column_of(places, [&](std::size_t at) {
    return static_cast<std::int64_t>(at + first_index(front_end));
  });
}

std::vector<Warning> Source::restated(std::span<const Warning> warnings) const {
  std::vector<Warning> all = notes;
  for (const Warning& warning : warnings)
    all.push_back({warning.code, warning.message + rows_sentence(warning.rows, *this)});
  for (Warning& warning : all) warning.message = OptionNames{front_end}.in(warning.message);
  return all;
}

Record Outcome::fields_and_warnings() const {
  Record all = fields;
  return all.add("version", version)
      .add("warnings", column_of(warnings, &Warning::message))
      .add("warning_codes", column_of(warnings, &Warning::code));
}

Labels begin_outcome(Outcome& outcome, const Heading& heading, const Source& source,
                     std::span<const Warning> warnings) {
  const auto unless_preview = [&](const Value& value) { return heading.preview ? Value() : value; };
  const auto unless_empty = [](const std::string& text) { return text.empty() ? Value() : text; };
  Labels labels = source.labels;
  Record& fields = outcome.fields;
  fields.add("command", heading.command)
      .add("seed", unless_preview(heading.seed))
      .add("family", heading.family ? Value(to_string(*heading.family)) : Value())
      .add("rule", unless_empty(heading.rule))
      .add("fraction", heading.fraction)
      .add("level", unless_preview(heading.level))
      .add("n", heading.n)
      .add("rows_dropped", source.rows_dropped)
      .add("response", unless_empty(labels.response));
  if (!labels.success.empty()) fields.add("success", labels.success);
  add_nuisance(fields, heading.nuisance);
  fields.add("preview", heading.preview)
      .add("carved", heading.carved)
      .add("guarantee", unless_preview(to_string(heading.guarantee)))
      .add("covers", heading.covers);
  outcome.caption =
      heading.preview ? heading.covers : caption(heading.covers, heading.guarantee, heading.seed);
  if (!labels.success.empty()) outcome.caption += message(" '", labels.success, "' counts as 1.");
  outcome.warnings = source.restated(warnings);
  if (heading.command != "regress" || heading.nuisance.clusters > 0)
    forget_cluster_advice(outcome.warnings);
  labels.caution = cautions(outcome.warnings);
  labels.all_rows = message(table_remedy(source.front_end), " gives all");
  return labels;
}

void forget_cluster_advice(std::vector<Warning>& warnings) {
  std::erase_if(warnings, [](const Warning& warning) { return warning.code == "repeated-id"; });
}

void add_nuisance(Record& fields, const Nuisance& nuisance) {
  if (nuisance.sigma_source)
    fields.add("sigma", nuisance.sigma).add("sigma_source", to_string(*nuisance.sigma_source));
  if (nuisance.size) fields.add("size", nuisance.size);
  if (nuisance.shape) fields.add("shape", nuisance.shape);
  fields.add("noise", to_string(nuisance.noise))
      .add("clusters", nuisance.clusters > 0 ? Value(nuisance.clusters) : Value());
  if (!nuisance.noise_reason.empty()) fields.add("noise_reason", nuisance.noise_reason);
}

std::string caption(const std::string& covers, Guarantee guarantee, std::uint64_t seed) {
  return message(covers, " The guarantee is ", to_string(guarantee), ". The seed is ", seed, ".");
}

}  // namespace fission::commands
