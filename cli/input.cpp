#include "cli/input.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "cli/folder_input.hpp"
#include "commands/series.hpp"
#include "commands/weights.hpp"
#include "io/error.hpp"
#include "io/labels.hpp"
#include "io/matrix_file.hpp"
#include "io/seed_marks_file.hpp"

namespace fission::cli {
namespace {

using io::contains;

void extend(std::vector<std::size_t>& to, const std::vector<std::size_t>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace

Input::Input(const io::Table& table, const InputOptions& options,
             std::vector<std::size_t> responses, io::PredictorChoice choice,
             std::span<const std::size_t> reserved, std::vector<Warning>& warnings)
    : table_(table),
      options_(options),
      responses_(std::move(responses)),
      choice_(std::move(choice)) {
  if (!options.offset.empty()) law_columns_["offset"] = table.find("offset", options.offset);
  for (const auto& [name, parameter] : options.known) {
    if (!parameter.column.empty())
      law_columns_[name] = table.find(name + "_column", parameter.column);
  }
  if (!options.ivar_column.empty())
    skip_unmeasured(law_columns_["sigma"] = table.find("ivar_column", options.ivar_column),
                    warnings);
  if (!options.cluster.empty()) law_columns_["cluster"] = table.find("cluster", options.cluster);
  if (!options.weights.empty())
    skip_unweighted(law_columns_["weights"] = table.find("weights", options.weights), warnings);
  std::vector<std::size_t> required = responses_;
  if (!options.x.empty()) {
    const std::size_t x = x_column_.emplace(table.find("x", options.x));
    if (contains(responses_, x))
      throw InvalidArgument("x", "is also the response. Use another column");
    required.push_back(x);
  }
  for (const auto& [name, column] : law_columns_) {
    if (contains(responses_, column)) {
      throw InvalidArgument("response", "is also named as a part of its law. Use another column");
    }
    if (name != "cluster") table.numbers(column);
    required.push_back(column);
  }
  if (options.series && choice_.may_drop_rows) skip_flagged(warnings);
  std::vector<std::size_t> taken(reserved.begin(), reserved.end());
  extend(taken, required);
  choose_predictors(taken);
  for (const std::size_t column : table.find_all("factors", options.factors)) {
    if (contains(choice_.columns, column)) continue;
    warnings.push_back(
        {"ignored-option",
         fmt::format("--factors has no effect on '{}', since it is not a predictor. Leave it out.",
                     table.columns()[column].name)});
  }
  design_ = make_design(table, choice_, required, warnings);
}

void Input::skip_flagged(std::vector<Warning>& warnings) {
  const auto view = [&](std::size_t column) {
    const auto numbers = table_.numbers(column);
    return commands::TableColumn{table_.columns()[column].name,
                                 MatrixView::column_major(numbers.data(), numbers.size(), 1)};
  };
  commands::RowQuality quality;
  std::map<std::string, std::size_t> places = law_columns_;
  if (places.contains("sigma") && options_.ivar_column.empty())
    quality.sigma = view(places["sigma"]);
  if (!options_.mask.empty()) {
    if (contains(responses_, places["mask"] = table_.find("mask", options_.mask)))
      throw InvalidArgument("mask", "is also the response. Use another column");
    quality.mask = view(places["mask"]);
  }
  std::vector<std::size_t>& skipped = choice_.skipped_rows;
  try {
    extend(skipped, commands::unmeasured_rows(quality, warnings));
  } catch (const DataError& error) {
    throw io::FileError("{}: {}", table_.locate({}, places[error.place().input]), error.problem());
  }
  std::ranges::sort(skipped);
  skipped.erase(std::unique(skipped.begin(), skipped.end()), skipped.end());
  std::vector<commands::TableColumn> unused;
  for (const std::size_t j : table_.all_columns()) {
    const io::Column& column = table_.columns()[j];
    if (!quality.mask && commands::is_flag_name(column.name) && column.word_count == 0 &&
        !contains(responses_, j) && x_column_ != j)
      unused.push_back(view(j));
  }
  commands::note_unused_flags(unused, skipped, warnings);
}

void Input::skip_unmeasured(std::size_t ivar, std::vector<Warning>& warnings) {
  const auto values = table_.numbers(ivar);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (values[row] <= 0) choice_.skipped_rows.push_back(row);
  }
  const std::size_t count = choice_.skipped_rows.size();
  if (count == values.size()) {
    throw io::FileError("{}: no value is above 0, so nothing was measured. Name another column",
                        table_.locate({}, ivar));
  }
  if (count == 0) return;
  warnings.push_back(
      {"no-precision", fmt::format("Dropped {} of {} rows, where {} is not above 0.", count,
                                   values.size(), table_.columns()[ivar].name)});
}

void Input::skip_unweighted(std::size_t weights, std::vector<Warning>& warnings) {
  extend(choice_.skipped_rows, commands::zero_weight_rows(table_.numbers(weights), warnings));
}

std::vector<std::size_t> Input::clusters() const {
  if (!law_columns_.contains("cluster")) return {};
  const auto labels = table_.categories({&law_columns_.at("cluster"), 1});
  std::unordered_map<std::string_view, std::size_t> codes;
  return commands::column_of(design_.rows, [&](std::size_t row) {
    return codes.try_emplace(labels[0][row], codes.size()).first->second;
  });
}

io::AxisColumn Input::axis(std::vector<Warning>& warnings) const {
  return {table_, x_column_, design_.rows, options_.reading.date_order, warnings};
}

std::vector<std::size_t> Input::law_columns() const {
  std::vector<std::size_t> columns;
  for (const auto& entry : law_columns_) columns.push_back(entry.second);
  return columns;
}

void Input::choose_predictors(std::span<const std::size_t> reserved) {
  const auto excluded = table_.find_all("exclude", options_.exclude);
  std::vector<std::size_t> named = term_columns(table_, "keep", options_.keep);
  for (const std::size_t column : named) {
    if (contains(excluded, column)) {
      throw InvalidArgument("keep", fmt::format("and --exclude both name '{}'. Choose one",
                                                table_.columns()[column].name));
    }
  }
  choose_terms(table_, "predictors", options_.predictors, choice_);
  choose_terms(table_, "keep", options_.keep, choice_);
  const std::vector<std::size_t> singles = choice_.columns;
  named = singles;
  for (const auto& interaction : choice_.interactions) extend(named, interaction);
  if (std::ranges::find_first_of(named, responses_) != named.end()) {
    throw InvalidArgument("response", "is also named as a predictor, and cannot explain itself");
  }
  const bool all = options_.predictors.empty() && !choice_.closed;
  choice_.columns.clear();
  for (const std::size_t j : table_.all_columns()) {
    const bool single =
        contains(singles, j) || (all && !contains(excluded, j) && !contains(reserved, j));
    if (single || contains(named, j)) choice_.columns.push_back(j);
    if (!single && contains(named, j)) choice_.only_in_interactions.push_back(j);
  }
  choice_.date_order = options_.reading.date_order;
  extend(choice_.named_by_user, named);
  extend(choice_.factors, table_.find_all("factors", options_.factors));
}

std::vector<double> Input::values(std::size_t column, std::string_view advice) const {
  const auto numbers = table_.numbers(column, advice);
  std::vector<double> kept;
  kept.reserve(design_.rows.size());
  for (const std::size_t row : design_.rows) kept.push_back(numbers[row]);
  return kept;
}

Matrix Input::response(ResponseKind kind, std::vector<std::string>& levels) const {
  Matrix result(design_.rows.size(), responses_.size());
  for (std::size_t k = 0; k < responses_.size(); ++k) {
    io::Coded coded;
    if (kind == ResponseKind::numbers)
      coded.codes =
          values(responses_[k], choice_.closed ? "" : ". For two labels, give --family binomial");
    if (kind == ResponseKind::binary)
      coded = code_binary(table_, responses_[k], design_.rows, options_.success, design_.sources);
    if (kind == ResponseKind::categories)
      coded = code_categories(table_, responses_[k], design_.rows);
    std::ranges::copy(coded.codes, result.column(k).begin());
    levels = coded.levels;
  }
  return result;
}

PerRow Input::known(const std::string& name) const {
  if (law_columns_.contains(name)) {
    const PerRow column = values(law_columns_.at(name));
    const bool inverse = name == "sigma" && !options_.ivar_column.empty();
    return inverse ? column.map([](double ivar) { return 1 / std::sqrt(ivar); }) : column;
  }
  const auto given = options_.known.contains(name) ? options_.known.at(name).value : std::nullopt;
  return given ? PerRow(*given) : PerRow();
}

Matrix Input::covariance(const std::string& path, std::vector<Warning>& warnings) const {
  if (path.empty()) return {};
  // The matrix is another file, which may come from another program.
  Matrix all = io::read_square_matrix(path, {.decimal = options_.reading.decimal}, warnings);
  if (responses_.size() > 1) return all;
  if (all.rows() != table_.rows()) {
    throw io::FileError(
        "{} has {} rows, but {} has {}. It needs one for each row of the table, incomplete ones "
        "too",
        path, all.rows(), table_.file(), table_.rows());
  }
  const auto& rows = design_.rows;
  Matrix kept(rows.size(), rows.size());
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) kept(i, j) = all(rows[i], rows[j]);
  }
  return kept;
}

