#include "analyses/regression_stages.hpp"

#include <gtest/gtest.h>

#include "noise/tilt.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

TEST(RegressionStages, OnePreparationServesManyDraws) {
  const Matrix x = random_design(120, 8, 1, 0.3);
  for (const Family family : {Family::gaussian, Family::binomial}) {
    const Values y = draw_response({.family = family}, linear_mean(x, {0.9, 0, -0.6}), 2);
    const ResponseLaw law = response_law({family});
    for (const char* selector : {"lasso-plugin", "forward", "lasso"}) {
      RegressOptions options{.selector = Selector::parse(selector),
                             .folds = 3,
                             .noise = Noise::residual,
                             .carve = true};
      detail::RegressionStages stages(x, options);
      const SettledLaw settled = stages.settle(y, law, options.noise, 1);
      stages.ready_selector(stages.draw(y, settled, 1).selection,
                            detail::spread_of_scores(*settled.pilot, options.fraction));
      for (const std::uint64_t seed : {1U, 2U, 3U}) {
        const Pieces pieces = stages.draw(y, settled, seed);
        const Model model = stages.select(pieces.selection, stages.design().team()).model;
        const Inference plain = stages.infer(model, pieces.inference).inference;
        const auto rows = stages.carve(pieces, model, plain).rows;
        EXPECT_TRUE(model.warnings.empty() && plain.warnings.empty() && plain.covers.empty());
        options.seed = seed;
        const Inference whole = regress(x, y, law, options).inference;
        ASSERT_EQ(plain.columns, whole.columns);
        for (std::size_t k = 0; k < rows.size(); ++k)
          EXPECT_NEAR(rows[k].conf_low, whole.rows[k].conf_low, 1e-9);
      }
    }
  }
}

}  // namespace
}  // namespace fission::test
