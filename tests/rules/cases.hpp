#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/data.hpp"
#include "support/oracle_laws.hpp"

namespace fission::test {

/// A rule, data for it, and the laws that its pieces should have, written out independently.
struct RuleCase {
  std::string name;
  RuleParameters parameters;
  Values theta;
  /// `k` is the row's known parameter, where the case has one.
  std::function<Values(RandomStream&, double k)> draw;
  /// The law of value j of an observation's pieces, given the values v before it. Empty if they
  /// determine it.
  std::function<Cdf(std::size_t j, const Values& v, double k)> oracle;

  Matrix data(std::size_t rows, std::uint64_t seed) const;
};

/// The known parameter of a row: 2, 4 or 6.
double known(std::size_t row);
std::vector<RuleCase> rule_cases(std::size_t rows);

}  // namespace fission::test
