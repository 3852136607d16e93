#pragma once

#include <memory>
#include <set>

#include "commands/options.hpp"
#include "commands/value.hpp"
#include "fission/error.hpp"
#include "fission/execution.hpp"

namespace fission::bindings {

using commands::Array;
using commands::column_of;
using commands::FrontEnd;
using commands::Function;
using commands::Handle;
using commands::List;
using commands::message;
using commands::Record;
using commands::Value;

/// An argument is the wrong kind of thing, which Python calls a TypeError.
class WrongType : public InvalidArgument {
 public:
  using InvalidArgument::InvalidArgument;
};

struct Host {
  std::size_t base = 0;  ///< What the language counts from.
  Execution execution{};
  /// Waits for the user's selector, from a `Job::question` to columns. Only a `Job` has one.
  std::function<std::vector<double>(Record)> ask{};

  FrontEnd front_end() const { return base == 0 ? FrontEnd::python : FrontEnd::r; }
};

/// A call's named arguments, checked as they are read. It refers to the record and the host.
class Arguments {
 public:
  Arguments(const Record& record, const Host& host) : record_(&record), host_(&host) {}

  const std::vector<std::string>& names() const { return record_->names; }
  bool has(std::string_view name) const { return record_->find(name) != nullptr; }
  commands::Given given() const;
  FrontEnd front_end() const { return host_->front_end(); }
  const Value& at(std::string_view name) const;

  /// Puts each argument that is one of these options in its target.
  void read(const commands::Options& options) const;
  /// Throws if an argument has a value that neither this nor a copy has read.
  void refuse_unread() const;

  // `Kind` is bool, double, a whole number, a string, a vector of strings or doubles, a span of
  // doubles, PerRow, MatrixView, Matrix, Function or Handle.

  template <class Kind>
  Kind get(std::string_view name) const {
    Kind result{};
    convert(name, at(name), result);
    return result;
  }
  /// Leaves `target` as it is if the argument is absent.
  template <class Kind>
  void read(std::string_view name, Kind& target) const {
    if (has(name)) convert(name, at(name), target);
  }
  template <class Kind>
  void read(std::string_view name, std::optional<Kind>& target) const {
    if (has(name)) target = get<Kind>(name);
  }
  template <class Kind>
  Kind get(std::string_view name, Kind otherwise) const {
    read(name, otherwise);
    return otherwise;
  }

  /// Reads one of the words as its meaning.
  template <class Kind, class Target>
  void choose(std::string_view name, Target& target, const commands::Choices<Kind>& choices) const {
    if (has(name)) target = commands::meaning_of(name, get<std::string>(name), choices);
  }

  /// Places below `count`, given as the language counts them.
  std::size_t index(std::string_view name, std::size_t count) const;
  std::vector<std::size_t> indices(std::string_view name, std::size_t count) const;
  /// Those that the user's selector chooses in answer to this question.
  std::vector<std::size_t> selected_from(Record question, std::size_t count) const;
  Value as_indices(std::span<const std::size_t> places) const;

  Arguments record(std::string_view name) const;
  std::vector<Arguments> records(std::string_view name) const;
  /// The host's, with the argument `threads`.
  Execution execution() const;

  static void convert(std::string_view name, const Value& value, bool& target);
  static void convert(std::string_view name, const Value& value, double& target);
  static void convert(std::string_view name, const Value& value, unsigned long& target);
  static void convert(std::string_view name, const Value& value, unsigned long long& target);
  static void convert(std::string_view name, const Value& value, std::string& target);
  static void convert(std::string_view name, const Value& value, std::vector<std::string>& target);
  static void convert(std::string_view name, const Value& value, std::span<const double>& target);
  static void convert(std::string_view name, const Value& value, std::vector<double>& target);
  static void convert(std::string_view name, const Value& value, PerRow& target);
  static void convert(std::string_view name, const Value& value, MatrixView& target);
  static void convert(std::string_view name, const Value& value, Matrix& target);
  static void convert(std::string_view name, const Value& value, Function& target);
  static void convert(std::string_view name, const Value& value, Handle& target);

 private:
  std::size_t place(std::string_view name, double given, std::size_t count) const;

  const Record* record_;
  const Host* host_;
  std::shared_ptr<std::set<const Value*>> was_read_ = std::make_shared<std::set<const Value*>>();
};

}  // namespace fission::bindings
