#pragma once

#include <optional>
#include <string>

#include "fission/error.hpp"

namespace fission::io {

/// One use of a split folder's inference piece.
struct Look {
  std::string command{};
  std::string model{};        ///< In words, for people.
  std::string fingerprint{};  ///< Equal for two looks only if they ask the same question.
};

/// Appends to the folder's log, before any result is shown. Warns if the first look there was a
/// different one.
std::optional<Warning> record_look(const std::string& folder, const Look& look);

}  // namespace fission::io
