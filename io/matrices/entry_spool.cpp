#include "io/matrices/entry_spool.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "io/error.hpp"

namespace fission::io {

/// A file with no name, which goes when it is closed.
class EntrySpool::Scratch {
 public:
  explicit Scratch(const std::filesystem::path& folder) {
    std::string name = folder / "spool-XXXXXX";
    descriptor_ = ::mkstemp(name.data());
    if (descriptor_ < 0) throw WriteFailure(last_error());
    ::unlink(name.c_str());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { ::close(descriptor_); }

  void write(std::size_t first, std::span<const Entry> entries) const {
    transfer(::pwrite, std::as_bytes(entries), first);
  }

  std::vector<Entry> read(std::size_t first, std::size_t end) const {
    std::vector<Entry> entries(end - first);
    transfer(::pread, std::as_writable_bytes(std::span(entries)), first);
    return entries;
  }

 private:
  template <class Call, class Bytes>
  void transfer(Call call, Bytes bytes, std::size_t first) const {
    for (auto offset = static_cast<off_t>(first * sizeof(Entry)); !bytes.empty();) {
      const ssize_t count = call(descriptor_, bytes.data(), bytes.size(), offset);
      if (count <= 0) throw WriteFailure(last_error());
      bytes = bytes.subspan(static_cast<std::size_t>(count));
      offset += count;
    }
  }

  int descriptor_;
};

EntrySpool::EntrySpool(std::filesystem::path folder, std::size_t block_entries)
    : folder_(std::move(folder)),
      block_entries_(block_entries),
      file_(std::make_unique<Scratch>(folder_)) {}

EntrySpool::~EntrySpool() = default;

void EntrySpool::add(std::span<const Entry> entries) {
  for (const Entry& entry : entries) {
    const auto column = static_cast<std::size_t>(entry.column);
    sorted_ = sorted_ && column + 1 >= starts_.size();
    if (column >= starts_.size()) starts_.resize(column + 1);
    ++starts_[column];
  }
  file_->write(size_, entries);
  size_ += entries.size();
}

void EntrySpool::group(const std::function<void()>& poll) {
  const std::size_t columns = starts_.size();
  starts_.push_back(0);
  std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), std::size_t{0});
  for (std::size_t j = 0; j < columns; ++j) {
    if (j == 0 || starts_[j + 1] - starts_[first_columns_.back()] > block_entries_ ||
        j - first_columns_.back() > (1U << 20U))
      first_columns_.push_back(j);
  }
  first_columns_.push_back(columns);
  if (sorted_ || first_columns_.size() <= 2) return;

  auto grouped = std::make_unique<Scratch>(folder_);
  std::vector<std::vector<Entry>> waiting(first_columns_.size() - 1);
  std::vector<std::size_t> written(waiting.size());
  const auto flush = [&](std::size_t block) {
    grouped->write(starts_[first_columns_[block]] + written[block], waiting[block]);
    written[block] += waiting[block].size();
    waiting[block].clear();
  };
  constexpr std::size_t run = 1U << 18U;
  for (std::size_t first = 0; first < size_; first += run) {
    poll();
    for (const Entry& entry : file_->read(first, std::min(size_, first + run))) {
      const auto after =
          std::ranges::upper_bound(first_columns_, static_cast<std::size_t>(entry.column));
      const auto block = static_cast<std::size_t>(after - first_columns_.begin()) - 1;
      waiting[block].push_back(entry);
      if (waiting[block].size() == 1024) flush(block);
    }
  }
  for (std::size_t block = 0; block < waiting.size(); ++block) flush(block);
  file_ = std::move(grouped);
}

void EntrySpool::read(std::size_t rows,
                      const std::function<void(Origin, SparseMatrix<double>)>& visit) const {
  for (std::size_t k = 0; k + 1 < first_columns_.size(); ++k) {
    const std::size_t first = first_columns_[k];
    const std::size_t end = first_columns_[k + 1];
    const std::vector<Entry> entries = file_->read(starts_[first], starts_[end]);
    SparseMatrix<double> block{Along::columns, rows, end - first};
    // Each column's offset starts one place late, and moves up to its end as it fills.
    for (std::size_t j = first; j < end; ++j)
      block.offsets.push_back(static_cast<std::int64_t>(starts_[j] - starts_[first]));
    block.indices.resize(entries.size());
    block.values.resize(entries.size());
    for (const Entry& entry : entries) {
      const std::int64_t place = block.offsets[entry.column - first + 1]++;
      block.indices[place] = entry.row;
      block.values[place] = entry.value;
    }
    visit({0, first}, std::move(block));
  }
}

}  // namespace fission::io
