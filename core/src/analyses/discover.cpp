#include "fission/discover.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analyses/p_value_checks.hpp"
#include "base/checks.hpp"
#include "carving/carve_discoveries.hpp"
#include "families/law.hpp"
#include "fission/random.hpp"
#include "fission/text.hpp"
#include "select_hypotheses/row_tests.hpp"

namespace fission {
namespace {

using detail::message;
using Kind = TestingMethod::Kind;

std::string describe_fdr(const Discoveries& result) {
  if (!result.fdr) return "The share of false discoveries is not controlled.";
  return message("The expected share of false discoveries is at most ", text::percent(*result.fdr),
                 ", if the rows are independent.");
}

void apply_method(Discoveries& result, MatrixView covariates, const DiscoverOptions& options,
                  std::uint64_t seed, std::span<const double> strength = {}) {
  Rejections chosen =
      reject(result.p_values, covariates,
             {options.method, options.fdr, options.q_values, seed, options.execution}, strength);
  result.method = options.method;
  if (options.method.kind != Kind::top) result.fdr = options.fdr;
  result.rows = std::move(chosen.rows);
  result.q_values = std::move(chosen.q_values);
  result.warnings = std::move(chosen.warnings);
}

struct Choice {
  Discoveries result;
  std::vector<double> z;
};

Choice choose_rows(const SelectionPiece& piece, MatrixView covariates,
                   const DiscoverOptions& options, bool whole_data = false) {
  options.validate();
  if (options.carve) {
    throw InvalidArgument("carve",
                          "cannot be used on data that are already split, since f may have been "
                          "seen and such a choice cannot be replayed. Carve the unsplit table");
  }
  if (options.method.kind == Kind::by && !whole_data)
    throw InvalidArgument("method",
                          "is by, which uses the whole data. Run it on the unsplit table");
  detail::check_independent_means(piece.law, piece.values);
  Discoveries result;
  result.family = piece.law.family;
  result.fraction = options.fraction;
  result.n = piece.values.size();
  result.hypotheses = options.hypotheses;
  const Alternative alternative = options.hypotheses.alternative;
  const bool counts = detail::is_count(piece.law.family);
  if (!counts && result.hypotheses.null.empty()) result.hypotheses.null = 0.0;
  const bool untested =
      result.hypotheses.null.empty() &&
      (options.rows || (options.method.kind == Kind::top && alternative != Alternative::two_sided));
  // Counts rank the same against any null mean.
  RowTests tests = detail::test_values(
      piece, untested ? Hypotheses{1.0, alternative} : result.hypotheses, !whole_data);
  result.p_values = std::move(tests.p_values);
  result.minus_log10_p = std::move(tests.minus_log10_p);
  if (options.rows) {
    detail::check_chosen_rows(*options.rows, result.n);
    result.rows = *options.rows;
    std::ranges::sort(result.rows);
  } else {
    std::vector<double> strength = tests.z;
    for (std::size_t i = 0; i < strength.size(); ++i) {
      double& z = strength[i];
      if (alternative == Alternative::less || (alternative == Alternative::two_sided && z < 0))
        z = -z;
      // Counts with different null means do not rank by z.
      if (result.p_values[i] == 0 && counts) z = result.minus_log10_p[i];
    }
    apply_method(result, covariates, options, piece.tuning_seed, strength);
  }
  if (untested) result.p_values = result.minus_log10_p = {};
  return {std::move(result), std::move(tests.z)};
}

Discoveries without_a_split(std::span<const double> y, MatrixView covariates, const Law& law,
                            const DiscoverOptions& options) {
  const std::vector<double> values(y.begin(), y.end());
  Discoveries result = choose_rows({values, law}, covariates, options, true).result;
  result.fraction.reset();
  result.level = options.level;
  const double share = static_cast<double>(result.rows.size()) / static_cast<double>(result.n);
  if (share > 0)
    result.effects.rows = effects({values, law}, result.rows, 1 - (1 - options.level) * share).rows;
  result.covers = message(describe_fdr(result), " The expected share of intervals that miss their ",
                          "row's mean is at most ", text::percent(1 - options.level),
                          ". The estimates are biased by the selection, and no single interval ",
                          "has a guarantee of its own.");
  detail::check_hits({values, law}, result);
  return result;
}

Law law_of_whole(const ResponseLaw& law) {
  const StatedLaw stated = stated_law(law);
  detail::check_family_has_tests(stated.family);
  if (!stated.covariance.empty())
    throw InvalidArgument("covariance", "cannot be given, since tests need independent rows");
  if (stated.parameter.empty() && !traits(stated.family).parameter.empty()) {
    throw InvalidArgument("sigma",
                          "is missing. With one value for each hypothesis it cannot be estimated; "
                          "for z-scores it is 1");
  }
  return whole_law(stated);
}

void refuse_own_rows(const DiscoverOptions& options) {
  if (!options.rows) return;
  throw InvalidArgument("rows",
                        "cannot be given with unsplit data, since they were chosen with all of it "
                        "in view. Split first, and choose from the selection piece");
}

/// Only BH's and top:K's choices have a closed form.
void check_carvable(const DiscoverOptions& options, Family family) {
  if (options.method.kind == Kind::by)
    throw InvalidArgument("carve", "needs a split, and the method by makes none. Use bh");
  if (options.method.uses_covariates()) {
    throw InvalidArgument(
        "carve", message("cannot replay the method ", options.method.name(),
                         ", whose path of reveals depends on every row. Use bh or top:K, or do "
                         "not carve"));
  }
  if (traits(family).range != Range::real) {
    throw InvalidArgument("carve",
                          "needs Gaussian data, since it moves one row's f by any amount and "
                          "counts are whole. Do not carve counts");
  }
}

Discoveries split_and_discover(std::span<const double> y, MatrixView covariates,
                               const ResponseLaw& law, DiscoverOptions options,
                               std::uint64_t seed) {
  const Pieces pieces = split(y, law, {options.fraction, seed, options.execution});
  const bool carve = std::exchange(options.carve, false);
  Discoveries result = discover(pieces, covariates, options);
  result.carved = carve;
  if (!carve || result.rows.empty()) return result;
  auto carved = detail::carve_discoveries(pieces, {result.rows, result.hypotheses, result.fdr},
                                          options.level, options.execution);
  result.effects = std::move(carved.effects);
  result.mean_above = carved.mean_above;
  result.mean_below = carved.mean_below;
  return result;
}

Discoveries from_supplied(std::vector<double> p_values, std::vector<double> minus_log10_p,
                          MatrixView covariates, const DiscoverOptions& options) {
  options.validate();
  refuse_own_rows(options);
  if (options.carve)
    throw InvalidArgument("carve", "shortens intervals, and p-values alone give none");
  if (options.method.kind == Kind::by)
    throw InvalidArgument("method", "is by, whose intervals need the data. For p-values, use bh");
  const std::size_t count = p_values.size();
  Discoveries result{.seed = resolve_seed(options.seed),
                     .n = count,
                     .p_values = std::move(p_values),
                     .minus_log10_p = std::move(minus_log10_p)};
  apply_method(result, covariates, options, result.seed, result.minus_log10_p);
  detail::check_continuous(result.p_values, result.warnings);
  detail::check_supplied_hits(result);
  if (options.method.uses_covariates())
    detail::check_covariates_against(result.p_values, covariates, result.warnings);
  result.covers = describe_fdr(result) + " P-values alone give no effect sizes.";
  return result;
}

}  // namespace

void DiscoverOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  InferenceOptions{.level = level}.validate();
  detail::check_option("fdr", fdr, detail::open_unit);
}

