#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "rules/cases.hpp"
#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

constexpr std::size_t sample_size = 9000;

class EveryRule : public testing::TestWithParam<std::size_t> {
 protected:
  Values piece(std::size_t k, std::size_t row) const {
    Values values;
    for (std::size_t j = 0; j < rule.width(k); ++j) values.push_back(folds[k](row, j));
    return values;
  }
  Values all_pieces(std::size_t row) const {
    Values values;
    for (std::size_t k = 0; k < rule.pieces(); ++k) {
      for (const double value : piece(k, row)) values.push_back(value);
    }
    return values;
  }
  Distribution law(std::size_t k, std::size_t row, const Values& theta) const {
    return rule.law(k, theta, piece(0, row), row);
  }

  /// Of the first `pieces` pieces, by differences. A probability moves against the last one.
  double score(std::size_t pieces, std::size_t row, std::size_t j, bool simplex) const {
    double slope = 0;
    for (const double step : {1e-5, -1e-5}) {
      Values theta = example.theta;
      theta[j] += step;
      if (simplex) theta.back() -= step;
      for (std::size_t k = 0; k < pieces; ++k)
        slope += law(k, row, theta).log_density(piece(k, row)) / (2 * step);
    }
    return slope;
  }

  RuleCase example = rule_cases(sample_size)[GetParam()];
  Rule rule{example.name, example.parameters};
  Matrix x = example.data(sample_size, GetParam());
  std::vector<Matrix> folds = thin(x, rule, {GetParam()}).values;
};

std::string case_name(const testing::TestParamInfo<std::size_t>& parameter) {
  std::string name = rule_cases(1)[parameter.param].name + std::to_string(parameter.param);
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}
INSTANTIATE_TEST_SUITE_P(Rules, EveryRule, testing::Range<std::size_t>(0, rule_cases(1).size()),
                         case_name);

TEST(Rules, TheCasesCoverTheCatalogue) {
  std::set<std::string> tested;
  for (const RuleCase& example : rule_cases(1)) tested.insert(example.name);
  EXPECT_EQ(tested.size(), rule_descriptions().size());
}

// If each value has the oracle's law given the earlier ones, its rank in that law is uniform and
// independent of theirs. The oracle of an independent piece ignores the earlier pieces.
TEST_P(EveryRule, DrawsFollowTheOraclesLaws) {
  RandomStream jitter(1, Purpose::simulation, 0, 3);
  std::vector<Values> ranks;
  for (std::size_t k = 0, j = 0; k < rule.pieces(); ++k) {
    const bool discrete = law(k, 0, example.theta).discrete;
    for (std::size_t within = 0; within < rule.width(k); ++within, ++j) {
      if (!example.oracle(j, all_pieces(0), known(0))) continue;
      Values& rank = ranks.emplace_back();
      for (std::size_t row = 0; row < sample_size; ++row) {
        const Values v = all_pieces(row);
        const Cdf cdf = example.oracle(j, v, known(row));
        rank.push_back(discrete
                           ? std::lerp(v[j] > 0 ? cdf(v[j] - 1) : 0, cdf(v[j]), jitter.uniform())
                           : cdf(v[j]));
      }
    }
  }
  for (std::size_t j = 0; j < ranks.size(); ++j) {
    EXPECT_TRUE(looks_uniform(ranks[j])) << j;
    for (std::size_t earlier = 0; earlier < j; ++earlier) {
      EXPECT_TRUE(uncorrelated(ranks[j], ranks[earlier])) << j << ' ' << earlier;
      Values in_tails;
      for (std::size_t row = 0; row < sample_size; ++row) {
        if (std::abs(ranks[earlier][row] - 0.5) > 0.3) in_tails.push_back(ranks[j][row]);
      }
      EXPECT_TRUE(looks_uniform(in_tails)) << j << ' ' << earlier;
    }
  }
  EXPECT_EQ(rule.independent(), describe_rule(example.name).independent);
}

