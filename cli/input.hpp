#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "fission/split.hpp"
#include "io/predictors.hpp"
#include "io/table.hpp"

namespace fission::cli {

OptionGroup reading_group(io::ReadOptions& options);

/// The flags that say which columns play which part, and what is known of the response's law.
struct InputOptions {
  std::string source{};
  std::string response{};
  std::vector<std::string> predictors{};
  std::vector<std::string> exclude{};
  std::vector<std::string> factors{};
  std::vector<std::string> keep{};
  std::string offset{};
  Family family = Family::gaussian;
  std::optional<double> sigma{};
  std::string sigma_column{};
  std::string covariance{};
  io::ReadOptions reading{};

  OptionGroup columns_group();
  OptionGroup law_group();
  void validate() const;
};

/// A table turned into the library's arguments.
class Input {
 public:
  Input(const InputOptions& options, std::vector<Warning>& warnings);

  const io::Table& table() const { return table_; }
  const io::Design& design() const { return design_; }
  const std::string& response_name() const { return table_.columns()[response_].name; }
  /// A column's numbers in the rows that were kept.
  std::vector<double> values(std::size_t column) const;
  std::vector<double> response() const { return values(response_); }
  Gaussian gaussian(std::vector<Warning>& warnings) const;
  /// The design's terms that come from the columns named in these lists.
  std::vector<std::size_t> terms(const std::string& option,
                                 std::span<const std::string> lists) const;

  /// Rethrows the library's error in terms of the user's file.
  [[noreturn]] void explain(const DataError& error) const;

 private:
  std::optional<std::size_t> find(const std::string& option, const std::string& name) const;
  io::PredictorChoice choose_predictors(std::span<const std::size_t> taken) const;

  const InputOptions& options_;
  io::Table table_;
  std::size_t response_;
  std::optional<std::size_t> sigma_;
  std::optional<std::size_t> offset_;
  io::Design design_;
};

}  // namespace fission::cli
