#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

double errors_above(const StudyRow& row, double target) {
  return (row.value - target) / row.std_error;
}

/// The reference had 500 trials of its own, and was rounded.
void expect_near_reference(const StudyRow& row, std::size_t trials, double reference,
                           double rounding) {
  const double error = row.std_error * std::sqrt(1 + static_cast<double>(trials) / 500);
  EXPECT_NEAR(row.value, reference, allowed_errors * error + rounding)
      << row.arm << " " << row.measure;
}

std::vector<std::uint64_t> figures(const Simulation& result) {
  std::vector<std::uint64_t> bits;
  for (const StudyRow& row : result.results.at(0).rows) {
    for (const double value : {row.value, row.std_error})
      bits.push_back(std::isnan(value) ? 0 : std::bit_cast<std::uint64_t>(value));
    bits.insert(bits.end(), {row.trials, row.failed});
  }
  return bits;
}

StudyResult one_cell(const std::string& study, std::size_t trials, std::vector<Setting> settings) {
  return simulate(study, {.trials = trials, .seed = 1, .settings = std::move(settings)})
      .results.at(0);
}

const StudyRow& figure(const StudyResult& result, std::string_view arm, std::string_view measure) {
  return result.at(result.layout.cells().at(0), arm, measure);
}

class StudyCoverage : public testing::TestWithParam<std::size_t> {};

TEST_P(StudyCoverage, FissionsErrorIsAtMostNominalInAMiddleCell) {
  const StudyLayout layout = studies().at(GetParam());
  std::vector<Setting> middle = layout.blocks[0];
  for (Setting& setting : middle) setting.values = {setting.values[setting.values.size() / 2]};
  const bool slow = layout.name.starts_with("logistic") ||
                    (layout.name.starts_with("poisson") && !layout.name.ends_with("leverage"));
  const StudyResult result = one_cell(layout.name, slow ? 12 : 40, middle);
  ASSERT_EQ(result.rows.size(), layout.arms.size() * layout.measures.size());
  const StudyRow& error = figure(result, "fission", layout.measures[0].name);
  EXPECT_EQ(error.failed, 0U);
  EXPECT_GT(error.value, 0);
  EXPECT_LT(errors_above(error, 0.2), allowed_errors);
}

INSTANTIATE_TEST_SUITE_P(Paper, StudyCoverage, testing::Range<std::size_t>(0, 13));

TEST(StudyFiguresCoverage, LinearAgreesWithGlmnetAndUsingTheDataTwiceFails) {
  const StudyResult result = one_cell("linear", 100, {{"signal", {0.1}}});
  const std::vector<std::pair<std::string, Values>> references = {
      {"fission", {0.181, 0.116, 0.48, 0.85}},
      {"split", {0.189, 0.117, 0.53, 0.79}},
      {"twice", {0.307, 0.083, 0.91, 0.78}}};
  for (const auto& [arm, values] : references) {
    expect_near_reference(figure(result, arm, "false_coverage"), 100, values[0], 0.0005);
    expect_near_reference(figure(result, arm, "length"), 100, values[1], 0.0005);
    expect_near_reference(figure(result, arm, "power"), 100, values[2], 0.005);
    expect_near_reference(figure(result, arm, "precision"), 100, values[3], 0.005);
  }
  EXPECT_GT(errors_above(figure(result, "twice", "false_coverage"), 0.2), allowed_errors);
}

TEST(StudyFiguresCoverage, UnderLeverageFissionIsExactAndBeatsSplitting) {
  const StudyResult result = one_cell("linear-leverage", 500, {{"gamma", {4.0}}});
  for (const char* arm : {"fission", "split"})
    EXPECT_LT(std::abs(errors_above(figure(result, arm, "coverage"), 0.8)), allowed_errors);
  expect_near_reference(figure(result, "fission", "power"), 500, 0.51, 0.005);
  expect_near_reference(figure(result, "split", "power"), 500, 0.19, 0.005);
}

