#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "commands/value.hpp"

namespace fission::bindings {

using commands::Record;

/// Runs one of the calls of calls.hpp on this thread. `base` is what the language counts from.
/// A fault of the library's is returned as the field `error`, with `kind`, `message` and its place.
Record call(const std::string& name, const Record& arguments, std::size_t base);

/// The same call on a thread of its own. The language's thread stays free to notice an interrupt,
/// even while the library is inside one long factorisation.
///
/// The arguments hold no `Function`, and the memory that they view must last until `wait` has
/// returned true. Dropping an unfinished job cancels it, and does not wait.
class Job {
 public:
  Job(std::string name, Record arguments, std::size_t base);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { cancel(); }

  /// Whether the job has finished. It also returns early when the job has a question.
  bool wait(std::chrono::milliseconds at_most) const;
  void cancel() const;
  /// The latest stage, which is empty before the first, and the share of it done.
  std::pair<std::string, double> progress() const;
  /// A user's selector must run on the language's own thread. So the job waits until `answer` gives
  /// a model's columns. The question has `selection`, the values of f, and `advice`, which is to
  /// follow the selector's error if it fails.
  std::optional<Record> question() const;
  void answer(std::vector<double> columns) const;
  /// Once finished.
  const Record& result() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace fission::bindings
