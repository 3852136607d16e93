#pragma once

#include <fmt/core.h>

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

}  // namespace fission::io
