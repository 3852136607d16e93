#include "noise/series_law.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/law.hpp"
#include "families/point_likelihood.hpp"
#include "fission/text.hpp"
#include "noise/series_noise.hpp"

namespace fission {
namespace {

using detail::Axis;
using detail::Cycle;
using detail::message;
using detail::SeriesNoiseOptions;
using text::rounded;

/// Fewer neighbours than this say too little of a correlation, a size or a changing sigma.
constexpr std::size_t fewest_series_rows = 20;

void need_rows(std::size_t rows, std::string_view task, std::string_view remedy) {
  if (rows >= fewest_series_rows) return;
  throw DataError({"response"}, message(task, " needs at least ", fewest_series_rows,
                                        " rows, but there are ", rows, "; ", remedy));
}

/// Whole numbers count as counts if they scatter as Poisson counts do, or more where they are
/// larger.
std::optional<Warning> note_counts(const Axis& axis, std::span<const double> y,
                                   const Cycle& cycle) {
  if (axis.points().size() < fewest_series_rows ||
      !std::ranges::all_of(y, detail::whole_count.contains) || std::ranges::max(y) < 2)
    return {};
  const detail::CountScatter scatter(axis, y, {}, cycle);
  const bool wider = scatter.excess(0) > 3 && scatter.index() > 1.2;
  const bool zeros = 50 * static_cast<std::size_t>(std::ranges::count(y, 0.0)) > y.size();
  if (wider ? !zeros && !(scatter.growth() > 3) : !(scatter.index() > 0.7)) return {};
  return Warning{"looks-like-counts",
                 message("The values look like counts. If they are, give --family=",
                         wider ? "negbin" : "poisson",
                         ", whose bands follow the noise of counts and never go below 0.")};
}

class GaussianSeries {
 public:
  GaussianSeries(const Axis& axis, std::span<const double> x, std::span<const double> y,
                 const Gaussian& law, const SeriesNoiseOptions& options)
      : axis_(axis),
        x_(x),
        options_(options),
        cycle_(axis, options.period),
        known_(!law.sigma.empty() || !law.covariance.empty()),
        y_(without_cycle(axis, y, weights(law), cycle_)),
        settled_{settle_trend_law(x, y_, law, options.sigma_estimator)} {
    if (!known_) {
      if (const auto note = note_counts(axis, y, cycle_)) settled_.warnings.push_back(*note);
    }
    if (options.noise == Noise::local && known_)
      throw InvalidArgument("noise", "is local, which estimates sigma. Leave out the given one");
    if ((options.correlation != 0 || options.estimate_correlation) && !law.covariance.empty())
      throw InvalidArgument("correlation", "and a covariance are both given. Give one");
  }

  SettledSeries settle() {
    if (!known_) choose_noise();
    if (options_.correlation != 0 || options_.estimate_correlation) add_correlation();
    if (!known_ && cycle_.terms() > 0) {
      // The cycle has taken some of the noise with it.
      const auto rows = static_cast<double>(y_.size());
      scale_sigma(std::sqrt(rows / (rows - static_cast<double>(cycle_.terms() - 1))));
    }
    return std::move(settled_);
  }

 private:
  Gaussian& law() { return std::get<Gaussian>(settled_.law); }

  PerRow weights(const Gaussian& law) const {
    if (law.sigma.empty()) return 1.0;
    const Covariance noise = Covariance::independent(law.sigma);
    noise.check_rows(axis_.rows());
    return detail::precisions(noise, axis_.rows());
  }

  void scale_sigma(double factor) {
    law().sigma = law().sigma.map([&](double sigma) { return factor * sigma; });
    settled_.nuisance.sigma = law().sigma.common();
  }

  void choose_noise() {
    const bool free =
        options_.noise == Noise::automatic && options_.sigma_estimator == TrendSigma::neighbours;
    if (options_.noise != Noise::local && !free) return;
    const detail::Scatter scatter(axis_, y_, law().sigma[0]);
    if (free && !scatter.unevenness()) return;
    need_rows(y_.size(), "local noise", "use --noise=model");
    const detail::Scatter::Local local = scatter.smoothed();
    law().sigma = axis_.by_row(local.sigma);
    settled_.nuisance.sigma.reset();
    settled_.nuisance.noise = Noise::local;
    settled_.series.local = true;
    settled_.series.df = local.df;
    if (!free) return;
    settled_.warnings.push_back(
        {"uneven-noise",
         message("The noise is uneven, so sigma was estimated along x: it runs from ",
                 rounded(std::ranges::min(local.sigma), 2), " to ",
                 rounded(std::ranges::max(local.sigma), 2),
                 ". --noise=model forces one sigma, and --noise=local drops this note.")});
  }

