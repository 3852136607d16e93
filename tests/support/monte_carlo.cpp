#include "support/monte_carlo.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace fission::test {

double miss_rate(const Inference& inference, const Values& targets) {
  double misses = 0;
  for (std::size_t k = 1; k < inference.rows.size(); ++k) {
    const Coefficient& row = inference.rows[k];
    misses += row.conf_low <= targets[k] && targets[k] <= row.conf_high ? 0 : 1;
  }
  return misses / static_cast<double>(std::max<std::size_t>(inference.rows.size() - 1, 1));
}

double exact_miss_chance(const Values& masses, double level) {
  const double tail = (1 - level) / 2;
  double below = 0;
  double chance = 0;
  for (const double mass : masses) {
    if (below + mass < tail || 1 - below < tail) chance += mass;
    below += mass;
  }
  return chance;
}

bool looks_uniform(Values values) {
  const auto n = static_cast<double>(values.size());
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); })) {
    return false;
  }
  std::sort(values.begin(), values.end());
  double distance = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double below = static_cast<double>(i) / n;
    distance = std::max({distance, values[i] - below, below + 1 / n - values[i]});
  }
  return distance < std::sqrt(std::log(2 / 1e-4) / (2 * n));
}

bool follows(const Values& draws, const std::function<double(double)>& cdf, bool counts) {
  std::map<double, double> known = {{-1, 0}};
  const auto at_count = [&](double count) {
    if (!known.contains(count)) known[count] = cdf(count);
    return known[count];
  };
  RandomStream jitter(0, Purpose::simulation, 0, 2);
  Values uniforms;
  for (const double draw : draws) {
    const double share = jitter.uniform();
    uniforms.push_back(counts ? share * at_count(draw) + (1 - share) * at_count(draw - 1)
                              : cdf(draw));
  }
  return looks_uniform(uniforms);
}

bool uncorrelated(const Values& first, const Values& second) {
  const auto n = static_cast<double>(first.size());
  const double first_mean = std::accumulate(first.begin(), first.end(), 0.0) / n;
  const double second_mean = std::accumulate(second.begin(), second.end(), 0.0) / n;
  Average product;
  for (std::size_t i = 0; i < first.size(); ++i) {
    product.add((first[i] - first_mean) * (second[i] - second_mean));
  }
  return product.agrees_with(0);
}

}  // namespace fission::test
