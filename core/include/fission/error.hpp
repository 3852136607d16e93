#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace fission {

/// The base of every exception that the library throws on purpose.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An option is out of range, or options contradict each other.
class InvalidArgument : public Error {
 public:
  /// The message is the field's name, then the problem: "fraction" "is 2, but must be below 1".
  InvalidArgument(std::string field, std::string problem);

  const std::string& field() const { return field_; }
  const std::string& problem() const { return problem_; }

 private:
  std::string field_;
  std::string problem_;
};

/// Where a bad value sits, so that a front end can name it in the user's own terms.
struct Place {
  std::string input{};                  ///< "response", "predictors", "sigma", "covariance", ...
  std::optional<std::size_t> row{};     ///< From 0. Messages count from 1.
  std::optional<std::size_t> column{};  ///< From 0. Messages count from 1.
};

/// The data cannot be analysed as asked.
class DataError : public Error {
 public:
  DataError(Place place, std::string problem);

  const Place& place() const { return place_; }
  const std::string& problem() const { return problem_; }

 private:
  Place place_;
  std::string problem_;
};

/// `Execution::should_stop` asked for the call to end.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

/// Something the reader of a result must know.
struct Warning {
  std::string code{};  ///< Stable, for programs: "rank-deficient", "nothing-selected", ...
  std::string message{};
  std::vector<std::size_t> rows{};  ///< The rows concerned, from 0.
};

}  // namespace fission
