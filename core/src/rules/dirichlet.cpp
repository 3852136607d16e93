#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "numeric/special.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

/// The information on the shapes is diag(own) - common 1 1', for X and for f alike.
struct Information {
  std::vector<double> own;
  double common = 0;
};

Information information_in_x(Values shapes) {
  Information result{{}, trigamma(std::accumulate(shapes.begin(), shapes.end(), 0.0))};
  for (const double shape : shapes) result.own.push_back(trigamma(shape));
  return result;
}

/// X's information less the expected information of X given f.
Information information_in_f(Values shapes, std::size_t draws) {
  const double total = std::accumulate(shapes.begin(), shapes.end(), 0.0);
  const auto trials = static_cast<double>(draws);
  Information result{{}, trigamma(total) - trigamma(total + trials)};
  for (const double shape : shapes) {
    const Distribution count = beta_binomial_law(trials, shape, total - shape);
    double drop = 0;  // trigamma(shape) - trigamma(shape + k)
    double expected = 0;
    for (std::size_t step = 1; step <= draws; ++step) {
      const auto k = static_cast<double>(step);
      drop += 1 / ((shape + k - 1) * (shape + k - 1));
      expected += drop * std::exp(count.log_density_at(k));
    }
    result.own.push_back(expected);
  }
  return result;
}

/// By the Sherman-Morrison formula.
Matrix dirichlet_share(Values shapes, std::size_t draws) {
  const Information x = information_in_x(shapes);
  const Information f = information_in_f(shapes, draws);
  double inverses = 0;
  for (const double own : x.own) inverses += 1 / own;
  const double gain = x.common / (1 - x.common * inverses);
  Matrix share(shapes.size(), shapes.size());
  for (std::size_t j = 0; j < shapes.size(); ++j) {
    const double along = gain * (f.own[j] / x.own[j] - f.common * inverses) - f.common;
    for (std::size_t i = 0; i < shapes.size(); ++i)
      share(i, j) = ((i == j ? f.own[j] : 0) + along) / x.own[i];
  }
  return share;
}

/// The fewest draws that give f the fraction.
std::size_t draws_for(double wanted, const std::function<Matrix(std::size_t)>& share) {
  std::size_t enough = 1;
  while (mean_of_diagonal(share(enough)) < wanted) {
    enough *= 2;
    if (enough > 1'000'000) {
      throw InvalidArgument("fraction", "needs over half a million draws at this guess; lower it");
    }
  }
  for (std::size_t step = enough / 4; step > 0; step /= 2) {
    if (mean_of_diagonal(share(enough - step)) >= wanted) enough -= step;
  }
  return enough;
}

}  // namespace

RuleParts beta_binomial_rule(const RuleParameters& given) {
  if (!given.shape.empty() && !given.shape2.empty()) {
    throw InvalidArgument("shape", "and shape2 are both given, which leaves nothing unknown");
  }
  const bool first_known = !given.shape.empty();
  const PerRow known = first_known ? given.shape : given.shape2;
  if (!known.empty()) check_parameter(first_known ? "shape" : "shape2", known, positive);
  RuleParts parts{.parameters = given,
                  .unknown = known.empty() ? "shapes" : (first_known ? "shape2" : "shape"),
                  .unknown_size = known.empty() ? 2U : 1U,
                  .independent = false,
                  .support = &open_unit,
                  .rebuild = rebuild_from_g};
  const auto share = [](Values theta, std::optional<double> other, std::size_t draws) {
    if (!other) return dirichlet_share(theta, draws);
    const std::vector<double> shapes = {theta[0], *other};
    const Information x = information_in_x(shapes);
    const Information f = information_in_f(shapes, draws);
    return scalar_matrix((f.own[0] - f.common) / (x.own[0] - x.common));
  };
  const std::size_t draws = settle_knob(parts.parameters, &RuleParameters::draws, [&](double a) {
    const Values values = known.values();
    std::optional<double> typical;
    if (!known.empty()) {
      typical =
          std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    }
    const std::vector<double> guess = settle_guess(parts, "draws");
    return draws_for(a, [&](std::size_t count) { return share(guess, typical, count); });
  });
  const auto trials = static_cast<double>(draws);
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    out[0] = sample_binomial(stream, trials, x[0]);
    out[1] = x[0];
  };
  parts.law = [=](std::size_t piece, Values theta, Values f, std::size_t row) {
    const double s = first_known ? known[row] : theta[0];
    const double b = first_known || known.empty() ? theta.back() : known[row];
    return piece == 0 ? beta_binomial_law(trials, s, b) : beta_law(s + f[0], b + trials - f[0]);
  };
  parts.share = [=](Values theta, std::size_t row) {
    return share(theta, known.empty() ? std::nullopt : std::optional(known[row]), draws);
  };
  if (known.empty()) return parts;
  parts.evidence = [=](const Chosen& chosen) {
    std::map<std::pair<double, double>, double> counts;
    const double sum_of_logs = chosen.sum([&](std::size_t row) {
      const double added = first_known ? trials - chosen.f(row, 0) : chosen.f(row, 0);
      counts[{added, known[row] + trials - added}] += 1;
      return first_known ? std::log1p(-chosen.g(row, 0)) : std::log(chosen.g(row, 0));
    });
    std::vector<BetaGroup> groups;
    groups.reserve(counts.size());
    for (const auto& [shapes, count] : counts)
      groups.push_back({shapes.first, shapes.second, count});
    return beta_shape_evidence(groups, sum_of_logs);
  };
  return parts;
}

RuleParts dirichlet_multinomial_rule(const RuleParameters& given) {
  const std::size_t count = category_count(given);
  RuleParts parts{.parameters = given,
                  .unknown_size = count,
                  .dimension = count,
                  .widths = {count, count},
                  .independent = false,
                  .support = &open_unit,
                  .rebuild = rebuild_from_g};
  const std::size_t draws = settle_knob(parts.parameters, &RuleParameters::draws, [&](double a) {
    const std::vector<double> guess = settle_guess(parts, "draws");
    return draws_for(a, [&](std::size_t trial) { return dirichlet_share(guess, trial); });
  });
  parts.objection = [](Values x, std::size_t /*row*/) {
    const double total = std::accumulate(x.begin(), x.end(), 0.0);
    return std::abs(total - 1) <= 1e-6
               ? ""
               : message("the shares add up to ", total, "; divide them by their sum");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    divide_multinomially(stream, static_cast<double>(draws), x, out.first(count));
    std::ranges::copy(x, out.last(count).begin());
  };
  parts.law = [=](std::size_t piece, Values theta, Values f, std::size_t /*row*/) {
    std::vector<double> shapes(theta.begin(), theta.end());
    if (piece == 0) return dirichlet_multinomial_law(static_cast<double>(draws), shapes);
    for (std::size_t j = 0; j < count; ++j) shapes[j] += f[j];
    return dirichlet_law(shapes);
  };
  parts.share = [=](Values shapes, std::size_t /*row*/) { return dirichlet_share(shapes, draws); };
  return parts;
}

}  // namespace fission::detail
