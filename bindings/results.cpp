#include "bindings/calls.hpp"

namespace fission::bindings {

Digest& Digest::add(double value) {
  state_ = state_ * 1'000'003 + std::hash<double>()(value) + 1;
  return *this;
}

void add_nuisance(Record& fields, const Nuisance& nuisance) {
  if (nuisance.sigma_source)
    fields.add("sigma", nuisance.sigma).add("sigma_source", to_string(*nuisance.sigma_source));
  if (nuisance.size) fields.add("size", nuisance.size);
  if (nuisance.shape) fields.add("shape", nuisance.shape);
}

Record heading_fields(const Heading& heading) {
  const auto unless_preview = [&](const Value& value) { return heading.preview ? Value() : value; };
  Record fields;
  fields.add("command", heading.command)
      .add("seed", unless_preview(heading.seed))
      .add("family", heading.family ? Value(to_string(*heading.family)) : Value())
      .add("rule", heading.rule.empty() ? Value() : Value(heading.rule))
      .add("fraction", heading.fraction)
      .add("level", unless_preview(heading.level))
      .add("n", heading.n);
  add_nuisance(fields, heading.nuisance);
  fields.add("preview", heading.preview)
      .add("guarantee", unless_preview(to_string(heading.guarantee)))
      .add("covers", heading.covers);
  return fields;
}

void add_warnings(Record& fields, std::span<const Warning> warnings, const Arguments& call) {
  fields.add("warnings", column_of(warnings, &Warning::message))
      .add("warning_codes", column_of(warnings, &Warning::code))
      .add("warning_rows",
           column_of(warnings, [&](const Warning& w) { return call.as_indices(w.rows); }));
}

Labels read_labels(const Arguments& call, std::span<const Warning> warnings) {
  Labels labels{.caution = cautions(warnings)};
  call.read("response", labels.response);
  call.read("success", labels.success);
  call.read("all_rows", labels.all_rows);
  call.read("x_name", labels.x);
  return labels;
}

}  // namespace fission::bindings
