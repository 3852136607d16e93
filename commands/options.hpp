#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "commands/option.hpp"
#include "fission/family.hpp"
#include "fission/nuisance.hpp"
#include "fission/testing.hpp"
#include "fission/trend.hpp"

namespace fission::commands {

/// By the names that the library gives them.
template <class Kind, class... More>
Choices<Kind> named(Kind first, More... more) {
  return {{std::string(to_string(first)), first}, {std::string(to_string(more)), more}...};
}

/// Those that have this trait, or else all.
Choices<Family> families(bool FamilyTraits::*trait = nullptr);

inline Choices<StandardErrors> standard_errors() {
  return named(StandardErrors::model, StandardErrors::hc0, StandardErrors::cr2);
}
inline Choices<Noise> regression_noises() {
  return named(Noise::automatic, Noise::model, Noise::residual);
}
inline Choices<Noise> trend_noises() { return named(Noise::automatic, Noise::model, Noise::local); }
inline Choices<Noise> all_noises() {
  return named(Noise::automatic, Noise::model, Noise::residual, Noise::local);
}
inline Choices<Tuning> tunings() { return named(Tuning::sure, Tuning::cv, Tuning::cv_1se); }
inline Choices<BandMethod> band_methods() { return named(BandMethod::hunter, BandMethod::tube); }
inline Choices<Alternative> alternatives() {
  return named(Alternative::greater, Alternative::less, Alternative::two_sided);
}
inline Choices<SigmaEstimator> sigma_estimators() {
  return {{"auto", SigmaEstimator::automatic},
          {"full-model", SigmaEstimator::full_model},
          {"lasso", SigmaEstimator::lasso}};
}
inline Choices<SigmaSource> sigma_sources() {
  return named(SigmaSource::given, SigmaSource::per_row, SigmaSource::covariance,
               SigmaSource::full_model, SigmaSource::lasso, SigmaSource::neighbours,
               SigmaSource::differences);
}
inline Choices<TrendSigma> trend_sigma_estimators() {
  return {{"neighbours", TrendSigma::neighbours}, {"differences", TrendSigma::differences}};
}

/// Refuses options of a command that contradict each other.
void check_conflicts(std::string_view command, const Given& given);
/// Refuses an option that the family would ignore.
void check_family(Family family, const std::function<bool(std::string_view)>& given);

/// The family's law. `known` gives its parameter and "offset" by name, or is empty.
ResponseLaw make_law(Family family, const std::function<PerRow(const std::string&)>& known,
                     Matrix covariance = {});

}  // namespace fission::commands