  void add_correlation() {
    SeriesLaw& series = settled_.series;
    series.correlation = options_.correlation;
    series.correlation_estimated = options_.estimate_correlation;
    const std::vector<std::size_t> rows = axis_.sequence();
    if (!std::ranges::is_sorted(rows)) series.sequence = rows;
    if (known_ && !series.correlation_estimated) return;
    need_rows(y_.size(), "estimating correlated noise", "give both sigma and the correlation");
    detail::Series ordered;
    for (const std::size_t row : rows) {
      ordered.x.push_back(x_[row]);
      ordered.y.push_back(y_[row]);
      ordered.weights.push_back(std::pow(law().sigma[row], -2));
    }
    const detail::SecondDifferences differences(ordered);
    if (series.correlation_estimated) {
      series.correlation =
          found(known_ ? differences.correlation_given_sigma() : differences.correlation());
    }
    const double rho = series.correlation;
    if (!known_)
      scale_sigma(series.local ? 1 / std::sqrt(differences.seen(rho)) : differences.sigma(rho));
    const double df = differences.df(rho, !known_, series.correlation_estimated);
    series.df = std::max(2.0, series.df ? 1 / (1 / *series.df + 1 / df) : df);
    law().estimated = settled_.nuisance.estimated = true;
    if (!series.correlation_estimated || df >= 3) return;
    settled_.warnings.push_back(
        {"rough-correlation",
         message("The correlation, estimated as ", rounded(rho, 2),
                 ", is hard to tell from the trend in a series this short or smooth. The bands are "
                 "wide to allow for that, and may still fall short. Give --correlation a number if "
                 "it is known.")});
  }

  static double found(std::optional<double> correlation) {
    if (correlation) return *correlation;
    throw DataError({"response"},
                    "it is so smooth from row to row that correlated noise cannot be told from the "
                    "trend. Give --correlation a number, or average the rows in longer stretches");
  }

  const Axis& axis_;
  std::span<const double> x_;
  const SeriesNoiseOptions& options_;
  Cycle cycle_;
  bool known_;
  std::vector<double> y_;  ///< Without the cycle.
  SettledSeries settled_;
};

SettledSeries settle_size(const Axis& axis, std::span<const double> y, const PerRow& offset,
                          const Cycle& cycle) {
  need_rows(y.size(), "estimating the size", "give the size");
  const detail::CountScatter scatter(axis, y, {.offset = offset}, cycle);
  const double extra = scatter.extra();
  const SeriesLaw series{.df = std::max(2.0, scatter.df(extra))};
  if (extra > 0) {
    return {{NegativeBinomial{1 / extra, offset, true}, {.size = 1 / extra, .estimated = true}},
            series};
  }
  return {
      {Poisson{offset, true},
       {.estimated = true},
       {{"no-overdispersion", "The counts show no overdispersion, so the Poisson law was used."}}},
      series};
}

SettledSeries settle_counts(const Axis& axis, std::span<const double> y, const ResponseLaw& law,
                            const SeriesNoiseOptions& options) {
  const StatedLaw stated = stated_law(law);
  const FamilyTraits& family = traits(stated.family);
  if (!family.trends) detail::check_series_law({stated.family}, y);
  if (options.noise == Noise::local)
    throw InvalidArgument("noise", "is local, but the family already says how counts vary");
  if (options.correlation != 0 || options.estimate_correlation)
    throw InvalidArgument("correlation", "is for the gaussian family. Leave it out for counts");
  const PerRow& offset = stated.offset;
  detail::check_law({.family = Family::poisson, .offset = offset}, y);
  if (std::ranges::max(y) == 0)
    throw DataError({"response"}, "every count is 0, so there is no trend. Name another column");
  const Cycle cycle(axis, options.period);
  if (stated.parameter.empty() && !family.parameter.empty())
    return settle_size(axis, y, offset, cycle);
  return {settle_law({}, y, law)};
}

}  // namespace

RegressionSetting SettledSeries::setting() const {
  RegressionSetting result = choose_rule(law).setting;
  result.series = series;
  return result;
}

SettledSeries detail::settle_series_law(std::span<const double> x, std::span<const double> y,
                                        const ResponseLaw& law, const SeriesNoiseOptions& options) {
  const Axis axis(x);
  axis.check(0, y);
  const auto* gaussian = std::get_if<Gaussian>(&law);
  SettledSeries settled = gaussian != nullptr
                              ? GaussianSeries(axis, x, y, *gaussian, options).settle()
                              : settle_counts(axis, y, law, options);
  settled.series.period = options.period;
  return settled;
}

Pieces split_series(std::span<const double> y, const SettledSeries& settled,
                    const SplitOptions& options) {
  options.validate();
  RuleChoice choice = choose_rule(settled.law);
  choice.parameters.fraction = options.fraction;
  const RegressionSetting setting = settled.setting();
  return regression_pieces(split_response(y, Rule(choice.name, choice.parameters), setting,
                                          {options.seed, options.execution}),
                           setting);
}

}  // namespace fission
