#include "io/folders/split_folder.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "fission/random.hpp"
#include "io/error.hpp"
#include "io/files.hpp"
#include "io/folders/array_file.hpp"
#include "io/folders/edited_selection.hpp"
#include "io/folders/folder_record.hpp"
#include "io/tables/csv.hpp"
#include "io/tables/edited_table.hpp"

namespace fission::io {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

std::string inside(const std::string& folder, const std::string& name) {
  return fs::path(folder) / name;
}

/// Binary responses are stored as 0 and 1, ready for other tools; categories keep their labels.
bool stores_labels(const FolderRecord& record) { return record.split.rule_name() == "categorical"; }

/// A single column under a covariance is one observation, so a piece is laid out on its side.
std::size_t stored_width(const Matrix& piece, std::size_t rows) {
  return piece.values().size() / rows;
}

Names piece_names(const Names& response, std::size_t width) {
  if (width == response.size()) return response;
  Names names;
  for (std::size_t k = 1; k <= width; ++k) names.push_back(fmt::format("{}_{}", response[0], k));
  return names;
}

void add_piece(CsvColumns& csv, const Names& names, const Matrix& piece,
               const FolderRecord& record) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    Names cells;
    for (const double value : piece.values().subspan(k * record.rows, record.rows)) {
      cells.push_back(stores_labels(record) ? record.levels[static_cast<std::size_t>(value)]
                                            : csv_number(value));
    }
    csv.add(names[k], std::move(cells));
  }
}

Matrix read_piece(const Table& table, const Names& names, std::size_t width,
                  const FolderRecord& record) {
  std::vector<double> values;
  for (const std::string& name : names) {
    const std::size_t column = table.find("response", name);
    if (!stores_labels(record)) {
      const auto numbers = table.numbers(column);
      values.insert(values.end(), numbers.begin(), numbers.end());
      continue;
    }
    const auto cells = table.words({&column, 1});
    for (const std::string& cell : cells[0]) {
      values.push_back(
          static_cast<double>(std::ranges::find(record.levels, cell) - record.levels.begin()));
    }
  }
  return Matrix(MatrixView::column_major(values.data(), values.size() / width, width));
}

std::string selection_text(const FolderRecord& record, const TablePart& part, const Matrix& f) {
  CsvColumns csv(Guard::on);
  std::set<std::string> names(record.selection_columns.begin(), record.selection_columns.end());
  const auto cells = part.table.portable_cells(part.columns);
  const auto position =
      std::ranges::lower_bound(part.columns, part.response_position) - part.columns.begin();
  for (std::size_t k = 0; k <= part.columns.size(); ++k) {
    if (std::cmp_equal(k, position)) add_piece(csv, record.selection_columns, f, record);
    if (k == part.columns.size()) break;
    const Column& column = part.table.columns()[part.columns[k]];
    if (column.name.empty() && column.number_count + column.word_count == 0) continue;
    std::string name = column.name;
    if (name.empty())
      name = part.columns[k] == 0 ? "rownames" : fmt::format("column {}", part.columns[k] + 1);
    if (!names.insert(name).second) {
      throw FileError("{}: two columns of the split would be named '{}'. Rename one",
                      part.table.file(), name);
    }
    Names kept;
    for (const std::size_t row : part.rows) kept.push_back(cells[k][row]);
    csv.add(name, std::move(kept));
  }
  return csv.text();
}

std::string read_description(const std::string& folder) {
  if (!fs::exists(inside(folder, description_file))) {
    throw FileError("{} is not a split folder: it has no {}. Make one with fission split", folder,
                    description_file);
  }
  return with_line_feeds(read_file(inside(folder, description_file)));
}

}  // namespace

void check_folder_is_new(const std::string& path) {
  std::error_code ignored;
  if (fs::exists(fs::symlink_status(path, ignored))) {
    throw FileError(
        "{} already exists. A split is never overwritten, since drawing it again voids the "
        "guarantee. Keep using it, or name a new folder",
        path);
  }
}

