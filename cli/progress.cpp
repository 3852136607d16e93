#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace fission::cli {

Progress::Progress(bool quiet) : visible_(!quiet && ::isatty(STDERR_FILENO) == 1) {}

void Progress::show(const std::string& task, double share) {
  show_line(fmt::format("{} {:.0f}%", task, 100 * std::min(share, 1.0)));
}

void Progress::show_line(const std::string& line) {
  if (!visible_ || line == shown_) return;
  std::cerr << "\r\x1b[K" << line << std::flush;
  shown_ = line;
}

}  // namespace fission::cli
