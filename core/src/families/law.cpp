#include "families/law.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace fission {

std::string_view to_string(Noise noise) {
  constexpr std::array<std::string_view, 4> names = {"auto", "model", "residual", "local"};
  return names.at(static_cast<std::size_t>(noise));
}

Noise parse_noise(std::string_view name) {
  for (const Noise noise : {Noise::automatic, Noise::model, Noise::residual, Noise::local}) {
    if (name == to_string(noise)) return noise;
  }
  throw InvalidArgument("noise",
                        detail::message("is '", name, "', but must be auto, model, residual (for ",
                                        "regression) or local (for trends)"));
}

namespace detail {

namespace {

bool all_zero(const PerRow& parameter) {
  return std::ranges::all_of(parameter.values(), [](double value) { return value == 0; });
}

void refuse_residual_rule(const Law& law) {
  if (law.noise != Noise::residual) return;
  throw InvalidArgument("noise",
                        "was residual at the split, and such pieces serve only regression. For "
                        "this analysis, split with --noise=model");
}

void check_clusters_and_weights(const Law& law, std::size_t rows) {
  if (law.noise != Noise::residual && !(law.clusters.empty() && law.weights.empty())) {
    throw InvalidArgument("noise", "must be residual for clusters or weights");
  }
  if (!law.clusters.empty() && law.clusters.size() != rows) {
    throw DataError({"cluster"}, message("there are ", law.clusters.size(),
                                         " labels, but the data have ", rows, " rows"));
  }
  if (law.weights.empty()) return;
  check_length("weights", law.weights, rows);
  check_parameter("weights", law.weights, non_negative);
  const Domain in_use{positive.contains, "above 0 here. Leave out the rows of weight 0 first"};
  check_parameter("weights", law.weights, in_use);
}

}  // namespace

void check_law(const Law& law, std::span<const double> values) {
  if (values.empty()) throw DataError({"response"}, "there are no rows");
  const auto check = [&](std::string_view name, const PerRow& parameter, const Domain& domain) {
    check_parameter(name, parameter, domain);
    check_length(name, parameter, values.size());
  };
  const Domain on_log_scale{
      [](double v) { return std::abs(v) <= 300; },
      "from -300 to 300, being on the log scale: give the log of an exposure"};
  const FamilyRow& family = family_row(law.family);
  check("offset", law.offset, family.traits.link == Link::identity ? squarable : on_log_scale);
  check("rule_offset", law.rule_offset, finite);
  check("trials", law.trials, whole_count);
  check("size", law.size, positive);
  check("shape", law.shape, positive);
  law.covariance.check_rows(values.size());
  check_values("response", values, squarable);
  check_clusters_and_weights(law, values.size());
  if (family.traits.range == Range::real || law.noise == Noise::residual) return;
  check_values("response", values, *family.support);
  for (std::size_t row = 0; row < values.size() && family.traits.has_trials(); ++row) {
    if (values[row] > law.trials[row]) {
      throw DataError({"response", row},
                      message("the value is ", values[row], ", but must be at most its ",
                              law.trials[row], " trials"));
    }
  }
}

void check_plain_gaussian(const Law& law, std::span<const double> values) {
  refuse_residual_rule(law);
  if (!traits(law.family).least_squares) {
    throw InvalidArgument("family", message("is ", to_string(law.family),
                                            ", but trends and bands need the gaussian family"));
  }
  check_law(law, values);
  if (!all_zero(law.offset) || !all_zero(law.rule_offset))
    throw InvalidArgument("offset", "is not for trends and bands. Subtract it from the response");
}

void check_family_has_tests(Family family) {
  if (!traits(family).tests)
    throw InvalidArgument("family", "must be gaussian or poisson for tests");
}

void check_independent_means(const Law& law, std::span<const double> values) {
  refuse_residual_rule(law);
  check_family_has_tests(law.family);
  if (law.covariance.correlated())
    throw InvalidArgument("covariance", "cannot be given, since tests need independent rows");
  check_law(law, values);
  const bool plain = is_count(law.family) ? law.rule_offset.shared() : all_zero(law.rule_offset);
  if (!plain || !all_zero(law.offset))
    throw InvalidArgument("offset", "is not for tests. Give each row its own null mean instead");
}

PerRow precisions(const Covariance& covariance, std::size_t rows) {
  if (covariance.spherical()) return std::pow(covariance.sigma(0), -2);
  std::vector<double> values(rows);
  for (std::size_t row = 0; row < rows; ++row)
    values[row] = 1 / (covariance.sigma(row) * covariance.sigma(row));
  return values;
}

std::optional<RarestClass> rarest_class(const Law& law, std::span<const double> values) {
  const FamilyTraits& family = traits(law.family);
  if (!family.counts() && !family.has_trials()) return {};
  if (law.noise == Noise::residual && !std::ranges::all_of(values, whole_count.contains)) return {};
  const auto tally = [&](std::string_view name, auto events) {
    std::size_t rows = 0;
    double total = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      rows += events(i) > 0 ? 1 : 0;
      total += events(i);
    }
    return RarestClass{name, rows, rows < 3 || total < 10};
  };
  const auto count = [&](std::size_t i) { return values[i]; };
  if (family.counts()) return tally("a count above zero", count);
  const RarestClass successes = tally("a success", count);
  const RarestClass failures =
      tally("a failure", [&](std::size_t i) { return law.trials[i] - values[i]; });
  return successes.rows <= failures.rows ? successes : failures;
}

RowMoments row_moments(const Law& law, std::size_t row, double eta) {
  return family_row(law.family).moments(law, row, eta);
}

double count_size(const Law& law, std::size_t row) {
  const auto known = family_row(law.family).known;
  return known != nullptr ? (law.*known)[row] : std::numeric_limits<double>::infinity();
}

std::vector<std::size_t> informative_rows(const Law& law, std::size_t rows) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < rows; ++i) {
    if (law.trials[i] > 0) kept.push_back(i);
  }
  return kept;
}

}  // namespace detail
}  // namespace fission
