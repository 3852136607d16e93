#pragma once

#include <map>
#include <string>
#include <string_view>

#include "io/folders/split_folder.hpp"

namespace fission::io {

/// The size and CRC-32 of some bytes. It catches accidents, not forgery.
std::string checksum(std::string_view bytes);

/// The text of split.json. `checksums` is by file name.
std::string format_record(const FolderRecord& record,
                          const std::map<std::string, std::string>& checksums);

// `file` is the name for messages.
FolderRecord parse_record(const std::string& text, const std::string& file);
std::string recorded_checksum(const std::string& text, const std::string& name);

/// The text of sealed/seed.json, which also vouches for split.json.
std::string format_seal(std::uint64_t seed, std::string_view description);
std::optional<std::uint64_t> parse_seal(const std::string& text);

}  // namespace fission::io
