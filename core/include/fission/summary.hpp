#pragma once

#include <string>

#include "fission/regress.hpp"

namespace fission {

/// The user's words for what was analysed.
struct Labels {
  std::string response{};
  std::string source{};  ///< A file's name, say.
};

/// The result as text for a terminal, the same in every front end.
std::string summary(const Regression& result, const Labels& labels = {});

}  // namespace fission
