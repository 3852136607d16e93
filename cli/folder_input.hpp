#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "cli/input_options.hpp"
#include "commands/response.hpp"
#include "io/folders/split_folder.hpp"

namespace fission::cli {

bool is_folder(const std::string& source);

/// Refuses what only a split folder allows. `own_choice` is the flag that names one, if given.
void check_table_call(const std::string& own_choice, bool preview);
/// Refuses what the split has already fixed.
void check_folder_call(const InputOptions& flags);

/// Refuses a folder unless it holds one response in two pieces by one of these rules.
void check_split_by(const io::SplitFolder& folder, bool FamilyTraits::*trait,
                    const std::string& who_needs);

/// Those of the named columns that the table still has.
std::vector<std::size_t> present(const io::Table& table, const std::vector<std::string>& names);
/// The columns that hold f, which --response may name but not change.
std::vector<std::size_t> folder_responses(const io::SplitFolder& folder, const InputOptions& flags);

/// The folder as the commands take it. It refers to the folder.
commands::SavedSplit saved_split(const io::SplitFolder& folder, bool preview);
/// The label that counts as 1, if the response is one of two.
std::string success_label(const io::FolderRecord& record);

}  // namespace fission::cli
