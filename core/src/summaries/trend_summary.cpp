#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "summaries/summary_parts.hpp"

namespace fission {
namespace {

using detail::message;
using text::paragraph;
using text::rounded;

std::string show_place(const Labels& labels, double x) {
  if (labels.show_x) return labels.show_x(x);
  // FITS files often hold single precision, whose further digits are noise.
  std::array<char, 32> digits{};
  char* const end = digits.data() + digits.size();
  if (std::abs(x) < 1e4 && static_cast<float>(x) == x)
    return {digits.data(), std::to_chars(digits.data(), end, static_cast<float>(x)).ptr};
  return {digits.data(), std::to_chars(digits.data(), end, x, std::chars_format::general, 15).ptr};
}

std::string list_knots(const KnotModel& model, const Labels& labels) {
  constexpr std::size_t shown = 12;
  std::string text;
  for (std::size_t k = 0; k < std::min(shown, model.knots.size()); ++k)
    text += (k == 0 ? ": " : ", ") + show_place(labels, model.knots[k]);
  return model.knots.size() > shown ? text + ", ..." : text;
}

/// Up to 15 rows, evenly spread in the order of x.
std::vector<std::size_t> sample_rows(const std::vector<double>& x) {
  constexpr std::size_t shown = 15;
  std::vector<std::size_t> rows(x.size());
  std::iota(rows.begin(), rows.end(), 0);
  if (!std::ranges::is_sorted(x))
    std::ranges::stable_sort(rows, {}, [&](std::size_t i) { return x[i]; });
  if (rows.size() <= shown) return rows;
  for (std::size_t k = 0; k < shown; ++k) rows[k] = rows[k * (x.size() - 1) / (shown - 1)];
  rows.resize(shown);
  return rows;
}

std::string band_table(const Trend& result, const Labels& labels) {
  const Bands& bands = result.bands;
  const double tail = (1 - bands.level) / 2;
  const std::string x = labels.x.empty() ? "x" : labels.x;
  detail::Grid grid = {{x, "Estimate", "Std. Error", text::percent(tail), text::percent(1 - tail),
                        "Band low", "Band high"}};
  if (result.preview) grid = {{x, "Fit to f"}};
  for (const std::size_t i : sample_rows(result.x)) {
    const std::string place = show_place(labels, result.x[i]);
    if (result.preview) {
      grid.push_back({place, rounded(result.model.fit[i])});
      continue;
    }
    const int digits = detail::digits_for(bands.estimate[i], bands.std_error[i]);
    grid.push_back({place, rounded(bands.estimate[i], digits), rounded(bands.std_error[i]),
                    rounded(bands.conf_low(i), digits), rounded(bands.conf_high(i), digits),
                    rounded(bands.band_low(i), digits), rounded(bands.band_high(i), digits)});
  }
  std::string table = text::grid(grid);
  if (grid.size() <= result.x.size())
    table += detail::excerpt_line(grid.size() - 1, result.x.size(), labels);
  return table;
}

/// A slope or a change of the log of a rate reads best as a percentage.
std::string show_term(double value, double error, bool percentage) {
  if (!percentage || std::isnan(value)) return rounded(value, detail::digits_for(value, error));
  return detail::message(value > 0 ? "+" : "", rounded(100 * std::expm1(value), 3), "%");
}

struct TermTable {
  std::string title{};
  std::vector<std::string> heads{};  ///< Of the columns up to the estimate's.
  bool percentage = false;
  detail::Grid rows{};

  void add(std::vector<std::string> cells, const TrendTerm& term) {
    for (const double value : {term.estimate, term.conf_low, term.conf_high})
      cells.push_back(show_term(value, term.std_error, percentage));
    rows.push_back(std::move(cells));
  }

