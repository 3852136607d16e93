#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "analyses/summary_parts.hpp"
#include "fission/text.hpp"
#include "numeric/checks.hpp"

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

}  // namespace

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
  if (bands.df) method += message(" with ", *bands.df, " degrees of freedom");
  return message(rounded(bands.multiplier), " standard errors to each side, by ", method);
}

std::string summary(const Trend& result, const Labels& labels) {
  std::string out =
      detail::heading(result.preview ? "Preview of the trend" : "Trend", labels, result.x.size());
  out += paragraph("Law:       ", describe_law(Family::gaussian, result.nuisance));
  out += detail::split_line(result.fraction);
  out += paragraph("Knots:     ", describe_knots(result.model) + list_knots(result.model, labels));
  if (result.preview)
    return out + '\n' + band_table(result, labels) + '\n' + paragraph("", result.bands.covers);
  out += paragraph("Band:      ", describe_band(result.bands));
  out += '\n' + band_table(result, labels) + '\n';
  return out + detail::promise(result.bands.covers, result.bands.guarantee, labels) +
         detail::seed_line(result.seed);
}

}  // namespace fission