Discoveries discover(const Pieces& pieces, MatrixView covariates, const DiscoverOptions& options) {
  auto [result, z] = choose_rows(pieces.selection, covariates, options);
  const InferencePiece& g = pieces.inference;
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  result.level = options.level;
  result.effects = effects(g, result.rows, options.level);
  if (options.hypotheses.alternative == Alternative::two_sided && !result.p_values.empty()) {
    std::vector<std::size_t> above;
    std::vector<std::size_t> below;
    for (const std::size_t row : result.rows) (z[row] >= 0 ? above : below).push_back(row);
    result.mean_above = mean_effect(g, above, options.level);
    result.mean_below = mean_effect(g, below, options.level);
  }
  const char* qualifier = detail::is_count(g.law.family) ? "at least " : "";
  if (g.law.estimated) result.guarantee = Guarantee::approximate;
  result.covers = message(describe_fdr(result), " With ", g.law.estimated ? "about " : qualifier,
                          text::percent(options.level),
                          " probability each, a discovery's interval covers its row's true mean, "
                          "and the mean effect's covers the average of those means.");
  detail::check_hits(detail::rejoined(pieces), result);
  return std::move(result);
}

Discoveries discover(std::span<const double> y, MatrixView covariates, const ResponseLaw& law,
                     const DiscoverOptions& options) {
  options.validate();
  refuse_own_rows(options);
  const Law whole = law_of_whole(law);
  if (options.carve) check_carvable(options, whole.family);
  const std::uint64_t seed = resolve_seed(options.seed);
  Discoveries result = options.method.kind == Kind::by
                           ? without_a_split(y, covariates, whole, options)
                           : split_and_discover(y, covariates, law, options, seed);
  result.seed = seed;
  result.nuisance = settle_law({}, y, law).nuisance;
  if (whole.estimated) result.guarantee = Guarantee::approximate;
  if (options.method.uses_covariates())
    detail::check_covariates_against(y, covariates, result.warnings);
  return result;
}

Discoveries preview_discoveries(const SelectionPiece& piece, MatrixView covariates,
                                const DiscoverOptions& options) {
  Discoveries result = choose_rows(piece, covariates, options).result;
  result.preview = true;
  result.covers =
      "These come from the selection piece alone, and have no intervals. The false discovery rate "
      "is controlled only for a method and a rate that were fixed before looking.";
  return result;
}

Discoveries discover_from_p_values(std::span<const double> p_values, MatrixView covariates,
                                   const DiscoverOptions& options) {
  std::vector<double> logs(p_values.size());
  std::ranges::transform(p_values, logs.begin(), [](double p) { return std::abs(std::log10(p)); });
  return discover_from_p_values(p_values, covariates, options, logs);
}

Discoveries discover_from_p_values(std::span<const double> p_values, MatrixView covariates,
                                   const DiscoverOptions& options,
                                   std::span<const double> minus_log10_p) {
  if (minus_log10_p.size() != p_values.size())
    throw InvalidArgument("minus_log10_p", "must have a value for each p-value");
  return from_supplied({p_values.begin(), p_values.end()},
                       {minus_log10_p.begin(), minus_log10_p.end()}, covariates, options);
}

Discoveries discover_from_log10_p_values(std::span<const double> logs, MatrixView covariates,
                                         const DiscoverOptions& options) {
  std::vector<double> sizes = detail::minus_logs(logs);
  std::vector<double> p_values(sizes.size());
  std::ranges::transform(sizes, p_values.begin(),
                         [](double size) { return std::pow(10.0, -size); });
  return from_supplied(std::move(p_values), std::move(sizes), covariates, options);
}

}  // namespace fission