ResponseLaw Input::law(Family family, std::vector<Warning>& warnings) const {
  return commands::make_law(
      family, [this](const std::string& name) { return known(name); },
      covariance(options_.covariance, warnings));
}

commands::Source Input::source(const std::vector<Warning>& notes,
                               const std::string& success) const {
  const bool folder = is_folder(options_.source);
  return {.labels = {.response = responses_.empty() ? "" : table_.columns()[responses_[0]].name,
                     .source = folder ? options_.source : table_.file(),
                     .success = success},
          .rows = design_.rows,
          .rows_dropped = table_.rows() - design_.rows.size(),
          .notes = notes,
          .seed_marks = folder ? commands::SeedMarks() : io::read_seed_marks(options_.source),
          .given = options_.given};
}

std::vector<std::size_t> Input::terms(const std::string& option,
                                      const std::vector<std::string>& lists) const {
  return find_terms(table_, design_, option, lists);
}

void Input::explain(const DataError& error) const {
  const Place& place = error.place();
  const bool between_rows = responses_.size() == 1;
  if (place.input == "covariance") {
    const auto number = [&](std::size_t index) {
      return (between_rows ? design_.rows[index] : index) + 1;
    };
    std::string where = options_.covariance;
    if (place.row) where += fmt::format(", row {}", number(*place.row));
    if (place.column) where += fmt::format(", column {}", number(*place.column));
    throw io::FileError("{}: {}", where, error.problem());
  }
  std::optional<std::size_t> row = place.row;
  std::optional<std::size_t> column;
  if (place.input == "response" || place.input == "p_values") {
    // Under a covariance, one column is a single observation whose components are the rows.
    if (between_rows && place.column) row = place.column;
    if (between_rows || place.column)
      column = responses_[between_rows ? 0 : place.column.value_or(0)];
  }
  if (law_columns_.contains(place.input)) column = law_columns_.at(place.input);
  if (place.input == "x") column = x_column_;
  if ((place.input == "predictors" || place.input == "covariates") && place.column)
    column = design_.sources[*place.column];
  if (row) row = design_.rows[*row];
  throw io::FileError("{}: {}", table_.locate(row, column), error.problem());
}

}  // namespace fission::cli
