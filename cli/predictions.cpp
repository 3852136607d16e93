#include "cli/predictions.hpp"

#include "commands/predict.hpp"

namespace fission::cli {
namespace {

/// The rest describe the fit's own file, and the new one may come from another program.
io::ReadOptions reading_of_new_rows(const io::ReadOptions& given) {
  io::ReadOptions reading;
  reading.missing = given.missing;
  reading.decimal = given.decimal;
  reading.encoding = given.encoding;
  reading.date_order = given.date_order;
  return reading;
}

commands::List row_records(const commands::Rows& rows) {
  commands::List records;
  records.reserve(rows.count);
  for (std::size_t row = 0; row < rows.count; ++row) {
    commands::Record record;
    for (const auto& field : rows.fields) {
      const commands::Cell cell = field.cell(row);
      const auto* whole = std::get_if<std::int64_t>(&cell);
      record.add(field.name, whole != nullptr ? commands::Value(*whole) : std::get<double>(cell));
    }
    records.emplace_back(std::move(record));
  }
  return records;
}

}  // namespace

NewRows::NewRows(const std::string& path, const InputOptions& flags, PerRow offset)
    : reading_(reading_of_new_rows(flags.reading)),
      table_(io::Table::read(path, reading_, notes_)),
      fitted_offset_(std::move(offset)) {
  if (flags.offset.empty()) {
    if (fitted_offset_.shared()) return;
    throw InvalidArgument("offset",
                          "is missing. The split has one, so name its column for --predict");
  }
  const auto values = table_.numbers(table_.find("offset", flags.offset));
  offset_ = std::vector(values.begin(), values.end());
}

void NewRows::predict(commands::Analysis<Regression>& outcome, const io::Design& design,
                      Format format) const {
  const JointFit fit = joint_fit(*outcome.result);
  const Matrix x = io::read_new_rows(design, fit.columns, table_, reading_.date_order);
  const commands::Outcome found =
      commands::predict({.fit = fit,
                         .fitted_offset = fitted_offset_,
                         .x = x,
                         .offset = offset_,
                         .level = outcome.result->inference.level,
                         .source = {.labels = {.source = table_.file()}, .notes = notes_}});
  outcome.warnings.insert(outcome.warnings.end(), found.warnings.begin(), found.warnings.end());
  outcome.summary += '\n' + found.summary;
  if (format == Format::json)
    outcome.fields.add("predictions_cover", found.caption)
        .add("predictions", row_records(found.rows));
  if (format != Format::csv) return;
  const Regression& result = *outcome.result;
  outcome.rows = found.rows;
  outcome.caption = result.preview
                        ? found.caption
                        : commands::caption(found.caption, result.inference.guarantee, result.seed);
}

}  // namespace fission::cli
