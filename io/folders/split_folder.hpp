#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "commands/split_record.hpp"
#include "io/tables/table.hpp"

namespace fission::io {

inline constexpr auto description_file = "split.json";
inline constexpr auto selection_file = "selection.csv";
inline constexpr auto reference_file = "as-split.csv";
inline constexpr auto looks_file = "looks.jsonl";
inline constexpr auto inference_file = "sealed/inference.csv";
inline constexpr auto seed_file = "sealed/seed.json";
inline constexpr auto pilot_file = "sealed/residuals.npy";
inline constexpr std::array split_folder_files = {description_file, selection_file, reference_file,
                                                  looks_file,       inference_file, seed_file,
                                                  pilot_file};

/// What split.json says. docs/split.md describes the format.
struct FolderRecord {
  commands::SplitRecord split{};
  std::size_t rows = 0;

  std::vector<std::string> response{};
  std::vector<std::string> selection_columns{};
  std::vector<std::string> inference_columns{};
  std::vector<std::string> levels{};         ///< Of a categorical or binary response, from code 0.
  std::vector<std::string> law_columns{};    ///< They hold known parameters, so are not candidates.
  std::vector<std::string> named_by_user{};  ///< See `PredictorChoice`.
  std::vector<std::string> factors{};
  std::string x{};  ///< The column along which a series runs, if one was named.
};

/// The part of the user's table that goes into selection.csv.
struct TablePart {
  const Table& table;
  std::vector<std::size_t> rows;
  std::vector<std::size_t> columns;  ///< Without the response's.
  std::size_t response_position;     ///< f goes before the first column beyond this one.
};

/// Throws if anything is at `path`.
void check_folder_is_new(const std::string& path);

/// Writes the whole folder or nothing. `record` gains the split's, the sizes and the pieces' column
/// names.
void write_split_folder(const std::string& path, FolderRecord& record, const TablePart& part,
                        const commands::OpenSplit& split, const commands::SealedPart& sealed);

/// A split folder. Nothing but `unseal` reads a sealed file.
class SplitFolder {
 public:
  /// `options` are for selection.csv, which the user may have saved from another program.
  SplitFolder(std::string path, const ReadOptions& options, std::vector<Warning>& warnings);

  const std::string& path() const { return path_; }
  const FolderRecord& record() const { return record_; }
  /// The columns of selection.csv: those of the split with their exact values, and added ones.
  const Table& table() const { return table_; }
  commands::OpenSplit open() const { return {record_.split, selection_}; }
  commands::SealedPart unseal() const;

 private:
  std::string read_checked(const std::string& name) const;

  std::string path_;
  std::string description_;
  FolderRecord record_;
  Table table_;
  Matrix selection_;
};

}  // namespace fission::io
