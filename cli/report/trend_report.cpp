#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "cli/report/page.hpp"
#include "cli/report/reports.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

class TrendFigure {
 public:
  explicit TrendFigure(const Trend& result) : result_(result), rows_(result.x.size()) {
    std::iota(rows_.begin(), rows_.end(), 0);
    if (!std::ranges::is_sorted(result.x))
      std::ranges::sort(rows_, {}, [&](std::size_t i) { return result.x[i]; });
    x_ = along([&](std::size_t i) { return result.x[i]; });
    fit_ = along([&](std::size_t i) {
      return result.preview ? result.model.fit[i] : result.bands.estimate[i];
    });
  }

  void add_to(Page& page, const io::AxisColumn& axis, const std::string& response) const {
    Plot plot(axis.origin() ? time_scale(axis.name(), x_.front(), x_.back(), axis.origin()->day)
                            : linear_scale(axis.name(), x_.front(), x_.back(), 0.01),
              y_scale(response), {});
    // Dots go over the bands, and a dense cloud under them.
    const bool cloud = x_.size() > Plot::most_dots;
    if (!cloud) draw_bands(plot);
    const std::size_t hidden = plot.scatter(result_.x, result_.y, colour::data);
    if (cloud) draw_bands(plot);
    plot.key(Plot::Key::dot, colour::data, result_.preview ? "selection piece" : "data");
    plot.key(Plot::Key::line, colour::estimate, result_.preview ? "fit" : "estimate");
    if (!result_.preview) {
      const std::string level = text::percent(result_.bands.level);
      plot.key(Plot::Key::area, colour::inner_band, level + " pointwise");
      plot.key(Plot::Key::area, colour::outer_band, level + " uniform band");
    }
    for (const Run& run : runs())
      plot.line(run.of(x_), run.of(fit_), colour::estimate,
                result_.model.knots.size() > 60 ? 1.3 : 2.2);
    plot.rug(result_.model.knots, colour::chosen);
    plot.key(Plot::Key::tick, colour::chosen, "knots");
    std::string caption = "Knots: " + describe_knots(result_.model) + ".";
    if (!result_.preview) caption += " Uniform band: " + describe_band(result_.bands) + ".";
    if (hidden > 0) caption += fmt::format(" Points outside the frame: {}.", hidden);
    page.figure(result_.preview ? "Fit to the selection piece" : "Estimate and bands", plot,
                caption);
  }

 private:
  struct Run {
    std::size_t begin;
    std::size_t end;

    std::span<const double> of(const std::vector<double>& values) const {
      return std::span(values).subspan(begin, end - begin);
    }
  };

  /// The bands say nothing inside a wide gap, so nothing is drawn across one.
  std::vector<Run> runs() const {
    const double range = x_.back() - x_.front();
    double points = 1;
    for (std::size_t i = 1; i < x_.size(); ++i) points += x_[i] > x_[i - 1] ? 1 : 0;
    const double gap = range * std::max(0.015, 15 / points);
    std::vector<Run> found = {{0, x_.size()}};
    for (std::size_t i = 1; i < x_.size(); ++i) {
      if (x_[i] - x_[i - 1] <= gap) continue;
      found.back().end = i;
      found.push_back({i, x_.size()});
    }
    return found;
  }

  void draw_bands(Plot& plot) const {
    if (result_.preview) return;
    const auto fill = [&](const std::vector<double>& low, const std::vector<double>& high,
                          const char* shade) {
      for (const Run& run : runs()) plot.area(run.of(x_), run.of(low), run.of(high), shade, 0.85);
    };
    fill(edge(&Bands::band_low), edge(&Bands::band_high), colour::outer_band);
    fill(edge(&Bands::conf_low), edge(&Bands::conf_high), colour::inner_band);
  }

  template <class Value>
  std::vector<double> along(Value value) const {
    std::vector<double> values(rows_.size());
    std::ranges::transform(rows_, values.begin(), value);
    return values;
  }

  std::vector<double> edge(double (Bands::*limit)(std::size_t) const) const {
    return along([&](std::size_t i) { return (result_.bands.*limit)(i); });
  }

  /// A few wild points, such as the ends of a spectrum, must not flatten the rest.
  Scale y_scale(const std::string& title) const {
    double low = quantile_of(result_.y, 0.005);
    double high = quantile_of(result_.y, 0.995);
    if (!result_.preview) {
      const double tail = x_.size() > 500 ? 0.01 : 0;
      low = std::min(low, quantile_of(edge(&Bands::band_low), tail));
      high = std::max(high, quantile_of(edge(&Bands::band_high), 1 - tail));
    }
    const double spare = (high - low) / 6;
    const double lowest = std::min(low, quantile_of(result_.y, 0));
    const double highest = std::max(high, quantile_of(result_.y, 1));
    return linear_scale(title, std::max(lowest, std::min(low - spare, quantile_of(fit_, 0))),
                        std::min(highest, std::max(high + spare, quantile_of(fit_, 1))));
  }

  const Trend& result_;
  std::vector<std::size_t> rows_;
  std::vector<double> x_;
  std::vector<double> fit_;
};

}  // namespace

void write_trend_report(const std::string& path, const Trend& result, const io::AxisColumn& axis,
                        const Labels& labels, std::span<const Warning> warnings) {
  Page page(
      fmt::format("{} of {}", result.preview ? "Preview of the trend" : "Trend", labels.response),
      fmt::format("{}, {} rows; {}", labels.source, result.x.size(),
                  describe_law(Family::gaussian, result.nuisance)));
  TrendFigure(result).add_to(page, axis, labels.response);
  if (result.preview) {
    page.paragraph(result.bands.covers);
  } else {
    page.promise(result.bands.covers, result.bands.guarantee, labels.caution);
  }
  const KnotModel& model = result.model;
  if (model.path.size() > 1) {
    std::vector<TuningPoint> points;
    for (const TuningStep& step : model.path)
      points.push_back({step.lambda, step.criterion, step.std_error});
    page.figure(
        "Tuning",
        tuning_plot(points, model.tuning == Tuning::sure ? "SURE" : "held-out error",
                    model.lambda.value_or(0), fmt::format("chosen: {} knots", model.knots.size())),
        "On the selection piece alone, for each point, in units of its noise variance.");
  }
  page.write(path, warnings, summary(result, labels));
}

}  // namespace fission::cli
