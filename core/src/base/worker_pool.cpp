#include "base/worker_pool.hpp"

#include <chrono>
#include <system_error>

namespace fission::detail {
namespace {

/// Waking a sleeping thread is slow, so a wait starts awake.
template <class Ready>
void wait_awake(Ready ready) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (!ready() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

}  // namespace

WorkerPool::~WorkerPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  offered_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void WorkerPool::serve() {
  const auto wanted = [this] { return places_ > 0 || closing_; };
  for (;;) {
    wait_awake(wanted);
    std::unique_lock lock(mutex_);
    offered_.wait(lock, wanted);
    if (closing_) return;
    --places_;
    ++working_;
    const std::function<void()>& work = *work_;
    lock.unlock();
    work();
    lock.lock();
    if (--working_ == 0) finished_.notify_one();
  }
}

void WorkerPool::share(std::size_t helpers, const std::function<void()>& work,
                       const std::function<void()>& while_waiting) {
  if (helpers == 0 || busy_.exchange(true)) return work();
  started_ = true;
  try {
    while (threads_.size() < helpers) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // The system has no more threads to give; those already started finish the job.
  }
  std::unique_lock lock(mutex_);
  work_ = &work;
  places_ = helpers;
  lock.unlock();
  offered_.notify_all();
  work();
  lock.lock();
  places_ = 0;
  lock.unlock();
  const auto done = [this] { return working_ == 0; };
  wait_awake(done);
  while (!done()) {
    lock.lock();
    finished_.wait_for(lock, std::chrono::milliseconds(50), done);
    lock.unlock();
    while_waiting();
  }
  busy_ = false;
}

}  // namespace fission::detail