TEST(StudyFiguresCoverage, TrendIntervalsAndGridEffectsFailWithoutASplit) {
  const StudyResult trend =
      one_cell("trend", 300, {{"tune", {"sure"}}, {"knot_prob", {0.1}}, {"sigma", {0.1}}});
  EXPECT_LT(std::abs(errors_above(figure(trend, "fission", "false_coverage"), 0.2)),
            allowed_errors);
  EXPECT_GT(errors_above(figure(trend, "twice", "false_coverage"), 0.2), allowed_errors);
  const StudyResult grid = one_cell("grid-gaussian", 300, {{"method", {"bh"}}, {"tau", {0.5}}});
  EXPECT_LT(std::abs(errors_above(figure(grid, "fission", "miss_rate"), 0.2)), allowed_errors);
  EXPECT_GT(figure(grid, "twice", "miss_rate").value, 0.9);
}

SimulateOptions small_run() {
  return {.trials = 7, .seed = 5, .settings = {{"gamma", {2.0, 5.0}}}};
}

std::vector<SimulationPart> parts_of(std::size_t count,
                                     const SimulateOptions& options = small_run()) {
  std::vector<SimulationPart> parts;
  for (std::size_t index = count; index-- > 0;)
    parts.push_back(simulate_part("poisson-leverage", {index, count}, options));
  return parts;
}

TEST(Simulate, ThreadsAndShardsChangeNoBit) {
  SimulateOptions options = small_run();
  options.execution.threads = 1;
  const auto whole = figures(simulate("poisson-leverage", options));
  options.execution.threads = 3;
  EXPECT_EQ(figures(simulate("poisson-leverage", options)), whole);
  for (const std::size_t count : {2, 3, 9}) EXPECT_EQ(figures(merge(parts_of(count))), whole);
}

TEST(Simulate, ACellAloneEqualsThatCellOfItsStudy) {
  const StudyResult both =
      one_cell("linear-leverage", 5, {{"gamma", {2.0, 5.0}}, {"fraction", {0.5, 0.75}}});
  for (const StudyRow& row :
       one_cell("linear-leverage", 5, {{"gamma", {5.0}}, {"fraction", {0.75}}}).rows) {
    const double value = both.at(row.cell, row.arm, row.measure).value;
    EXPECT_TRUE(value == row.value || (std::isnan(value) && std::isnan(row.value)));
  }
}

TEST(Simulate, MergeRefusesPartsThatDoNotMakeOneRun) {
  const auto parts = parts_of(3);
  EXPECT_REFUSED(DataError, merge(std::span(parts).first(2)), "shard 1/3 is missing");
  const auto with_last = [&](const SimulationPart& last) {
    return merge(std::vector{parts[0], parts[1], last});
  };
  EXPECT_REFUSED(DataError, with_last(parts[0]), "shard 3/3 is repeated");
  EXPECT_REFUSED(DataError, with_last(parts_of(2)[1]), "number of shards");
  EXPECT_REFUSED(DataError, with_last(parts_of(3, {.trials = 7, .seed = 6})[2]), "seed");
  EXPECT_REFUSED(DataError, with_last(parts_of(3, {.trials = 7, .seed = 5})[2]), "settings");
  SimulationPart cut = parts[2];
  cut.outcomes[0].trials[1].pop_back();
  EXPECT_REFUSED(DataError, with_last(cut), "damaged");
  EXPECT_REFUSED(InvalidArgument, simulate_part("linear", {0, 2}, {}), "seed");
}

TEST(Simulate, MeansMediansAndTheirErrorsFollowTheFormulas) {
  SimulationPart part{
      .outcomes = {
          {{"made", "", 401, {{{"a", {1.0}}}}, {"arm"}, {{"mean"}, {"median", false, true}}}}}};
  for (int k = 0; k <= 400; ++k)
    part.outcomes[0].trials.push_back({k < 3 ? k * 2.0 : NAN, k / 400.0});
  const auto rows = merge({&part, 1}).results[0].rows;
  EXPECT_EQ(rows[0].trials, 3U);
  EXPECT_DOUBLE_EQ(rows[0].value, 2);
  EXPECT_DOUBLE_EQ(rows[0].std_error, 2 / std::numbers::sqrt3);
  EXPECT_DOUBLE_EQ(rows[1].value, 0.5);
  EXPECT_NEAR(rows[1].std_error, 0.5 / std::sqrt(401), 0.001);
}

