#include "bindings/calls.hpp"
#include "commands/columns.hpp"
#include "commands/series.hpp"
#include "commands/weights.hpp"
#include "fission/layout.hpp"
#include "fission/levels.hpp"

namespace fission::bindings {
namespace {

Record screen_table(const Arguments& call) {
  auto candidates = read_columns(call, "candidates");
  for (const std::size_t j : call.indices("named", candidates.size())) candidates[j].named = true;
  const auto required = read_columns(call, "required");
  const auto rows = call.get<std::size_t>("rows");
  for (const auto* columns : {&std::as_const(candidates), &required}) {
    for (const commands::TableColumn& column : *columns) {
      if (column.values.rows() != rows)
        throw InvalidArgument(column.name,
                              message("must have a value for each of ", rows, " rows"));
    }
  }
  std::vector<Warning> notes;
  const auto weights = call.get<std::vector<double>>("weights", {});
  if (!weights.empty() && weights.size() != rows)
    throw InvalidArgument("weights", "must have one value for each row");
  const std::vector<std::size_t> unused = commands::zero_weight_rows(weights, notes);
  const commands::Screening kept = commands::screen({.rows = rows,
                                                     .candidates = candidates,
                                                     .required = required,
                                                     .skipped_rows = unused,
                                                     .may_drop_rows = call.get<bool>("drop"),
                                                     .front_end = call.front_end()},
                                                    notes);
  // These come back with the command that follows, so they are not warnings yet.
  return Record()
      .add("columns", call.as_indices(kept.columns))
      .add("rows", call.as_indices(kept.rows))
      .add("notes", column_of(notes, &Warning::message))
      .add("note_codes", column_of(notes, &Warning::code));
}

/// The rows of a series that its `sigma` or `mask` drops. `others` may hold flags that go unused.
Record unmeasured_series_rows(const Arguments& call) {
  commands::RowQuality quality;
  for (const auto& column : read_columns(call, "sigma")) quality.sigma = column;
  for (const auto& column : read_columns(call, "mask")) quality.mask = column;
  std::vector<Warning> notes;
  const std::vector<std::size_t> dropped = commands::unmeasured_rows(quality, notes);
  commands::note_unused_flags(read_columns(call, "others"), dropped, notes);
  return Record()
      .add("rows", call.as_indices(dropped))
      .add("notes", column_of(notes, &Warning::message))
      .add("note_codes", column_of(notes, &Warning::code));
}

/// Of two labels in order, the one that counts as 1.
Record success_label(const Arguments& call) {
  const auto levels = call.get<std::vector<std::string>>("levels");
  return Record().add("success",
                      levels.at(first_counts_as_one(levels.at(0), levels.at(1)) ? 0 : 1));
}

/// How to hand sparse predictors of this size to a user's own code.
Record layout_for(const Arguments& call) {
  const auto rows = call.get<std::size_t>("rows");
  const auto columns = call.get<std::size_t>("columns");
  return Record()
      .add("dense_copy", suits_dense_copy(rows, columns))
      .add("dense_at_all", rows * columns <= most_dense_cells);
}

}  // namespace

Calls table_calls() {
  return {{"screen", screen_table},
          {"unmeasured", unmeasured_series_rows},
          {"success", success_label},
          {"layout", layout_for}};
}

}  // namespace fission::bindings
