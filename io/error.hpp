#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "fission/error.hpp"

namespace fission::io {

/// A file cannot be read or written as asked. The message is complete: place, fault and remedy.
class FileError : public Error {
 public:
  template <class... Arguments>
  explicit FileError(fmt::format_string<Arguments...> format, Arguments&&... arguments)
      : Error(fmt::format(format, std::forward<Arguments>(arguments)...)) {}
};

/// A write into a draft failed. The message is only the cause, since the draft's name means
/// nothing.
class WriteFailure : public Error {
 public:
  using Error::Error;
};

inline std::string last_error() { return std::generic_category().message(errno); }

}  // namespace fission::io
