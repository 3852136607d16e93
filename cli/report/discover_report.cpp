#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/report/page.hpp"
#include "cli/report/reports.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

struct Variable {
  std::string name;
  std::span<const double> values;

  Scale scale() const { return linear_scale(name, quantile_of(values, 0), quantile_of(values, 1)); }
};

Plot map_of(const Discoveries& result, const Variable& across, const Variable& up, double height) {
  Plot plot(across.scale(), up.scale(), {.height = height});
  std::vector<bool> found(result.n);
  for (const std::size_t row : result.rows) found[row] = true;
  for (const bool discovery : {false, true}) {
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t i = 0; i < result.n; ++i) {
      if (found[i] != discovery) continue;
      x.push_back(across.values[i]);
      y.push_back(up.values[i]);
    }
    const char* shade = discovery ? colour::chosen : colour::data;
    plot.scatter(x, y, shade, discovery ? 1 : 0.55);
    plot.key(Plot::Key::dot, shade, discovery ? "discoveries" : "other hypotheses");
  }
  return plot;
}

void add_maps(Page& page, const Discoveries& result, const io::Design& covariates) {
  const std::string caption = "Discoveries: " + describe_discoveries(result) + ".";
  std::vector<Variable> sides;
  for (std::size_t j = 0; j < std::min<std::size_t>(covariates.names.size(), 4); ++j)
    sides.push_back({covariates.names[j], covariates.x.column(j)});
  if (sides.size() == 2)
    return page.figure("Discoveries", map_of(result, sides[0], sides[1], 700), caption);
  if (result.p_values.empty()) return;
  std::vector<double> rows;
  std::vector<double> surprise;
  for (std::size_t i = 0; i < result.n; ++i) {
    rows.push_back(static_cast<double>(covariates.rows[i] + 1));
    surprise.push_back(-std::log10(std::max(result.p_values[i], 1e-30)));
  }
  if (sides.empty()) sides.push_back({"row", rows});
  const Variable up{result.fraction ? "-log10 p, from the selection piece" : "-log10 p", surprise};
  for (const Variable& side : sides) {
    page.figure("Discoveries by " + side.name, map_of(result, side, up, 480),
                caption + (quantile_of(surprise, 1) > 29.99 ? " The scale ends at 30." : ""));
  }
}

Plot interval_plot(const Discoveries& result, const std::string& response) {
  std::vector<Effect> sorted = result.effects.rows;
  std::ranges::sort(sorted, {}, &Effect::estimate);
  std::vector<double> ranks;
  std::vector<double> estimates;
  std::vector<double> lows;
  std::vector<double> highs;
  for (const Effect& effect : sorted) {
    ranks.push_back(static_cast<double>(ranks.size() + 1));
    estimates.push_back(effect.estimate);
    lows.push_back(effect.conf_low);
    highs.push_back(effect.conf_high);
  }
  const auto null = result.hypotheses.null.common();
  Scale across = linear_scale("discoveries, by estimate", 0.5, ranks.back() + 0.5, 0.01);
  std::erase_if(across.ticks,
                [](const Tick& tick) { return tick.at < 1 || tick.at != std::floor(tick.at); });
  const std::vector<double> ends = {across.low, across.high};
  Plot plot(
      across,
      linear_scale("mean of " + response, std::min(quantile_of(lows, 0), null.value_or(lows[0])),
                   std::max(quantile_of(highs, 1), null.value_or(highs[0]))),
      {.height = 460});
  if (sorted.size() > 300) plot.area(ranks, lows, highs, colour::inner_band, 0.7);
  for (std::size_t k = 0; k < sorted.size() && sorted.size() <= 300; ++k)
    plot.segment({ranks[k], lows[k]}, {ranks[k], highs[k]}, colour::inner_band,
                 sorted.size() > 100 ? 2 : 4);
  plot.scatter(ranks, estimates, colour::estimate, 1);
  plot.key(Plot::Key::dot, colour::estimate, "estimate");
  plot.key(Plot::Key::area, colour::inner_band, "interval");
  if (const auto& mean = result.effects.mean) {
    plot.area(ends, std::vector(2, mean->conf_low), std::vector(2, mean->conf_high), colour::chosen,
              0.25);
    plot.line(ends, std::vector(2, mean->estimate), colour::chosen, 2);
    plot.key(Plot::Key::line, colour::chosen, "mean effect and its interval");
  }
  if (null) {
    plot.line(ends, std::vector(2, *null), colour::data, 1.5, true);
    plot.key(Plot::Key::dashes, colour::data, "null mean");
  }
  return plot;
}

}  // namespace

void write_discovery_report(const std::string& path, const Discoveries& result,
                            const io::Design& covariates, const Labels& labels,
                            std::span<const Warning> warnings) {
  Page page(
      fmt::format("{} of {}", result.preview ? "Preview of the tests" : "Tests", labels.response),
      fmt::format("{}, {} rows{}", labels.source, result.n,
                  result.family ? "; " + describe_law(*result.family, result.nuisance) : ""));
  add_maps(page, result, covariates);
  if (result.preview) {
    page.paragraph(result.covers);
  } else {
    page.promise(result.covers, result.guarantee, labels.caution);
  }
  if (result.level && !result.rows.empty()) {
    page.figure(text::percent(*result.level) + " intervals", interval_plot(result, labels.response),
                result.fraction
                    ? "From the inference piece. Their order here is not evidence: "
                      "choosing the highest again would bring the winner's curse back."
                    : "From the whole data, widened by Benjamini and Yekutieli's rule.");
  }
  page.write(path, warnings, summary(result, labels));
}

}  // namespace fission::cli
