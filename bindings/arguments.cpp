#include "bindings/arguments.hpp"

#include <cmath>

#include "fission/random.hpp"

namespace fission::bindings {
namespace {

template <class Kind>
const Kind& expect(std::string_view name, const Value& value, const char* wanted) {
  const Kind* found = value.as<Kind>();
  if (found == nullptr) throw WrongType(std::string(name), std::string("must be ") + wanted);
  return *found;
}

const double* doubles_of(std::string_view name, const Array& array) {
  const auto* data = std::get_if<const double*>(&array.data);
  if (data == nullptr) throw WrongType(std::string(name), "must hold real numbers");
  return *data;
}

template <class Number>
std::span<const Number> sparse_part(std::string_view name, const Record& sparse, const char* part) {
  const Value* value = sparse.find(part);
  const Array* array = value != nullptr ? value->as<Array>() : nullptr;
  const auto* data = array != nullptr ? std::get_if<const Number*>(&array->data) : nullptr;
  if (data == nullptr) throw WrongType(std::string(name), "must be a matrix of numbers");
  return {*data, array->size()};
}

/// From a record of `rows` and of compressed columns: `offsets`, `indices` and `values`.
MatrixView sparse_view(std::string_view name, const Record& sparse) {
  const auto offsets = sparse_part<std::int64_t>(name, sparse, "offsets");
  std::size_t rows = 0;
  if (const Value* given = sparse.find("rows")) Arguments::convert(name, *given, rows);
  return MatrixView::sparse_columns(rows, offsets,
                                    sparse_part<std::int32_t>(name, sparse, "indices"),
                                    sparse_part<double>(name, sparse, "values"));
}

}  // namespace

commands::Given Arguments::given() const {
  commands::Given given;
  for (const std::string& name : names()) {
    if (has(name)) given.names.insert(name);
  }
  return given;
}

void Arguments::read(const commands::Options& options) const {
  for (const commands::OptionGroup& group : options) {
    for (const commands::Option& option : group.options) {
      if (!option.is_bound() || !has(option.name)) continue;
      const bool text = at(option.name).as<std::string>() != nullptr;
      std::visit(
          [&]<class Target>(Target target) {
            if constexpr (!std::is_same_v<Target, std::monostate>) {
              if (!text || !option.parse) return read(option.name, *target);
            }
            option.parse(get<std::string>(option.name));
          },
          option.target);
    }
  }
}

void Arguments::refuse_unread() const {
  for (const std::string& name : names()) {
    if (has(name) && !was_read_->contains(record_->find(name)))
      throw WrongType(name, "is no argument of this call");
  }
}

const Value& Arguments::at(std::string_view name) const {
  const Value* value = record_->find(name);
  if (value == nullptr) throw InvalidArgument(std::string(name), "is missing");
  was_read_->insert(value);
  return *value;
}

void Arguments::convert(std::string_view name, const Value& value, bool& target) {
  target = expect<bool>(name, value, "true or false");
}

void Arguments::convert(std::string_view name, const Value& value, double& target) {
  const auto* whole = value.as<std::int64_t>();
  target =
      whole != nullptr ? static_cast<double>(*whole) : expect<double>(name, value, "one number");
}

void Arguments::convert(std::string_view name, const Value& value, unsigned long long& target) {
  double number = 0;
  convert(name, value, number);
  if (!(number >= 0 && number < static_cast<double>(seed_limit) && number == std::floor(number))) {
    throw InvalidArgument(
        std::string(name),
        message("is ", number, ", but must be a whole number from 0 to below 2^53"));
  }
  target = static_cast<unsigned long long>(number);
}

void Arguments::convert(std::string_view name, const Value& value, unsigned long& target) {
  unsigned long long number = 0;
  convert(name, value, number);
  target = static_cast<unsigned long>(number);
}

void Arguments::convert(std::string_view name, const Value& value, std::string& target) {
  target = expect<std::string>(name, value, "one string");
}

void Arguments::convert(std::string_view name, const Value& value,
                        std::vector<std::string>& target) {
  target.clear();
  if (const auto* text = value.as<std::string>()) return target.push_back(*text);
  if (const auto* list = value.as<List>()) {
    for (const Value& item : *list) target.push_back(expect<std::string>(name, item, "strings"));
    return;
  }
  target = expect<std::vector<std::string>>(name, value, "strings");
}

// R has no scalars, so a vector of one arrives as a number.
void Arguments::convert(std::string_view name, const Value& value,
                        std::span<const double>& target) {
  if (const auto* number = value.as<double>()) return void(target = {number, 1});
  const auto& array = expect<Array>(name, value, "a vector of numbers");
  if (array.columns) {
    throw InvalidArgument(std::string(name),
                          message("has ", array.rows, " rows and ", *array.columns,
                                  " columns, but must be a vector"));
  }
  target = {doubles_of(name, array), array.rows};
}

void Arguments::convert(std::string_view name, const Value& value, std::vector<double>& target) {
  if (value.as<std::int64_t>() != nullptr) return convert(name, value, (target = {0}).front());
  std::span<const double> values;
  convert(name, value, values);
  target.assign(values.begin(), values.end());
}

void Arguments::convert(std::string_view name, const Value& value, PerRow& target) {
  std::vector<double> values;
  convert(name, value, values);
  if (values.empty()) throw InvalidArgument(std::string(name), "is empty, but needs a value");
  target = value.as<Array>() == nullptr ? PerRow(values[0]) : PerRow(std::move(values));
}

void Arguments::convert(std::string_view name, const Value& value, MatrixView& target) {
  if (const auto* number = value.as<double>())
    return void(target = MatrixView::column_major(number, 1, 1));
  if (const auto* sparse = value.as<Record>()) return void(target = sparse_view(name, *sparse));
  const auto& array = expect<Array>(name, value, "a matrix of numbers");
  target = MatrixView::strided(doubles_of(name, array), array.rows, array.columns.value_or(1),
                               array.row_stride, array.column_stride);
}

void Arguments::convert(std::string_view name, const Value& value, Matrix& target) {
  MatrixView view;
  convert(name, value, view);
  target = Matrix(view);
}

void Arguments::convert(std::string_view name, const Value& value, Function& target) {
  target = expect<Function>(name, value, "a function");
}

void Arguments::convert(std::string_view name, const Value& value, Handle& target) {
  target = expect<Handle>(name, value, "an interactive test that this process made");
}

std::size_t Arguments::place(std::string_view name, double given, std::size_t count) const {
  const double from_zero = given - static_cast<double>(host_->base);
  if (!(from_zero >= 0 && from_zero < static_cast<double>(count) && given == std::floor(given))) {
    throw InvalidArgument(std::string(name),
                          message("has ", given, ", but must hold whole numbers from ", host_->base,
                                  " to ", static_cast<double>(count + host_->base) - 1));
  }
  return static_cast<std::size_t>(from_zero);
}

std::size_t Arguments::index(std::string_view name, std::size_t count) const {
  return has(name) ? place(name, get<double>(name), count) : 0;
}

std::vector<std::size_t> Arguments::indices(std::string_view name, std::size_t count) const {
  return column_of(get<std::vector<double>>(name, {}),
                   [&](double given) { return place(name, given, count); });
}

std::vector<std::size_t> Arguments::selected_from(Record question, std::size_t count) const {
  if (!host_->ask) throw InvalidArgument("select", "can be a function only in a job");
  return column_of(host_->ask(std::move(question)),
                   [&](double given) { return place("the selector's result", given, count); });
}

Value Arguments::as_indices(std::span<const std::size_t> places) const {
  return column_of(places,
                   [&](std::size_t at) { return static_cast<std::int64_t>(at + host_->base); });
}

Arguments Arguments::record(std::string_view name) const {
  static const Record none;
  const List* list = has(name) ? at(name).as<List>() : nullptr;
  // R cannot tell an empty record from an empty list.
  if (!has(name) || (list != nullptr && list->empty())) return {none, *host_};
  return {expect<Record>(name, at(name), "named values"), *host_};
}

std::vector<Arguments> Arguments::records(std::string_view name) const {
  return column_of(expect<List>(name, at(name), "a list"), [&](const Value& item) {
    return Arguments(expect<Record>(name, item, "a list of named values"), *host_);
  });
}

Execution Arguments::execution() const {
  Execution result = host_->execution;
  read("threads", result.threads);
  return result;
}

}  // namespace fission::bindings