TEST_P(EveryRule, DensitiesAndDistributionFunctionsEqualTheOracles) {
  for (std::size_t row = 0; row < 30; ++row) {
    const Values v = all_pieces(row);
    for (std::size_t k = 0, j = 0; k < rule.pieces(); ++k) {
      const Distribution ours = law(k, row, example.theta);
      double expected = 0;
      for (std::size_t within = 0; within < rule.width(k); ++within, ++j) {
        const Cdf cdf = example.oracle(j, v, known(row));
        if (!cdf) continue;
        const double step = 1e-6 * std::abs(v[j]);
        expected += std::log(ours.discrete ? cdf(v[j]) - (v[j] > 0 ? cdf(v[j] - 1) : 0)
                                           : (cdf(v[j] + step) - cdf(v[j] - step)) / (2 * step));
        if (rule.width(k) == 1) {
          EXPECT_NEAR(ours.cdf(v[j]), cdf(v[j]), 1e-12);
        }
      }
      EXPECT_NEAR(ours.log_density(piece(k, row)), expected, 1e-5);
    }
  }
}

TEST_P(EveryRule, MomentsAreThoseOfTheDraws) {
  for (std::size_t k = 0; k < rule.pieces(); ++k) {
    Average error;
    Average square;
    Average product;
    const std::size_t last = rule.width(k) - 1;
    for (std::size_t row = 0; row < sample_size; ++row) {
      const Distribution ours = law(k, row, example.theta);
      const double first = folds[k](row, 0) - ours.mean[0];
      error.add(first);
      square.add(first * first - ours.variance());
      product.add(first * (folds[k](row, last) - ours.mean[last]) - ours.covariance(0, last));
    }
    EXPECT_TRUE(error.agrees_with(0) && square.agrees_with(0) && product.agrees_with(0)) << k;
  }
}

TEST_P(EveryRule, InformationShareIsThatOfTheScores) {
  const Matrix share = rule.information_share(example.theta);
  if (example.name == "scaled-beta" || example.name == "shifted-exponential") {
    // The support moves with the parameter, so there is no score; the folds are exchangeable.
    EXPECT_DOUBLE_EQ(share(0, 0), 1 / static_cast<double>(rule.pieces()));
    return;
  }
  const std::size_t size = share.rows();
  const bool simplex = size < example.theta.size();
  std::vector<Average> gaps(size * size);
  // Every third row has the first one's parameters. All the pieces together have X's score.
  for (std::size_t row = 0; row < sample_size; row += 3) {
    Values of_f;
    Values of_x;
    for (std::size_t j = 0; j < size; ++j) {
      of_f.push_back(score(rule.selection_pieces(), row, j, simplex));
      of_x.push_back(score(rule.pieces(), row, j, simplex));
    }
    for (std::size_t cell = 0; cell < gaps.size(); ++cell) {
      double gap = of_f[cell / size] * of_f[cell % size];
      for (std::size_t j = 0; j < size; ++j)
        gap -= of_x[cell / size] * of_x[j] * share(j, cell % size);
      gaps[cell].add(gap);
    }
  }
  for (const Average& gap : gaps) EXPECT_TRUE(gap.agrees_with(0)) << gap.mean();
}

TEST_P(EveryRule, RebuildsTheDataAndRepeatsFromItsSettledParameters) {
  const Samples samples = split(x, Rule(example.name, rule.parameters()), {GetParam(), {3}});
  const Matrix from_folds = rebuild(rule, folds);
  const Matrix from_sample = rebuild(samples.inference);
  const bool exact = law(1, 0, example.theta).discrete;
  for (std::size_t cell = 0; cell < x.values().size(); ++cell) {
    double expected = x.values()[cell];
    if (example.name == "gaussian-variance")
      expected = known(cell) + std::abs(expected - known(cell));
    ASSERT_NEAR(from_folds.values()[cell], expected, exact ? 0 : 1e-12 * (1 + std::abs(expected)));
    ASSERT_EQ(from_sample.values()[cell], from_folds.values()[cell]);
    ASSERT_EQ(samples.selection.values(cell % sample_size, 0), folds[0](cell % sample_size, 0));
  }
}

}  // namespace
}  // namespace fission::test
