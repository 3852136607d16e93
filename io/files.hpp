#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fission::io {

/// The file's bytes, unpacked if gzipped. "-" is standard input.
std::string read_file(const std::string& path);

[[noreturn]] void refuse_long_line(const std::string& path);

/// The path as messages should show it.
std::string display_name(const std::string& path);

/// Leaves the whole new file at `path`, or the old one untouched. Devices and pipes are written
/// directly, and "-" is standard output.
void write_file(const std::string& path, std::string_view content);
/// Gives a file's next block on each call, and then an empty one.
using Blocks = std::function<std::string_view()>;
void write_file(const std::string& path, const Blocks& content);

/// Makes a new folder with these files, named from within it. The folder appears whole or not at
/// all, and nothing that exists is replaced.
void write_folder(const std::string& path,
                  const std::vector<std::pair<std::string, std::string_view>>& files);

/// Adds a line under a lock, and returns what the file held before.
std::string append_line(const std::string& path, const std::string& line);

}  // namespace fission::io