  std::string text(double level, std::size_t count) const {
    if (rows.empty()) return "";
    detail::Grid grid = {heads};
    for (const double tail : {(1 - level) / 2, (1 + level) / 2})
      grid[0].push_back(text::percent(tail));
    grid.insert(grid.end(), rows.begin(), rows.end());
    const std::string part =
        rows.size() < count ? message(" (the last ", rows.size(), " of ", count, ")") : "";
    return paragraph("", title + part) + text::grid(grid, heads.size() - 1) + '\n';
  }
};

constexpr std::size_t shown_terms = 12;

std::string slope_table(const Trend& result, const Labels& labels) {
  if (result.model.order != 1) return "";
  const Bands& bands = result.bands;
  const bool counts = traits(result.family).counts();
  const std::string unit = labels.show_x ? "day" : "unit of " + (labels.x.empty() ? "x" : labels.x);
  TermTable table{message(counts ? "Growth" : "Slope", " per ", unit, ", between the knots"),
                  {"From", "To", counts ? "Growth" : "Slope"},
                  counts};
  std::vector<double> ends = result.model.knots;
  ends.insert(ends.begin(), std::ranges::min(result.x));
  ends.push_back(std::ranges::max(result.x));
  for (std::size_t k = ends.size() - std::min(shown_terms, ends.size() - 1); k < ends.size(); ++k) {
    const auto row =
        static_cast<std::size_t>(std::ranges::find(result.x, ends[k]) - result.x.begin());
    table.add(
        {show_place(labels, ends[k - 1]), show_place(labels, ends[k])},
        {0, bands.slope[row], bands.slope_error[row], bands.slope_low(row), bands.slope_high(row)});
  }
  return table.text(bands.level, ends.size() - 1);
}

std::string terms_at(TermTable table, std::span<const TrendTerm> terms, std::size_t most,
                     const Trend& result, const Labels& labels) {
  for (const TrendTerm& term : terms.last(std::min(most, terms.size())))
    table.add({show_place(labels, term.x)}, term);
  return table.text(result.bands.level, terms.size());
}

std::string term_tables(const Trend& result, const Labels& labels) {
  const bool counts = traits(result.family).counts();
  const std::size_t order = result.model.order;
  std::string out = slope_table(result, labels);
  if (order < 2) {
    const TermTable changes =
        order == 0 ? TermTable{"Step after each knot", {"Knot", "Step"}, counts}
                   : TermTable{counts ? "Change at each knot, in the slope of the log"
                                      : "Change of slope at each knot",
                               {"Knot", "Change"}};
    out += terms_at(changes, result.bands.changes, shown_terms, result, labels);
  }
  const TermTable cycle{
      message("The cycle, ", counts ? "as a factor on" : "added to", " the trend"),
      {"First at", counts ? "Factor" : "Effect"}};
  return out + terms_at(cycle, result.bands.cycle, 2 * shown_terms, result, labels);
}

}  // namespace

std::string describe_series_law(const Trend& result) {
  std::string law = result.nuisance.noise == Noise::local
                        ? "gaussian, with sigma estimated along x from neighbouring points"
                        : describe_law(result.family, result.nuisance);
  if (result.correlation != 0) {
    law += message("; correlation ", rounded(result.correlation, 2), " between neighbours, ",
                   result.correlation_estimated ? "estimated" : "given");
  }
  if (result.period > 0) law += message("; a cycle of ", result.period, " steps");
  return law;
}

std::string describe_knots(const KnotModel& model) {
  constexpr std::array shapes = {"steps", "lines", "quadratics", "cubics"};
  constexpr std::array tunings = {"SURE", "cross-validation",
                                  "cross-validation's one-standard-error rule"};
  const std::string count = model.knots.empty() ? "none" : std::to_string(model.knots.size());
  const std::string order = message("order ", model.order, " (", shapes.at(model.order), ")");
  if (!model.lambda) return message(count, ", by the analyst, of ", order);
  return message(count, ", by the trend filter of ", order, " at lambda = ", rounded(*model.lambda),
                 model.tuning
                     ? message(", tuned by ", tunings.at(static_cast<std::size_t>(*model.tuning)))
                     : "",
                 model.certified ? "" : ", not certified");
}

std::string describe_band(const Bands& bands) {
  std::string method = bands.method == BandMethod::hunter ? "Hunter's bound" : "the tube formula";
  if (bands.df) method += message(" with ", std::round(*bands.df), " degrees of freedom");
  return message(rounded(bands.multiplier), " standard errors to each side, by ", method);
}

std::string summary(const Trend& result, const Labels& labels) {
  std::string out =
      detail::heading(result.preview ? "Preview of the trend" : "Trend", labels, result.x.size());
  out += paragraph("Law:       ", describe_series_law(result));
  out += detail::split_line(result.fraction);
  out += paragraph("Knots:     ", describe_knots(result.model) + list_knots(result.model, labels));
  if (result.preview)
    return out + '\n' + band_table(result, labels) + '\n' + paragraph("", result.bands.covers);
  out += paragraph("Band:      ", describe_band(result.bands));
  if (traits(result.family).counts() && result.exposure.common() != 1.0)
    out += paragraph("Scale:     ", "counts for each unit of exposure");
  out += '\n' + band_table(result, labels) + '\n' + term_tables(result, labels);
  return out + detail::promise(result.bands.covers, result.bands.guarantee, labels) +
         detail::seed_line(result.seed);
}

}  // namespace fission
