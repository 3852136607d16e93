#include "cli/input.hpp"

#include <algorithm>

#include "io/error.hpp"
#include "io/matrix_file.hpp"

namespace fission::cli {
namespace {

bool contains(std::span<const std::size_t> columns, std::size_t column) {
  return std::ranges::find(columns, column) != columns.end();
}

}  // namespace

OptionGroup reading_group(io::ReadOptions& options) {
  const auto add_missing = [&options](const std::string& list) {
    for (io::RecordReader records(list, ','); records.next();) {
      options.missing.insert(options.missing.end(), records.fields().begin(),
                             records.fields().end());
    }
  };
  return {"Reading the file (detected unless given)",
          {choice<std::optional<char>, char>(
               "--delimiter", options.delimiter,
               {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"space", ' '}, {"pipe", '|'}},
               "What separates the fields"),
           choice<std::optional<char>, char>("--decimal", options.decimal,
                                             {{"point", '.'}, {"comma", ','}}, "The decimal mark"),
           value("--encoding", "NAME", options.encoding, "For example windows-1250"),
           {"--missing", "A,B", "More spellings of a missing value, such as -999", add_missing,
            Option::Kind::repeated}}};
}

OptionGroup InputOptions::columns_group() {
  return {"Columns",
          {value("source", "SOURCE", source, "A table, or - for standard input"),
           value("--response", "COL", response, "The column to explain"),
           list("--predictors", predictors, "The candidates. Default: every other column"),
           list("--exclude", exclude, "Columns that are not candidates"),
           list("--factors", factors, "Columns of numbers that are categories"),
           value("--offset", "COL", offset, "A known part of the linear predictor")}};
}

OptionGroup InputOptions::law_group() {
  return {"The response's law",
          {choice("--family", family, {{"gaussian", Family::gaussian}}, "Default: gaussian"),
           value("--sigma", "S", sigma, "The noise's standard deviation. Default: estimated"),
           value("--sigma-column", "COL", sigma_column, "A standard deviation for each row"),
           value("--covariance", "FILE", covariance, "The noise's covariance between rows")}};
}

void InputOptions::validate() const {
  if (source.empty()) throw InvalidArgument("SOURCE", "is missing. Name a table");
  if (!predictors.empty() && !exclude.empty()) {
    throw InvalidArgument("predictors", "and --exclude are both given. Give one of them");
  }
  if ((sigma ? 1 : 0) + (sigma_column.empty() ? 0 : 1) + (covariance.empty() ? 0 : 1) > 1) {
    throw InvalidArgument("sigma",
                          "excludes --sigma-column and --covariance. Give one of the three");
  }
  if (sigma) Covariance::independent(*sigma);
  if (response.empty()) throw InvalidArgument("response", "is missing. Name the column to explain");
}

Input::Input(const InputOptions& options, std::vector<Warning>& warnings)
    : options_(options),
      table_(io::Table::read(options.source, options.reading, warnings)),
      response_(table_.find("response", options.response)),
      sigma_(find("sigma-column", options.sigma_column)),
      offset_(find("offset", options.offset)) {
  std::vector<std::size_t> required = {response_};
  for (const auto& column : {sigma_, offset_}) {
    if (!column) continue;
    if (*column == response_) {
      throw InvalidArgument("response", "is also named as a part of its law. Use another column");
    }
    required.push_back(*column);
  }
  for (const std::size_t column : required) table_.numbers(column);
  design_ = make_design(table_, choose_predictors(required), required, warnings);
}

std::optional<std::size_t> Input::find(const std::string& option, const std::string& name) const {
  if (name.empty()) return {};
  return table_.find(option, name);
}

io::PredictorChoice Input::choose_predictors(std::span<const std::size_t> taken) const {
  const auto listed = table_.find_all("predictors", options_.predictors);
  const auto excluded = table_.find_all("exclude", options_.exclude);
  io::PredictorChoice choice{.insisted = table_.find_all("keep", options_.keep),
                             .factors = table_.find_all("factors", options_.factors)};
  for (const std::size_t column : choice.insisted) {
    if (contains(excluded, column)) {
      throw InvalidArgument("keep", fmt::format("and --exclude both name '{}'. Choose one",
                                                table_.columns()[column].name));
    }
  }
  choice.insisted.insert(choice.insisted.end(), listed.begin(), listed.end());
  if (contains(choice.insisted, response_)) {
    throw InvalidArgument("response", "is also named as a predictor, and cannot explain itself");
  }
  for (std::size_t j = 0; j < table_.columns().size(); ++j) {
    const bool by_default = listed.empty() && !contains(excluded, j) && !contains(taken, j);
    if (by_default || contains(choice.insisted, j)) choice.columns.push_back(j);
  }
  return choice;
}

std::vector<double> Input::values(std::size_t column) const {
  const auto numbers = table_.numbers(column);
  std::vector<double> kept;
  kept.reserve(design_.rows.size());
  for (const std::size_t row : design_.rows) kept.push_back(numbers[row]);
  return kept;
}

Gaussian Input::gaussian(std::vector<Warning>& warnings) const {
  Gaussian law;
  if (options_.sigma) law.sigma = *options_.sigma;
  if (sigma_) law.sigma = values(*sigma_);
  if (offset_) law.offset = values(*offset_);
  if (options_.covariance.empty()) return law;
  // The matrix is another file, which may come from another program.
  const Matrix all =
      io::read_square_matrix(options_.covariance, {.decimal = options_.reading.decimal}, warnings);
  if (all.rows() != table_.rows()) {
    throw io::FileError(
        "{} has {} rows, but {} has {}. It needs one for each row of the table, "
        "incomplete ones too",
        options_.covariance, all.rows(), table_.file(), table_.rows());
  }
  const auto& rows = design_.rows;
  law.covariance = Matrix(rows.size(), rows.size());
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) law.covariance(i, j) = all(rows[i], rows[j]);
  }
  return law;
}

std::vector<std::size_t> Input::terms(const std::string& option,
                                      std::span<const std::string> lists) const {
  const auto columns = table_.find_all(option, lists);
  std::vector<std::size_t> found;
  for (std::size_t term = 0; term < design_.sources.size(); ++term) {
    if (contains(columns, design_.sources[term])) found.push_back(term);
  }
  return found;
}

void Input::explain(const DataError& error) const {
  const Place& place = error.place();
  std::optional<std::size_t> row;
  if (place.row) row = design_.rows[*place.row];
  if (place.input == "covariance") {
    std::string where = options_.covariance;
    if (row) where += fmt::format(", row {}", *row + 1);
    if (place.column) where += fmt::format(", column {}", design_.rows[*place.column] + 1);
    throw io::FileError("{}: {}", where, error.problem());
  }
  std::optional<std::size_t> column;
  if (place.input == "response") column = response_;
  if (place.input == "sigma") column = sigma_;
  if (place.input == "offset") column = offset_;
  if (place.input == "predictors" && place.column) column = design_.sources[*place.column];
  throw io::FileError("{}: {}", table_.locate(row, column), error.problem());
}

}  // namespace fission::cli