TEST(Simulate, AFailedTrialIsCountedAndExplained) {
  const Simulation result =
      simulate("linear-leverage",
               {.trials = 4, .seed = 1, .settings = {{"gamma", {2.0}}, {"fraction", {0.1}}}});
  const StudyRow& row = figure(result.results[0], "split", "power");
  EXPECT_EQ(row.failed, 4U);
  EXPECT_TRUE(row.trials == 0 && std::isnan(row.value));
  EXPECT_EQ(figure(result.results[0], "fission", "power").trials, 4U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "at least 3 rows", result.warnings.at(0).message);
}

TEST(Simulate, ReportsProgressAndStopsOnRequest) {
  SimulateOptions options = small_run();
  double share = 0;
  options.execution.threads = 1;
  options.execution.progress = [&](std::string_view /*stage*/, double done) { share = done; };
  options.execution.should_stop = [&] { return share > 0.4; };
  EXPECT_THROW(simulate("linear-leverage", options), Cancelled);
  EXPECT_DOUBLE_EQ(share, 3.0 / 7);
}

TEST(PlanCoverage, PowerAndLengthMatchTheClosedFormAndAWrongSigmaUndercovers) {
  Matrix x(100, 1);
  for (std::size_t i = 0; i < 100; ++i) x(i, 0) = i % 2 == 0 ? 1 : -1;
  const Plan plan{.effects = {0.5}, .law = Gaussian{2.0}, .selector = Selector::parse("top:1")};
  const StudyResult result =
      simulate(
          x, plan,
          {.trials = 2000, .seed = 1, .settings = {{"fraction", {0.36}}, {"wrong_by", {1.0, 2.0}}}})
          .results[0];
  const auto normal_cdf = [](double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; };
  const double error = 2 / std::sqrt(64.0);
  EXPECT_NEAR(result.at({1.0, 0.36}, "fission", "length").value, 2 * 1.959964 * error, 1e-6);
  EXPECT_LT(std::abs(errors_above(result.at({1.0, 0.36}, "fission", "sign_power"),
                                  normal_cdf(0.5 / error - 1.959964))),
            allowed_errors);
  EXPECT_LT(std::abs(errors_above(result.at({1.0, 0.36}, "split", "coverage"), 0.95)),
            allowed_errors);
  // g's variance is the data's 16, plus the 4 * 0.36 / 0.64 that the split adds.
  const double covered = 2 * normal_cdf(1.959964 * error / std::sqrt(18.25 / 100)) - 1;
  EXPECT_LT(std::abs(errors_above(result.at({2.0, 0.36}, "fission", "coverage"), covered)),
            allowed_errors);
}

TEST(PlanCoverage, EveryFamilyCoversAndOverdispersionBreaksThePoissonSplit) {
  const Matrix x = random_design(150, 8, 1);
  Values effects(8);
  effects[0] = 0.3;
  const auto coverage = [&](const ResponseLaw& law, double baseline, double wrong_by) {
    const Plan plan{effects, baseline, law, Selector::parse("top:3")};
    return simulate(x, plan, {1500, 0.8, 1, {{"fraction", {0.5}}, {"wrong_by", {wrong_by}}}})
        .results[0]
        .at({wrong_by, 0.5}, "fission", "coverage");
  };
  for (const ResponseLaw& law : std::vector<ResponseLaw>{
           Poisson{ramp(150, 1, 3)}, Binomial{}, Binomial{5.0}, NegativeBinomial{3.0}, Gamma{4.0}})
    EXPECT_LT(std::abs(errors_above(coverage(law, 0.4, 1), 0.8)), allowed_errors) << law.index();
  EXPECT_LT(errors_above(coverage(Poisson{}, 50, 8), 0.8), -allowed_errors);
}

}  // namespace
}  // namespace fission::test
