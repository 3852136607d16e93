#pragma once

#include <string>

namespace fission::cli {

/// One line on standard error, if that is a terminal. It is cleared at the end.
class Progress {
 public:
  explicit Progress(bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { show_line(""); }

  void show(const std::string& task, double share);

 private:
  void show_line(const std::string& line);

  bool visible_;
  std::string shown_;
};

}  // namespace fission::cli
