#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"

namespace fission::detail {

/// The shortest text that reads back as the same number.
std::string number_text(double value);

/// Joins text and numbers into a message.
template <class... Parts>
std::string message(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::is_floating_point_v<Part>) {
      text += number_text(part);
    } else if constexpr (std::is_integral_v<Part>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

/// A set of allowed numbers, and the words that complete "must be ...".
struct Domain {
  bool (*contains)(double);
  std::string_view description;
};
extern const Domain finite;
extern const Domain positive;
extern const Domain non_negative;
extern const Domain open_unit;
extern const Domain closed_unit;
extern const Domain whole_count;
/// Small enough for sums of squares to stay finite.
extern const Domain squarable;

/// Throws `InvalidArgument` unless the option lies in the domain.
void check_option(std::string_view field, double value, const Domain& domain);
/// Throws `DataError` for the first value outside the domain.
void check_values(std::string_view input, std::span<const double> values, const Domain& domain);
/// One value is an option; a value for each row is data.
void check_parameter(std::string_view name, const PerRow& parameter, const Domain& domain);
void check_length(std::string_view name, const PerRow& parameter, std::size_t rows);
/// The response is not empty, is finite, and has a value for each row of x.
void check_response(MatrixView x, std::span<const double> y);
void check_columns(std::string_view field, std::span<const std::size_t> columns, MatrixView x);
/// Each is below `count`, and none is repeated.
void check_chosen_rows(std::span<const std::size_t> rows, std::size_t count);

/// The names as given, or x1, x2, ...
class ColumnNames {
 public:
  ColumnNames(const std::vector<std::string>& names, std::size_t columns);
  std::string operator[](std::size_t column) const;
  /// "a, b and c", cut short when long.
  std::string list(std::span<const std::size_t> columns) const;

 private:
  std::span<const std::string> names_;
};

}  // namespace fission::detail
