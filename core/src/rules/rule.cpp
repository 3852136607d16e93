#include <algorithm>
#include <cmath>
#include <map>
#include <type_traits>
#include <utility>

#include "rules/rule_makers.hpp"

namespace fission {
namespace {

using detail::message;

/// The number of rows that the known parameters describe, if any differs by row.
std::optional<std::size_t> described_rows(const RuleParameters& parameters) {
  std::optional<std::size_t> rows;
  detail::for_each_per_row(parameters, [&](std::string_view name, const PerRow& value) {
    if (!rows) rows = value.values().size();
    detail::check_length(name, value, *rows);
  });
  return rows;
}

void check_arguments(const detail::RuleParts& parts, detail::Values theta, std::size_t row) {
  check_unknown(parts, "theta", theta);
  if (const auto rows = described_rows(parts.parameters); rows && row >= *rows) {
    throw InvalidArgument("row", message("is ", row, ", but must be below ", *rows));
  }
}

}  // namespace

void detail::for_each_per_row(const RuleParameters& parameters,
                              const std::function<void(std::string_view, const PerRow&)>& visit) {
  visit_fields(parameters,
               [&]<class Value>([[maybe_unused]] std::string_view name, const Value& value) {
                 if constexpr (std::is_same_v<Value, PerRow>) {
                   if (!value.empty() && !value.shared()) visit(name, value);
                 }
               });
}

Rule::Rule(std::string_view name, const RuleParameters& parameters)
    : Rule(std::make_shared<const detail::RuleParts>(detail::make_rule(name, parameters))) {}

Rule::Rule(std::shared_ptr<const detail::RuleParts> parts) : parts_(std::move(parts)) {}

const std::string& Rule::name() const { return parts_->name; }
const RuleParameters& Rule::parameters() const { return parts_->parameters; }
const std::string& Rule::unknown() const { return parts_->unknown; }
std::size_t Rule::unknown_size() const { return parts_->unknown_size; }
std::size_t Rule::dimension() const { return parts_->dimension; }
std::size_t Rule::pieces() const { return parts_->widths.size(); }
std::size_t Rule::selection_pieces() const { return parts_->selection_pieces; }
bool Rule::independent() const { return parts_->independent; }

std::size_t Rule::width(std::size_t piece) const {
  if (piece >= pieces()) {
    throw InvalidArgument("piece", message("is ", piece, ", but must be below ", pieces()));
  }
  return parts_->widths[piece];
}

Distribution Rule::law(std::size_t piece, std::span<const double> theta, std::span<const double> f,
                       std::size_t row) const {
  width(piece);
  check_arguments(*parts_, theta, row);
  if (piece > 0 && !independent()) {
    if (f.size() != width(0)) {
      throw InvalidArgument("f", message("must have ", width(0), " values, since g depends on it"));
    }
    if (!std::isfinite(parts_->law(0, theta, {}, row).log_density(f))) {
      throw InvalidArgument("f", "is not a value that the selection piece can take");
    }
  }
  return parts_->law(piece, theta, f, row);
}

Matrix Rule::information_share(std::span<const double> theta, std::size_t row) const {
  check_arguments(*parts_, theta, row);
  if (const auto fixed = parts_->fixed_fraction) {
    const std::size_t size = unknown_size() - (parts_->unknown_on_simplex ? 1 : 0);
    Matrix share(size, size);
    for (std::size_t j = 0; j < size; ++j) share(j, j) = *fixed;
    return share;
  }
  if (!parts_->share) throw InvalidArgument("rule", name() + " has no formula for its information");
  return parts_->share(theta, row);
}

double Rule::fraction(std::span<const double> theta, std::size_t row) const {
  return detail::mean_of_diagonal(information_share(theta, row));
}

std::optional<double> Rule::nominal_fraction() const {
  const std::vector<double> guess =
      parameters().guess.empty() ? parts_->any_unknown : parameters().guess;
  if (!parts_->fixed_fraction && guess.empty()) return {};
  double average = parts_->fixed_fraction.value_or(0);
  const std::size_t rows = parts_->fixed_fraction ? 0 : described_rows(parameters()).value_or(1);
  std::map<std::vector<double>, double> known;  // Rows mostly repeat their parameters.
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<double> key;
    detail::for_each_per_row(parameters(), [&](std::string_view /*name*/, const PerRow& value) {
      key.push_back(value[row]);
    });
    if (!known.contains(key)) known[key] = fraction(guess, row);
    average += (known[key] - average) / static_cast<double>(row + 1);
  }
  // The way through the knob and back leaves rounding in the last digits.
  return std::abs(average * 1e6 - std::round(average * 1e6)) < 1e-8 && average > 1e-6
             ? std::round(average * 1e6) / 1e6
             : average;
}

}  // namespace fission