void write_split_folder(const std::string& path, FolderRecord& record, const TablePart& part,
                        const commands::OpenSplit& split, const commands::SealedPart& sealed) {
  record.rows = part.rows.size();
  record.split = static_cast<const commands::SplitRecord&>(split);
  const Pilot* pilot = sealed.pilot.get();
  record.selection_columns =
      piece_names(record.response, stored_width(split.selection, record.rows));
  record.inference_columns =
      piece_names(record.response, stored_width(sealed.inference, record.rows));

  const std::string selection = selection_text(record, part, split.selection);
  CsvColumns csv(Guard::on);
  add_piece(csv, record.inference_columns, sealed.inference, record);
  const std::string inference = csv.text();
  const std::string residuals = pilot != nullptr ? format_array(commands::pilot_table(*pilot)) : "";
  std::map<std::string, std::string> checksums = {{reference_file, checksum(selection)},
                                                  {inference_file, checksum(inference)}};
  if (pilot != nullptr) checksums[pilot_file] = checksum(residuals);
  const std::string description = format_record(record, checksums);
  const std::string seal = format_seal(sealed.seed, description);
  std::vector<std::pair<std::string, std::string_view>> files = {
      {selection_file, selection}, {reference_file, selection},     {inference_file, inference},
      {seed_file, seal},           {description_file, description}, {looks_file, ""}};
  if (pilot != nullptr) files.emplace_back(pilot_file, residuals);
  write_folder(path, files);
}

SplitFolder::SplitFolder(std::string path, const ReadOptions& options,
                         std::vector<Warning>& warnings)
    : path_(std::move(path)),
      description_(read_description(path_)),
      record_(parse_record(description_, inside(path_, description_file))),
      table_([&] {
        const std::string reference = read_checked(reference_file);
        const auto edited = read_edited_selection(path_, reference, options, warnings);
        const Table original(inside(path_, edited ? reference_file : selection_file), reference,
                             {.exact = true}, warnings);
        return merge_edits(original, edited ? *edited : original, record_.selection_columns,
                           warnings);
      }()),
      selection_([&] {
        try {
          return read_piece(table_, record_.selection_columns, record_.split.selection_width(),
                            record_);
        } catch (const Error& error) {
          throw FileError("{} is damaged ({}). Restore it from a copy",
                          inside(path_, description_file), error.what());
        }
      }()) {}

std::string SplitFolder::read_checked(const std::string& name) const {
  const std::string file = inside(path_, name);
  if (!fs::exists(file)) throw FileError("{} is missing. Restore it from a copy", file);
  std::string bytes = read_file(file);
  const std::string recorded = recorded_checksum(description_, name);
  if (checksum(bytes) == recorded) return bytes;
  bytes = with_line_feeds(bytes);
  if (checksum(bytes) != recorded) {
    throw FileError("{} has changed since the split. Restore it from a copy", file);
  }
  return bytes;
}

commands::SealedPart SplitFolder::unseal() const {
  std::vector<Warning> ignored;
  const Table stored(inside(path_, inference_file), read_checked(inference_file), {.exact = true},
                     ignored);
  const std::string file = inside(path_, seed_file);
  if (!fs::exists(file)) throw FileError("{} is missing. Restore it from a copy", file);
  const std::string seal = with_line_feeds(read_file(file));
  const auto seed = parse_seal(seal);
  if (!seed || derive_seed(*seed, Purpose::selection_seed) != record_.split.tuning_seed ||
      seal != format_seal(*seed, description_)) {
    throw FileError("{} or {} has changed since the split. Restore it from a copy", file,
                    inside(path_, description_file));
  }
  commands::SealedPart sealed{
      read_piece(merge_edits(stored, stored, {}, ignored), record_.inference_columns,
                 record_.split.inference_width(), record_),
      *seed};
  if (record_.split.by_law()) return sealed;
  const auto table = parse_array(read_checked(pilot_file), record_.rows);
  if (!table) throw FileError("{} is damaged. Restore it from a copy", inside(path_, pilot_file));
  sealed.pilot = commands::pilot_from_table(*table);
  return sealed;
}

}  // namespace fission::io
