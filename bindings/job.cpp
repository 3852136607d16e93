#include "bindings/job.hpp"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <new>
#include <thread>

#include "bindings/calls.hpp"
#include "commands/option_names.hpp"

namespace fission::bindings {
namespace {

Record fault(const char* kind, const std::string& text) {
  return Record().add("error", Record().add("kind", kind).add("message", text));
}

Record data_fault(const DataError& error, const Host& host) {
  const std::size_t base = host.base;
  const Place& place = error.place();
  const auto counted = [base](const std::optional<std::size_t>& at) {
    return at ? Value(*at + base) : Value();
  };
  return Record().add(
      "error", Record()
                   .add("kind", "data")
                   .add("message", error.what())
                   .add("input", place.input)
                   .add("row", counted(place.row))
                   .add("column", counted(place.column))
                   .add("problem", commands::OptionNames{host.front_end()}.in(error.problem())));
}

/// Other exceptions pass, since a `Function` may throw its language's own.
Record dispatch(const std::string& name, const Record& arguments, const Host& host) {
  const commands::OptionNames names{host.front_end(), name};
  try {
    const Arguments call(arguments, host);
    commands::check_conflicts(name, call.given());
    for (const auto calls :
         {table_calls, design_calls, rule_calls, split_calls, regress_calls, predict_calls,
          trend_calls, discover_calls, thin_calls, simulate_calls, option_calls}) {
      const Calls group = calls();
      const auto found = group.find(name);
      if (found == group.end()) continue;
      Record result = found->second(call);
      read_context(call);
      call.refuse_unread();
      return result;
    }
    return fault("argument", "there is no call named " + name);
  } catch (const WrongType& error) {
    return fault("type", names.in(error));
  } catch (const DataError& error) {
    return data_fault(error, host);
  } catch (const InvalidArgument& error) {
    return fault("argument", names.in(error));
  } catch (const Error& error) {
    return fault("argument", names.in(error.what()));
  } catch (const std::bad_alloc&) {
    return fault("memory", "out of memory. Use fewer columns, rows or threads");
  } catch (const std::logic_error& error) {
    return fault("argument",
                 std::string("a size or a place is out of range (") + error.what() + ")");
  }
}

}  // namespace

Record call(const std::string& name, const Record& arguments, std::size_t base) {
  return dispatch(name, arguments, {base});
}

struct Job::State {
  std::atomic<bool> cancelled = false;
  std::mutex mutex;
  std::condition_variable changed;
  bool finished = false;
  std::pair<std::string, double> progress;
  std::optional<Record> question;
  std::vector<double> answer;
  Record result;

  std::vector<double> ask(Record asked) {
    std::unique_lock lock(mutex);
    question = std::move(asked);
    changed.notify_all();
    // Cancelling takes no lock, which a forked child could not get, so it has to be polled.
    while (!changed.wait_for(lock, std::chrono::milliseconds(50), [&] { return !question; })) {
      if (cancelled) throw Cancelled();
    }
    return answer;
  }
};

Job::Job(std::string name, Record arguments, std::size_t base) : state_(std::make_shared<State>()) {
  std::thread([state = state_, name = std::move(name), arguments = std::move(arguments), base] {
    Host host{base};
    host.execution.should_stop = [&] { return state->cancelled.load(); };
    host.execution.progress = [&](std::string_view stage, double share) {
      const std::lock_guard lock(state->mutex);
      state->progress = {std::string(stage), share};
    };
    host.ask = [&](Record question) { return state->ask(std::move(question)); };
    try {
      state->result = dispatch(name, arguments, host);
    } catch (const std::exception& error) {
      state->result = fault("argument", error.what());
    }
    const std::lock_guard lock(state->mutex);
    state->finished = true;
    state->changed.notify_all();
  }).detach();
}

bool Job::wait(std::chrono::milliseconds at_most) const {
  std::unique_lock lock(state_->mutex);
  state_->changed.wait_for(lock, at_most, [&] { return state_->finished || state_->question; });
  return state_->finished;
}

std::optional<Record> Job::question() const {
  const std::lock_guard lock(state_->mutex);
  return state_->question;
}

void Job::answer(std::vector<double> columns) const {
  const std::lock_guard lock(state_->mutex);
  state_->answer = std::move(columns);
  state_->question.reset();
  state_->changed.notify_all();
}

void Job::cancel() const { state_->cancelled = true; }

std::pair<std::string, double> Job::progress() const {
  const std::lock_guard lock(state_->mutex);
  return state_->progress;
}

const Record& Job::result() const {
  if (!wait({})) throw Error("the job has not finished");
  return state_->result;
}

}  // namespace fission::bindings
