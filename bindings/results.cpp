#include <limits>

#include "bindings/calls.hpp"
#include "bindings/recent_outputs.hpp"

namespace fission::bindings {

commands::Source read_context(const Arguments& call) {
  commands::Source source{
      .front_end = call.front_end(),
      .rows = call.indices("row_places", std::numeric_limits<std::int32_t>::max())};
  source.given = call.given();
  call.read("response", source.labels.response);
  call.read("success", source.labels.success);
  call.read("x_name", source.labels.x);
  call.read("rows_dropped", source.rows_dropped);
  const auto codes = call.get<std::vector<std::string>>("note_codes", {});
  const auto notes = call.get<std::vector<std::string>>("notes", {});
  for (std::size_t k = 0; k < notes.size(); ++k) source.notes.push_back({codes.at(k), notes[k]});
  for (const double mark : call.get<std::vector<double>>("seed_marks", {})) {
    std::uint64_t& whole = source.seed_marks.emplace_back();
    Arguments::convert("seed_marks", mark, whole);
  }
  return source;
}

commands::Source read_source(const Arguments& call) {
  commands::Source source = read_context(call);
  if (call.has("y"))
    recall_marks(commands::corner_digest(call.get<MatrixView>("y")), source.seed_marks);
  return source;
}

Record outcome_fields(const commands::Outcome& outcome) {
  Record fields = outcome.fields_and_warnings();
  fields.extend(outcome.details)
      .add("rows", outcome.rows.columns())
      .add("summary", outcome.summary);
  return fields;
}

Record warning_fields(const Arguments& call, std::span<const Warning> warnings) {
  return commands::Outcome{.warnings = read_source(call).restated(warnings)}.fields_and_warnings();
}

}  // namespace fission::bindings
