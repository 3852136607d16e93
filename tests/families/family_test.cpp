#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "families/law.hpp"
#include "families/loss.hpp"
#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

TEST(Families, EachHasItsOwnRowAndComesBackFromItsLaw) {
  std::set<std::string_view> names;
  for (const Family family : all_families()) {
    const FamilyTraits& row = traits(family);
    EXPECT_EQ(row.family, family);
    EXPECT_TRUE(names.insert(row.name).second);
    const ResponseLaw law = response_law({family, 3.0, 0.5});
    const StatedLaw back = stated_law(law);
    EXPECT_EQ(back.family, family);
    EXPECT_EQ(back.offset.common(), 0.5);
    EXPECT_EQ(back.parameter.common(), row.parameter.empty() ? std::nullopt : std::optional(3.0));
    EXPECT_EQ(describe_rule(choose_rule(law).name).family, family);
  }
  EXPECT_REFUSED(InvalidArgument, traits(static_cast<Family>(names.size())), "not one");
}

TEST(Families, TheLinkTheMomentsAndTheDrawsAgree) {
  for (const Family family : all_families()) {
    const Law law = whole_law({family, 3.0});
    const auto found = detail::row_moments(law, 0, 0.4);
    Moments expected = moments(law, 0, 0.4);
    expected.variance *= std::pow(law.covariance.sigma(0), 2);
    EXPECT_NEAR(found.mean, expected.mean, 1e-12);
    EXPECT_NEAR(found.slope, expected.slope, 1e-12);
    EXPECT_NEAR(found.variance, expected.variance, 1e-12);
    const double mean = traits(family).mean(0.4);
    EXPECT_NEAR(mean * law.trials[0], expected.mean, 1e-12);
    RandomStream stream(1, Purpose::split);
    Average squares;
    for (int draw = 0; draw < 20'000; ++draw)
      squares.add(std::pow(detail::family_row(family).draw(stream, mean, 3, 1) - expected.mean, 2));
    EXPECT_TRUE(squares.agrees_with(expected.variance)) << to_string(family);
    EXPECT_FALSE(squares.agrees_with(1.2 * expected.variance));
  }
}

TEST(Families, ALossHasTheSlopeAndCurvatureOfItsDevianceEvenWhenTiltedOutOfRange) {
  const Values at = normals(31, 1);
  const Values direction = normals(31, 2);
  const Values ones(30, 1);
  for (const Family family : all_families()) {
    Law law = whole_law({family, 3.0, ramp(30, -0.5, 0.5)});
    const Values y = draw_response(law, Values(30), 3);
    law.noise = Noise::residual;
    const auto loss = detail::make_loss(law, y, ones, detail::best_kernels())
                          ->tilted(normals(30, 4))
                          ->without(Indices{2, 7});
    const auto moved = [&](double step, Values& score) {
      Values point = at;
      detail::add_tilt(point, direction, step);
      return loss->evaluate(point, score);
    };
    Values score(31);
    Values before(31);
    Values after(31);
    Values product(31);
    moved(0, score);
    const double fall = (moved(-1e-5, before) - moved(1e-5, after)) / 4e-5;
    loss->curvature(at, true)->multiply(direction, product);
    double along = 0;
    for (std::size_t i = 0; i < 31; ++i) {
      along += score[i] * direction[i];
      EXPECT_NEAR(product[i], (before[i] - after[i]) / 2e-5, 1e-5) << to_string(family);
    }
    EXPECT_NEAR(along, fall, 1e-5) << to_string(family);
    EXPECT_EQ(score[7], 0);
  }
}

}  // namespace
}  // namespace fission::test
