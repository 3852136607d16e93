#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/matrices/entry_spool.hpp"

namespace fission::io {

/// Reads Matrix Market text, a run of whole lines at a time.
class MarketParser {
 public:
  bool dense = false;
  bool integer = false;
  bool ends_whole = true;  ///< False if the last entry has no line end, and so may be cut short.
  std::string comments{};
  std::size_t rows = 0;
  std::size_t columns = 0;

  explicit MarketParser(std::string file);

  /// Replaces `entries` by those in the text.
  void parse(std::string_view text, std::vector<EntrySpool::Entry>& entries);
  /// Throws unless the file held what its header promised.
  void finish() const;

 private:
  void read_banner(std::string_view line);
  void read_size(std::string_view line);
  EntrySpool::Entry read_entry(std::string_view line) const;
  [[noreturn]] void refuse(std::string_view line, std::string_view expected) const;

  std::string file_;
  std::size_t line_ = 0;
  std::size_t promised_ = 0;
  std::size_t found_ = 0;
};

}  // namespace fission::io
