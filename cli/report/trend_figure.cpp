#include "cli/report/trend_figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "commands/series.hpp"
#include "fission/summary.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

using Curve = std::vector<double>;

std::string with_unit(const std::string& name, const std::string& unit) {
  return unit.empty() ? name : fmt::format("{} ({})", name, unit);
}

class TrendFigure {
 public:
  TrendFigure(const Trend& result, const io::AxisColumn& axis, const Measure& x,
              const Measure& response)
      : result_(result),
        bands_(result.bands),
        axis_(axis),
        counts_(traits(result.family).counts()),
        spectrum_(commands::is_log_wavelength(x.name, result.x)),
        across_(spectrum_ ? Measure{"wavelength", "\u00c5"} : x),
        up_(response),
        floor_(commands::log_axis_floor(result)),
        rows_(result.x.size()) {
    std::iota(rows_.begin(), rows_.end(), 0);
    if (!std::ranges::is_sorted(result.x))
      std::ranges::sort(rows_, {}, [&](std::size_t i) { return result.x[i]; });
    x_ = along([&](std::size_t i) { return place(result.x[i]); });
    y_ = heights([&](std::size_t i) { return datum(i); });
    fit_ = heights([&](std::size_t i) { return fit(i); });
    if (counts_ && !result.exposure.shared()) up_.name += " per unit of exposure";
  }

  void add_to(Page& page) {
    const bool lower = !result_.preview && (result_.model.order > 0 || !bands_.changes.empty());
    const Scale top = level_scale();
    const Scale bottom = lower ? change_scale() : Scale();
    const double left = std::max(Plot::room_for(top), Plot::room_for(bottom));
    const Plot levels = level_panel(
        top, {.height = lower ? 500.0 : 560.0, .left = left, .bottom = lower ? 40.0 : 66.0},
        !lower);
    const std::string title = result_.preview ? "Fit to the selection piece" : "Estimate and bands";
    if (!lower) return page.figure(title, levels, caption_);
    const Plot changes = change_panel(bottom, {.height = 290, .left = left, .top = 10});
    page.figure(title, Plot::sheet(title, Plot({}, {}, {.height = 0}), {{levels}, {changes}}),
                caption_);
  }

 private:
  struct Run {
    std::size_t begin;
    std::size_t end;

    std::span<const double> of(const Curve& values) const {
      return std::span(values).subspan(begin, end - begin);
    }
  };

  double place(double x) const { return spectrum_ ? std::pow(10, x) : x; }
  double datum(std::size_t row) const { return result_.y[row] / result_.exposure[row]; }
  double fit(std::size_t row) const {
    return result_.preview ? result_.model.fit[row] : bands_.estimate[row];
  }
  double height(double value) const {
    return floor_ > 0 ? std::log10(std::clamp(value, floor_, 1e300)) : value;
  }

  template <class Value>
  Curve along(Value value) const {
    Curve values(rows_.size());
    std::ranges::transform(rows_, values.begin(), value);
    return values;
  }
  template <class Value>
  Curve heights(Value value) const {
    return along([&](std::size_t i) { return height(value(i)); });
  }
  Curve edge(double (Bands::*limit)(std::size_t) const) const {
    return heights([&](std::size_t i) { return (bands_.*limit)(i); });
  }

