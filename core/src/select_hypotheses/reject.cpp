#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <tuple>

#include "base/checks.hpp"
#include "fission/masking.hpp"
#include "fission/random.hpp"
#include "fission/testing.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission {
namespace {

constexpr std::array<std::string_view, 6> testing_names = {"bh",   "adapt", "star",
                                                           "top:", "by",    "adapt-gap"};

Rejections step_up(std::span<const double> p_values, double fdr) {
  const std::size_t n = p_values.size();
  std::vector<std::pair<double, std::size_t>> sorted(n);
  for (std::size_t i = 0; i < n; ++i) sorted[i] = {p_values[i], i};
  std::ranges::sort(sorted);
  Rejections result{.q_values = std::vector<double>(n)};
  double least = 1;
  for (std::size_t k = n; k > 0; --k) {
    least = std::min(least, static_cast<double>(n) / static_cast<double>(k) * sorted[k - 1].first);
    result.q_values[sorted[k - 1].second] = least;
  }
  // A p-value typed exactly on its threshold must not be lost to rounding.
  for (std::size_t i = 0; i < n; ++i) {
    if (result.q_values[i] <= fdr * (1 + 1e-15)) result.rows.push_back(i);
  }
  return result;
}

Rejections most_significant(std::span<const double> p_values, std::span<const double> strength,
                            const RejectOptions& options) {
  const std::size_t count = std::min(options.method.count, p_values.size());
  std::vector<std::tuple<double, double, std::uint64_t, std::size_t>> ranked;
  ranked.reserve(p_values.size());
  for (std::size_t i = 0; i < p_values.size(); ++i) {
    ranked.emplace_back(p_values[i], strength.empty() ? 0 : -strength[i],
                        RandomStream(options.seed, Purpose::ties, i).bits(), i);
  }
  std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count));
  Rejections result;
  for (std::size_t k = 0; k < count; ++k) result.rows.push_back(std::get<3>(ranked[k]));
  std::ranges::sort(result.rows);
  if (count < options.method.count) {
    result.warnings.push_back(
        {"too-few-rows", detail::message("There are only ", count, " rows, so all were taken.")});
  }
  return result;
}

Rejections by_masking(std::span<const double> p_values, MatrixView covariates,
                      const RejectOptions& options) {
  const bool adapt = options.method.kind != TestingMethod::Kind::star;
  Masking masking = adapt ? Masking::adapt : Masking::star;
  if (options.method.kind == TestingMethod::Kind::adapt_gap) masking = Masking::gap;
  const bool q_values = adapt && options.q_values;
  MaskedTest test(p_values, {options.fdr, masking});
  (adapt ? reveal_by_adapt : reveal_by_star)(test, covariates,
                                             {options.seed, q_values, options.execution});
  Rejections result{.rows = test.rejections()};
  if (q_values) result.q_values = test.q_values();
  if (detail::varying_columns(covariates, p_values.size()).size() < covariates.columns()) {
    result.warnings.push_back(
        {"constant-covariate", "A covariate is constant, so it cannot guide the search."});
  }
  return result;
}

}  // namespace

TestingMethod TestingMethod::parse(std::string_view name) {
  for (const Kind kind : {Kind::bh, Kind::adapt, Kind::star, Kind::by, Kind::adapt_gap}) {
    if (name == testing_names.at(static_cast<std::size_t>(kind))) return {kind};
  }
  TestingMethod top{Kind::top};
  const char* end = name.data() + name.size();
  if (name.starts_with("top:") && std::from_chars(name.data() + 4, end, top.count).ptr == end &&
      top.count > 0)
    return top;
  throw InvalidArgument("method",
                        detail::message("is '", name,
                                        "', but must be bh, adapt, adapt-gap, star, by, or top:K "
                                        "with a whole K from 1"));
}

std::string TestingMethod::name() const {
  return detail::message(testing_names.at(static_cast<std::size_t>(kind)),
                         kind == Kind::top ? std::to_string(count) : "");
}

Rejections reject(std::span<const double> p_values, MatrixView covariates,
                  const RejectOptions& options, std::span<const double> strength) {
  detail::check_option("fdr", options.fdr, detail::open_unit);
  if (p_values.empty()) throw DataError({"p_values"}, "there are none");
  detail::check_values("p_values", p_values, detail::closed_unit);
  if (!strength.empty() && strength.size() != p_values.size())
    throw InvalidArgument("strength", "must have a value for each p-value");
  detail::varying_columns(covariates, p_values.size());
  if (options.method.uses_covariates()) return by_masking(p_values, covariates, options);
  Rejections result = options.method.kind == TestingMethod::Kind::top
                          ? most_significant(p_values, strength, options)
                          : step_up(p_values, options.fdr);
  if (covariates.columns() > 0) {
    result.warnings.push_back(
        {"covariates-unused", detail::message("The method ", options.method.name(),
                                              " does not use covariates; adapt and star do.")});
  }
  return result;
}

}  // namespace fission
