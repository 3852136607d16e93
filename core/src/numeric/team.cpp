#include "numeric/team.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <future>
#include <system_error>
#include <vector>

#include "fission/error.hpp"

namespace fission::detail {
namespace {

// Starting a thread costs about as much as this many operations.
constexpr std::size_t operations_per_thread = 500'000;
// Some callers keep a workspace for each thread.
constexpr std::size_t max_threads = 256;

}  // namespace

Team::Team(const Execution& execution)
    : threads_(execution.threads > 0 ? std::min(execution.threads, max_threads)
                                     : std::max(1U, std::thread::hardware_concurrency())),
      kernels_(kernels_for(execution.vector_width)),
      should_stop_(execution.should_stop),
      progress_(execution.progress) {}

bool Team::stop_requested() const {
  if (should_stop_ && std::this_thread::get_id() == caller_ && !stopped_ && should_stop_()) {
    stopped_ = true;
  }
  return stopped_;
}

void Team::check_stop() const {
  if (stop_requested()) throw Cancelled();
}

void Team::report(std::string_view stage, std::size_t done, std::size_t total) const {
  if (progress_ && std::this_thread::get_id() == caller_)
    progress_(stage, done >= total ? 1 : static_cast<double>(done) / static_cast<double>(total));
}

void Team::run(std::size_t count, std::size_t operations,
               const std::function<void(std::size_t)>& task) const {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::vector<std::exception_ptr> errors(count);
  const auto work = [&] {
    while (!failed) {
      const std::size_t index = next++;
      if (index >= count) return;
      try {
        check_stop();
        task(index);
      } catch (...) {
        errors[index] = std::current_exception();
        failed = true;
      }
    }
  };

  std::vector<std::future<void>> workers;
  const std::size_t wanted = std::min({threads_, count, operations / operations_per_thread});
  try {
    while (workers.size() + 1 < wanted) workers.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    // The system has no more threads to give; those already started finish the job.
  }
  work();
  for (const auto& worker : workers) {
    while (worker.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      stop_requested();
    }
  }
  for (const auto& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

void Team::run_ranges(std::size_t count, std::size_t chunk, std::size_t operations,
                      const std::function<void(std::size_t, std::size_t)>& task) const {
  run((count + chunk - 1) / chunk, operations,
      [&](std::size_t index) { task(index * chunk, std::min(count, (index + 1) * chunk)); });
}

}  // namespace fission::detail
