#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "io/matrices/matrix_source.hpp"

namespace fission::io {

/// Entries in any order, kept on disk and given back as blocks of whole columns. So repeated
/// entries meet, and memory does not grow with their number.
class EntrySpool {
 public:
  struct Entry {
    std::int32_t row;
    std::int32_t column;
    double value;
  };

  EntrySpool(std::filesystem::path folder, std::size_t block_entries);
  ~EntrySpool();

  void add(std::span<const Entry> entries);
  /// Call once, after the last `add`.
  void group(const std::function<void()>& poll);
  void read(std::size_t rows, const std::function<void(Origin, SparseMatrix<double>)>& visit) const;

 private:
  class Scratch;

  std::filesystem::path folder_;
  std::size_t block_entries_;
  std::unique_ptr<Scratch> file_;
  std::size_t size_ = 0;
  bool sorted_ = true;
  /// Each column's number of entries, and after `group` where they begin.
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> first_columns_;
};

}  // namespace fission::io
