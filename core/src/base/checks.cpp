#include "base/checks.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace fission::detail {
namespace {

std::string refusal(double value, const Domain& domain) {
  return message("is ", value, ", but must be ", domain.description);
}

}  // namespace

std::string number_text(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

const Domain finite{[](double v) { return std::isfinite(v); }, "a finite number"};
const Domain positive{[](double v) { return std::isfinite(v) && v > 0; }, "positive and finite"};
const Domain non_negative{[](double v) { return std::isfinite(v) && v >= 0; },
                          "finite and not negative"};
const Domain open_unit{[](double v) { return v > 0 && v < 1; }, "strictly between 0 and 1"};
const Domain closed_unit{[](double v) { return v >= 0 && v <= 1; }, "between 0 and 1"};
const Domain squarable{[](double v) { return std::abs(v) <= 1e145; },
                       "a finite number below 1e145 in size"};
const Domain whole_count{[](double v) { return v >= 0 && v <= 0x1p53 && v == std::floor(v); },
                         "a whole number from 0 to 2^53"};

void check_option(std::string_view field, double value, const Domain& domain) {
  if (!domain.contains(value)) throw InvalidArgument(std::string(field), refusal(value, domain));
}

void check_values(std::string_view input, std::span<const double> values, const Domain& domain) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!domain.contains(values[row])) {
      throw DataError({std::string(input), row}, "the value " + refusal(values[row], domain));
    }
  }
}

void check_parameter(std::string_view name, const PerRow& parameter, const Domain& domain) {
  if (parameter.empty()) throw InvalidArgument(std::string(name), "must be given");
  if (parameter.shared()) {
    check_option(name, parameter[0], domain);
  } else {
    check_values(name, parameter.values(), domain);
  }
}

void check_length(std::string_view name, const PerRow& parameter, std::size_t rows) {
  if (parameter.shared() || parameter.values().size() == rows) return;
  throw DataError({std::string(name)}, message("there are ", parameter.values().size(),
                                               " values for ", rows, " rows; give one for each"));
}

void check_response(MatrixView x, std::span<const double> y) {
  if (y.empty()) throw DataError({"response"}, "there are no rows");
  if (x.rows() != y.size()) {
    throw DataError({"predictors"},
                    message("there are ", x.rows(), " rows, but the response has ", y.size()));
  }
  check_values("response", y, finite);
}

void check_columns(std::string_view field, std::span<const std::size_t> columns, MatrixView x) {
  for (const std::size_t column : columns) {
    if (column >= x.columns()) {
      throw InvalidArgument(std::string(field), message("holds the index ", column,
                                                        ", but must stay below ", x.columns()));
    }
  }
}

void check_chosen_rows(std::span<const std::size_t> rows, std::size_t count) {
  std::vector<bool> seen(count);
  for (const std::size_t row : rows) {
    if (row >= count)
      throw InvalidArgument("rows", message("goes past the last of the ", count, " rows"));
    if (seen[row]) throw InvalidArgument("rows", message("holds a row twice: ", row + 1));
    seen[row] = true;
  }
}

ColumnNames::ColumnNames(const std::vector<std::string>& names, std::size_t columns)
    : names_(names) {
  if (!names.empty() && names.size() != columns) {
    throw InvalidArgument("names", message("has ", names.size(), " entries for ", columns,
                                           " columns; give one for each"));
  }
}

std::string ColumnNames::operator[](std::size_t column) const {
  return names_.empty() ? message("x", column + 1) : names_[column];
}

std::string ColumnNames::list(std::span<const std::size_t> columns) const {
  const std::size_t shown = std::min<std::size_t>(columns.size(), 8);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == columns.size() ? " and " : ", ";
    text += (*this)[columns[i]];
  }
  return shown < columns.size() ? message(text, " and ", columns.size() - shown, " more") : text;
}

}  // namespace fission::detail
