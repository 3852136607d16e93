#include "numeric/team.hpp"

#include <algorithm>
#include <exception>
#include <vector>

#include "base/worker_pool.hpp"
#include "fission/error.hpp"

namespace fission::detail {
namespace {

// Starting a thread, and waking one, cost about as much as this many operations.
constexpr std::size_t operations_to_start = 500'000;
constexpr std::size_t operations_to_wake = 30'000;
// Some callers keep a workspace for each thread.
constexpr std::size_t max_threads = 256;

}  // namespace

Team::Team(const Execution& execution)
    : threads_(execution.threads > 0 ? std::min(execution.threads, max_threads)
                                     : std::max(1U, std::thread::hardware_concurrency())),
      kernels_(kernels_for(execution.vector_width)),
      should_stop_(execution.should_stop),
      progress_(execution.progress),
      pool_(std::make_unique<WorkerPool>()) {}

Team::~Team() = default;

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

  const std::size_t cost = pool_->started() ? operations_to_wake : operations_to_start;
  const std::size_t wanted = std::min({threads_, count, operations / cost});
  std::exception_ptr interruption;
  pool_->share(wanted > 0 ? wanted - 1 : 0, work, [&] {
    try {
      stop_requested();
    } catch (...) {
      interruption = std::current_exception();
    }
  });
  if (interruption) std::rethrow_exception(interruption);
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
