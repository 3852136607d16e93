#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace fission::detail {

/// Threads that wait between jobs. A solver hands out thousands of jobs of well under a
/// millisecond, and starting a thread for each would cost as much as it saved.
class WorkerPool {
 public:
  WorkerPool() = default;
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  bool started() const { return started_; }

  /// Calls `work` on this thread and on as many as `helpers` others, and returns when all calls
  /// have. `work` must not throw, and must do the whole job if nobody helps, as happens while the
  /// pool is busy. `while_waiting` is called now and then until the helpers are done.
  void share(std::size_t helpers, const std::function<void()>& work,
             const std::function<void()>& while_waiting);

 private:
  void serve();

  std::vector<std::thread> threads_;
  std::atomic<bool> started_ = false;
  std::atomic<bool> busy_ = false;
  std::mutex mutex_;  ///< Guards changes to what follows.
  std::condition_variable offered_;
  std::condition_variable finished_;
  const std::function<void()>* work_ = nullptr;
  std::atomic<std::size_t> places_ = 0;  ///< For helpers that have yet to join.
  std::atomic<std::size_t> working_ = 0;
  std::atomic<bool> closing_ = false;
};

}  // namespace fission::detail
