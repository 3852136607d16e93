#include "cli/folder_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "io/looks.hpp"

namespace fission::cli {

bool is_folder(const std::string& source) {
  std::error_code ignored;
  return std::filesystem::is_directory(source, ignored);
}

void check_table_call(const std::string& own_choice, bool preview) {
  if (!own_choice.empty()) {
    throw InvalidArgument(
        own_choice,
        "is refused on a plain table: that choice was made on the whole data, so no "
        "interval would hold. Run fission split first, and choose from its selection.csv");
  }
  if (preview) throw InvalidArgument("preview", "needs a split folder. Run fission split first");
}

void check_folder_call(const InputOptions& flags) {
  std::string flag = flags.law_flag();
  if (flags.series && !flags.offset.empty()) flag = "offset";
  for (const char* name :
       {"family", "noise", "correlation", "mask", "cluster", "weights", "fraction", "seed"}) {
    if (flags.given(name)) flag = name;
  }
  if (!flag.empty())
    throw InvalidArgument(flag, "was fixed when the folder was split. Leave it out");
}

void check_split_by(const io::SplitFolder& folder, bool FamilyTraits::*trait,
                    const std::string& who_needs) {
  const io::FolderRecord& record = folder.record();
  const std::vector<std::string> rules = commands::words_of(commands::families(trait));
  if (std::ranges::count(rules, record.split.rule_name()) > 0 && record.split.serves_regression() &&
      record.response.size() == 1)
    return;
  if (record.split.by_residuals()) {
    throw InvalidArgument("SOURCE",
                          "was split by the residual rule, which serves only regression. Split "
                          "with --x for a trend, or with --noise model for tests");
  }
  throw InvalidArgument(
      "SOURCE", fmt::format("was split by the {} rule, but {} one response split by the {} rule",
                            record.split.rule_name(), who_needs, fmt::join(rules, " or ")));
}

std::vector<std::size_t> present(const io::Table& table, const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    if (const auto column = table.try_find(name)) columns.push_back(*column);
  }
  return columns;
}

std::vector<std::size_t> folder_responses(const io::SplitFolder& folder,
                                          const InputOptions& flags) {
  auto responses = present(folder.table(), folder.record().selection_columns);
  if (!flags.response.empty() && folder.table().find("response", flags.response) != responses[0]) {
    throw InvalidArgument("response",
                          fmt::format("was fixed as '{}' when the folder was split. Leave it out",
                                      folder.record().response[0]));
  }
  return responses;
}

commands::SavedSplit saved_split(const io::SplitFolder& folder, bool preview) {
  commands::SavedSplit split{folder.open()};
  if (preview) return split;
  split.unseal = [&folder] { return folder.unseal(); };

  split.log_look = [&folder](const commands::Look& look) {
    return io::record_look(folder.path(), look);
  };
  return split;
}

std::string success_label(const io::FolderRecord& record) {
  return record.split.rule_name() != "categorical" && record.levels.size() == 2 ? record.levels[1]
                                                                                : "";
}

}  // namespace fission::cli
