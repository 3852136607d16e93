#include "commands/series.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "commands/option_names.hpp"

namespace fission::commands {

void read_correlation(const std::string& text, TrendOptions& options) {
  options.estimate_correlation = text == "estimate";
  if (options.estimate_correlation) return;
  // libc++ has no from_chars for doubles.
  std::istringstream digits(text);
  digits.imbue(std::locale::classic());
  if (digits >> options.correlation && digits.eof()) return;
  throw InvalidArgument("correlation",
                        message("is '", text, "', but must be a number such as 0.3, or estimate"));
}

std::vector<std::size_t> unmeasured_rows(const RowQuality& quality, std::vector<Warning>& notes) {
  std::vector<std::size_t> dropped;
  const auto drop = [&](const TableColumn& column, const char* input, const char* code,
                        const char* cause, auto bad) {
    const std::size_t rows = column.values.rows();
    const std::size_t before = dropped.size();
    for (std::size_t row = 0; row < rows; ++row) {
      if (bad(column.values(row, 0)) &&
          !std::ranges::binary_search(std::span(dropped).first(before), row))
        dropped.push_back(row);
    }
    if (dropped.size() == before) return;
    if (dropped.size() == rows)
      throw DataError({input},
                      message("it ", cause, " in every row that is left. Name another column"));
    notes.push_back({code, message("Dropped ", dropped.size() - before, " of ", rows,
                                   " rows, where ", column.name, " ", cause, ".")});
  };
  if (quality.sigma) {
    drop(*quality.sigma, "sigma", "no-precision", "is 0 or infinite",
         [](double sigma) { return sigma == 0 || (sigma > 0 && std::isinf(sigma)); });
  }
  if (quality.mask)
    drop(*quality.mask, "mask", "masked", "is not 0", [](double flag) { return flag != 0; });
  std::ranges::sort(dropped);
  return dropped;
}

bool is_flag_name(const std::string& name) {
  const std::string lower = lower_case(name);
  const std::string last = lower.substr(lower.find_last_of("_. ") + 1);
  // SDSS's or_mask flags a pixel that was bad in any one exposure, which most good pixels were.
  return lower != "or_mask" && (last == "quality" || last == "mask" || last == "flag" ||
                                last == "flags" || last == "dq" || last == "qual");
}

void note_unused_flags(std::span<const TableColumn> columns, std::span<const std::size_t> dropped,
                       std::vector<Warning>& notes) {
  for (const TableColumn& column : columns) {
    if (!is_flag_name(column.name) || column.is_factor()) continue;
    std::size_t flagged = 0;
    std::size_t clear = 0;
    for (std::size_t row = 0; row < column.values.rows(); ++row) {
      const double flag = column.values(row, 0);
      if (!std::isnan(flag) && !std::ranges::binary_search(dropped, row))
        ++(flag == 0 ? clear : flagged);
    }
    if (flagged == 0 || clear == 0) continue;
    notes.push_back({"unused-flags", message("The column ", column.name, " flags ", flagged,
                                             flagged == 1 ? " row" : " rows",
                                             ", but is not used. To drop the flagged rows, give ",
                                             with_value("--mask", column.name), ".")});
    return;
  }
}

bool is_log_wavelength(const std::string& name, std::span<const double> x) {
  return lower_case(name) == "loglam" && std::ranges::min(x) > 0 && std::ranges::max(x) < 9;
}

double log_axis_floor(const Trend& result) {
  if (!traits(result.family).counts()) return 0;
  double least = INFINITY;
  for (std::size_t row = 0; row < result.y.size(); ++row) {
    if (result.y[row] > 0) least = std::min(least, result.y[row] / result.exposure[row]);
  }
  std::vector<double> fits = result.preview ? result.model.fit : result.bands.estimate;
  const auto low = fits.begin() + static_cast<std::ptrdiff_t>(fits.size() / 50);
  std::ranges::nth_element(fits, low);
  return std::ranges::max(fits) > 50 * std::max(least, *low) ? least / 2 : 0;
}

void add_series_fields(Record& fields, double correlation, bool estimated, std::size_t period) {
  if (correlation != 0 || estimated) {
    fields.add("correlation", correlation)
        .add("correlation_source", estimated ? "estimated" : "given");
  }
  if (period > 0) fields.add("period", period);
}

}  // namespace fission::commands
