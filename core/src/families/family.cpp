#include "fission/family.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "families/family_row.hpp"

namespace fission {
namespace {

struct LawFamily {
  Family operator()(const Gaussian& /*law*/) const { return Family::gaussian; }
  Family operator()(const Poisson& /*law*/) const { return Family::poisson; }
  Family operator()(const Binomial& /*law*/) const { return Family::binomial; }
  Family operator()(const NegativeBinomial& /*law*/) const { return Family::negbin; }
  Family operator()(const Gamma& /*law*/) const { return Family::gamma; }
};

struct LawStater {
  Family family;

  StatedLaw operator()(const Gaussian& law) const {
    return {family, law.sigma, law.offset, law.estimated, law.covariance};
  }
  StatedLaw operator()(const Poisson& law) const { return {family, {}, law.offset, law.estimated}; }
  StatedLaw operator()(const Binomial& law) const { return {family, law.trials, law.offset}; }
  StatedLaw operator()(const NegativeBinomial& law) const {
    return {family, law.size, law.offset, law.estimated};
  }
  StatedLaw operator()(const Gamma& law) const {
    return {family, law.shape, law.offset, law.estimated};
  }
};

}  // namespace

const detail::FamilyRow& detail::family_row(Family family) {
  switch (family) {
    case Family::gaussian:
      return gaussian_family();
    case Family::poisson:
      return poisson_family();
    case Family::binomial:
      return binomial_family();
    case Family::negbin:
      return negbin_family();
    case Family::gamma:
      return gamma_family();
  }
  throw InvalidArgument("family", "is not one that this library has");
}

std::span<const Family> all_families() {
  static constexpr std::array families = {Family::gaussian, Family::poisson, Family::binomial,
                                          Family::negbin, Family::gamma};
  static_assert(families.size() == std::variant_size_v<ResponseLaw>);
  return families;
}

const FamilyTraits& traits(Family family) { return detail::family_row(family).traits; }

std::string_view to_string(Family family) { return traits(family).name; }

double FamilyTraits::mean(double linear) const {
  switch (link) {
    case Link::log:
      return std::exp(linear);
    case Link::logit:
      return 1 / (1 + std::exp(-linear));
    case Link::identity:
      break;
  }
  return linear;
}

Family law_family(const ResponseLaw& law) { return std::visit(LawFamily(), law); }

StatedLaw stated_law(const ResponseLaw& law) { return std::visit(LawStater{law_family(law)}, law); }

ResponseLaw response_law(StatedLaw law) {
  const auto make = detail::family_row(law.family).law;
  return make(std::move(law));
}

Law whole_law(const StatedLaw& law) {
  const detail::FamilyRow& row = detail::family_row(law.family);
  Law whole{.family = law.family, .offset = law.offset, .estimated = law.estimated};
  if (!law.covariance.empty()) whole.covariance = Covariance::full(law.covariance);
  if (law.parameter.empty()) return whole;
  if (row.known != nullptr) whole.*row.known = law.parameter;
  if (row.traits.least_squares) whole.covariance = Covariance::independent(law.parameter);
  return whole;
}

}  // namespace fission
