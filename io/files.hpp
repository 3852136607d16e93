#pragma once

#include <string>
#include <string_view>

namespace fission::io {

/// The file's bytes, unpacked if gzipped. "-" is standard input.
std::string read_file(const std::string& path);

/// The path as messages should show it.
std::string display_name(const std::string& path);

/// Leaves the whole new file at `path`, or the old one untouched. Devices and pipes are written
/// directly, and "-" is standard output.
void write_file(const std::string& path, std::string_view content);

}  // namespace fission::io
