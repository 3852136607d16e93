#pragma once

#include <filesystem>
#include <fstream>
#include <vector>

/// A file of native numbers. Empty if there is no such file.
template <class Value>
std::vector<Value> read_array(const std::filesystem::path& path) {
  if (!std::filesystem::exists(path)) return {};
  std::vector<Value> values(std::filesystem::file_size(path) / sizeof(Value));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(values.data()),
            static_cast<std::streamsize>(values.size() * sizeof(Value)));
  return values;
}