  /// Nothing is drawn across a wide gap, of which the bands say nothing, or where a curve is
  /// absent.
  std::vector<Run> runs(const Curve& curve) const {
    const double range = x_.back() - x_.front();
    double points = 1;
    for (std::size_t i = 1; i < x_.size(); ++i) points += x_[i] > x_[i - 1] ? 1 : 0;
    const double gap = range * std::max(0.015, 15 / points);
    std::vector<Run> found;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (std::isnan(curve[i])) continue;
      if (found.empty() || found.back().end < i || x_[i] - x_[i - 1] > gap) found.push_back({i, i});
      ++found.back().end;
    }
    return found;
  }

  void shade(Plot& plot, const Curve& low, const Curve& high, const char* colour) const {
    for (const Run& run : runs(low)) plot.area(run.of(x_), run.of(low), run.of(high), colour, 0.85);
  }
  void trace(Plot& plot, const Curve& curve, const char* colour, double width) const {
    for (const Run& run : runs(curve)) plot.line(run.of(x_), run.of(curve), colour, width);
  }
  double line_width() const { return result_.model.knots.size() > 60 ? 1.3 : 2.2; }

  Scale x_scale(bool titled) const {
    const std::string title = titled ? with_unit(across_.name, across_.unit) : "";
    return axis_.origin() ? time_scale(title, x_.front(), x_.back(), axis_.origin()->day)
                          : linear_scale(title, x_.front(), x_.back(), 0.01);
  }

  /// A few wild points, such as the ends of a spectrum, must not flatten the rest.
  Scale level_scale() const {
    double low = quantile_of(y_, 0.005);
    double high = quantile_of(y_, 0.995);
    if (!result_.preview) {
      const double tail = x_.size() > 500 || counts_ ? 0.01 : 0;
      low = std::min(low, quantile_of(edge(&Bands::band_low), tail));
      high = std::max(high, quantile_of(edge(&Bands::band_high), 1 - tail));
    }
    const double spare = (high - low) / 6;
    const double lowest = std::min(low, quantile_of(y_, 0));
    const double highest = std::max(high, quantile_of(y_, 1));
    low = std::max(lowest, std::min(low - spare, quantile_of(fit_, 0)));
    high = std::min(highest, std::max(high + spare, quantile_of(fit_, 1)));
    const std::string title = with_unit(up_.name, up_.unit);
    return floor_ > 0 ? log_scale(title, low, high) : linear_scale(title, low, high);
  }

  void draw_bands(Plot& plot) const {
    if (result_.preview) return;
    shade(plot, edge(&Bands::band_low), edge(&Bands::band_high), colour::outer_band);
    shade(plot, edge(&Bands::conf_low), edge(&Bands::conf_high), colour::inner_band);
  }

  Plot level_panel(const Scale& scale, const Plot::Frame& frame, bool titled) {
    Plot plot(x_scale(titled), scale, frame);
    // Dots go over the bands, and a dense cloud under them.
    const bool cloud = x_.size() > Plot::most_dots;
    if (!cloud) draw_bands(plot);
    const std::size_t hidden = plot.scatter(x_, y_, colour::data);
    if (cloud) draw_bands(plot);
    plot.key(Plot::Key::dot, colour::data, result_.preview ? "selection piece" : "data");
    plot.key(Plot::Key::line, colour::estimate, result_.preview ? "fit" : "estimate");
    if (!result_.preview) {
      const std::string level = text::percent(bands_.level);
      plot.key(Plot::Key::area, colour::inner_band, level + " pointwise");
      plot.key(Plot::Key::area, colour::outer_band, level + " uniform band");
    }
    if (!bands_.cycle.empty() && x_.size() <= 60 * bands_.cycle.size()) {
      trace(plot, heights([&](std::size_t i) { return bands_.fitted[i] / result_.exposure[i]; }),
            colour::rival, 0.8);
      plot.key(Plot::Key::line, colour::rival, "with the cycle");
    }
    trace(plot, fit_, colour::estimate, line_width());
    Curve knots = result_.model.knots;
    for (double& knot : knots) knot = place(knot);
    plot.rug(knots, colour::chosen);
    plot.key(Plot::Key::tick, colour::chosen, "knots");
    mark_spikes(plot, scale);
    caption_ = "Knots: " + describe_knots(result_.model) + ".";
    if (!result_.preview) caption_ += " Uniform band: " + describe_band(bands_) + ".";
    if (hidden > 0) caption_ += fmt::format(" Points outside the frame: {}.", hidden);
    if (floor_ > 0 && std::ranges::min(result_.y) == 0)
      caption_ += " Counts of 0 lie along the foot of the log axis.";
    return plot;
  }

  void mark_spikes(Plot& plot, const Scale& scale) const {
    const double edge = 0.015 * (scale.high - scale.low);
    const std::size_t stride = 1 + result_.spikes.size() / 500;
    for (std::size_t k = 0; k < result_.spikes.size(); k += stride) {
      const std::size_t row = result_.spikes[k];
      plot.dot({place(result_.x[row]),
                std::clamp(height(datum(row)), scale.low + edge, scale.high - edge)},
               colour::variant, 4.5);
    }
    if (!result_.spikes.empty()) plot.key(Plot::Key::dot, colour::variant, "spikes");
  }

  /// For counts, a percentage.
  double shown_change(double value) const {
    return counts_ ? 100 * std::expm1(std::min(value, 600.0)) : value;
  }
  Curve slopes(double errors) const {
    return along([&](std::size_t i) {
      const double stretch = spectrum_ ? std::numbers::ln10 * place(result_.x[i]) : 1;
      return shown_change((bands_.slope[i] + errors * bands_.slope_error[i]) / stretch);
    });
  }
  Curve steps(double TrendTerm::*field) const {
    Curve values(bands_.changes.size());
    std::ranges::transform(bands_.changes, values.begin(),
                           [&](const TrendTerm& step) { return shown_change(step.*field); });
    return values;
  }

  /// Short segments have wide intervals, which must not flatten the rest.
  Scale change_scale() const {
    const bool stepped = result_.model.order == 0;
    const Curve low = stepped ? steps(&TrendTerm::conf_low) : slopes(-bands_.quantile);
    const Curve high = stepped ? steps(&TrendTerm::conf_high) : slopes(bands_.quantile);
    const std::string per = axis_.origin()         ? "day"
                            : across_.unit.empty() ? across_.name
                                                   : across_.unit;
    std::string title = counts_ ? "growth, % per " + per : "slope, per " + per;
    if (stepped) title = counts_ ? "step, %" : "step";
    return linear_scale(title, std::min(0.0, quantile_of(low, 0.04)),
                        std::max(0.0, quantile_of(high, 0.96)), 0.1, 5);
  }

  Plot change_panel(const Scale& scale, const Plot::Frame& frame) {
    const Scale across = x_scale(true);
    Plot plot(across, scale, frame);
    const std::string level = text::percent(bands_.level);
    if (result_.model.order > 0) {
      shade(plot, slopes(-bands_.quantile), slopes(bands_.quantile), colour::inner_band);
      trace(plot, slopes(0), colour::estimate, line_width());
      caption_ += fmt::format(" Below: the {}, with {} pointwise intervals.",
                              counts_ ? "growth rate" : "slope", level);
    } else {
      const std::size_t stride = 1 + bands_.changes.size() / 1000;
      for (std::size_t k = 0; k < bands_.changes.size(); k += stride) {
        const TrendTerm& step = bands_.changes[k];
        if (std::isnan(step.estimate)) continue;
        const double x = place(step.x);
        plot.segment({x, shown_change(step.conf_low)}, {x, shown_change(step.conf_high)},
                     colour::inner_band, 3);
        plot.dot({x, shown_change(step.estimate)}, colour::estimate, 4);
      }
      caption_ += fmt::format(" Below: the step after {}, with its {} interval.",
                              stride > 1 ? "some of the knots" : "each knot", level);
    }
    plot.segment({across.low, 0}, {across.high, 0}, colour::ink, 1, true);
    return plot;
  }

  const Trend& result_;
  const Bands& bands_;
  const io::AxisColumn& axis_;
  bool counts_;
  bool spectrum_;
  Measure across_;
  Measure up_;
  double floor_;  ///< Where a log axis puts zero. 0 for a plain axis.
  std::vector<std::size_t> rows_;
  Curve x_;
  Curve y_;
  Curve fit_;
  std::string caption_;
};

}  // namespace

void add_trend_figure(Page& page, const Trend& result, const io::AxisColumn& axis, const Measure& x,
                      const Measure& response) {
  TrendFigure(result, axis, x, response).add_to(page);
}

}  // namespace fission::cli
