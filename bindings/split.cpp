#include <algorithm>

#include "bindings/calls.hpp"
#include "fission/levels.hpp"
#include "fission/random.hpp"

namespace fission::bindings {
namespace {

bool is_vector(const Value& value) {
  return value.as<Array>() == nullptr || !value.as<Array>()->columns;
}

MatrixView observations(const Arguments& call, std::string_view name, const Rule& rule) {
  return is_vector(call.at(name)) ? as_observations(call.get<std::span<const double>>(name), rule)
                                  : call.get<MatrixView>(name);
}

Matrix stored_piece(const Arguments& fields, std::string_view name, const Rule& rule) {
  const auto values = fields.get<MatrixView>(name);
  if (!is_vector(fields.at(name)) || rule.dimension() == 1) return Matrix(values);
  return Matrix(
      MatrixView::row_major(fields.get<std::span<const double>>(name).data(), 1, values.rows()));
}

/// A vector of data gives vectors, where that loses nothing.
Value shaped(Matrix values, bool vector, const Rule& rule) {
  const bool flat = vector && (rule.dimension() > 1 ? values.rows() == 1 : values.columns() == 1);
  Value value(std::move(values));
  auto& array = std::get<Array>(value.content);
  if (flat) array = {.data = array.data, .rows = array.size(), .owner = array.owner};
  return value;
}

SettledLaw settled_for_split(const Arguments& call, std::uint64_t seed) {
  const auto y = call.get<std::span<const double>>("y");
  if (call.has("x") && call.has("predictors"))
    throw InvalidArgument("x", "and predictors are both given. Give one");
  if (call.has("x"))
    return settle_trend_law(call.get<std::span<const double>>("x"), y, read_gaussian(call),
                            read_trend_estimator(call));
  const ResponseLaw law = read_law(call);
  const RuleChoice choice = choose_rule(law);
  for (const char* name : {"sigma", "size", "shape"}) {
    if (describe_rule(choice.name).reads(name) && !call.has(name) && !call.has("covariance") &&
        !call.has("predictors"))
      throw InvalidArgument(name,
                            "is missing. Give it, or give the predictors to estimate it from");
  }
  return settle_law(call.get<MatrixView>("predictors", {}), y, law,
                    {read_sigma_estimator(call), seed, call.execution()});
}

Record split_data(const Arguments& call) {
  std::optional<std::uint64_t> given_seed;
  call.read("seed", given_seed);
  const std::uint64_t seed = resolve_seed(given_seed);
  SettledLaw settled;
  RuleChoice choice;
  if (call.has("rule")) {
    call.read("offset", choice.setting.offset);
  } else {
    settled = settled_for_split(call, seed);
    choice = choose_rule(settled.law);
    call.read("fraction", choice.parameters.fraction);
    call.read("tau", choice.parameters.tau);
    call.read("prob", choice.parameters.prob);
    call.read("guess", choice.parameters.guess);
  }
  const Rule rule =
      call.has("rule") ? read_rule(call.record("rule")) : Rule(choice.name, choice.parameters);
  const MatrixView y = observations(call, "y", rule);
  if (call.has("rule") && supports_regression(rule)) {
    const RuleParameters& known = rule.parameters();
    settled.nuisance = {known.sigma.common(), {}, known.size.common(), known.shape.common()};
    if (!known.sigma.empty())
      settled.nuisance.sigma_source =
          known.sigma.shared() ? SigmaSource::given : SigmaSource::per_row;
    if (!known.covariance.empty()) settled.nuisance.sigma_source = SigmaSource::covariance;
  }
  Samples samples = split(y, rule, {seed, call.execution()});
  const bool vector = is_vector(call.at("y"));
  Record fields;
  fields.add("rule", rule_fields(rule))
      .add("seed", seed)
      .add("tuning_seed", samples.selection.tuning_seed)
      .add("selection", shaped(std::move(samples.selection.values), vector, rule))
      .add("inference", shaped(std::move(samples.inference.values), vector, rule))
      .add("offset", choice.setting.offset)
      .add("estimated", choice.setting.estimated);
  add_nuisance(fields, settled.nuisance);
  add_warnings(fields, settled.warnings, call);
  return fields;
}

Record rebuild_data(const Arguments& call) {
  const Stored stored(call);
  return Record().add("values",
                      shaped(rebuild(stored.samples().inference),
                             is_vector(stored.fields.at("inference")), stored.selection.rule));
}

Record estimate_parameter(const Arguments& call) {
  const Stored stored(call);
  const Samples samples = stored.samples();
  EstimateOptions options{.estimated = stored.setting.estimated};
  call.read("level", options.level);
  Digest look("estimate");
  if (call.has("rows")) {
    options.rows = call.indices("rows", samples.inference.values.values().size());
    std::ranges::sort(*options.rows);
    for (const std::size_t row : *options.rows) look.add(static_cast<double>(row));
  }
  ParameterEstimate result = estimate(samples.inference, options);
  const Rule& rule = stored.selection.rule;
  Record fields = heading_fields({"estimate", samples.seed, describe_rule(rule.name()).family,
                                  rule.name(), rule.nominal_fraction(), result.level, result.n,
                                  stored.nuisance, false, result.guarantee, result.covers});
  stored.note_look(look.text(), fields, result.warnings);
  fields.add("rows", Record()
                         .add("term", std::vector{result.parameter})
                         .add("estimate", std::vector{result.estimate})
                         .add("conf_low", std::vector{result.conf_low})
                         .add("conf_high", std::vector{result.conf_high}));
  add_warnings(fields, result.warnings, call);
  return fields.add("summary", summary(result, read_labels(call, result.warnings)));
}

Record draw_seed(const Arguments& call) {
  std::optional<std::uint64_t> seed;
  call.read("seed", seed);
  return Record().add("seed", resolve_seed(seed));
}

/// Of two labels in order, the one that counts as 1.
Record success_label(const Arguments& call) {
  const auto levels = call.get<std::vector<std::string>>("levels");
  return Record().add("success",
                      levels.at(means_yes(levels.at(0)) && !means_yes(levels.at(1)) ? 0 : 1));
}

}  // namespace

ResponseLaw read_law(const Arguments& call) {
  Family family = Family::gaussian;
  call.choose<Family>("family", family,
                      {{"gaussian", Family::gaussian},
                       {"poisson", Family::poisson},
                       {"binomial", Family::binomial},
                       {"negbin", Family::negbin},
                       {"gamma", Family::gamma}});
  for (const auto& [name, owner] :
       std::initializer_list<std::pair<const char*, Family>>{{"sigma", Family::gaussian},
                                                             {"covariance", Family::gaussian},
                                                             {"sigma_estimator", Family::gaussian},
                                                             {"trials", Family::binomial},
                                                             {"size", Family::negbin},
                                                             {"shape", Family::gamma}}) {
    if (call.has(name) && owner != family) {
      throw InvalidArgument(name, "belongs to the " + std::string(to_string(owner)) +
                                      " family, but the family is " +
                                      std::string(to_string(family)));
    }
  }
  if (call.has("sigma_estimator") && (call.has("sigma") || call.has("covariance")))
    throw InvalidArgument("sigma_estimator", "has nothing to estimate, since the noise is given");
  const auto offset = call.get<PerRow>("offset", 0.0);
  if (family == Family::poisson) return Poisson{offset};
  if (family == Family::binomial) return Binomial{call.get<PerRow>("trials", 1.0), offset};
  if (family == Family::negbin) return NegativeBinomial{call.get<PerRow>("size", {}), offset};
  if (family == Family::gamma) return Gamma{call.get<PerRow>("shape", {}), offset};
  return Gaussian{call.get<PerRow>("sigma", {}), call.get<Matrix>("covariance", {}), offset};
}

Gaussian read_gaussian(const Arguments& call) {
  ResponseLaw law = read_law(call);
  if (!std::holds_alternative<Gaussian>(law))
    throw InvalidArgument("family", "must be gaussian for a trend");
  return std::get<Gaussian>(std::move(law));
}

SigmaEstimator read_sigma_estimator(const Arguments& call) {
  SigmaEstimator estimator = SigmaEstimator::automatic;
  call.choose<SigmaEstimator>("sigma_estimator", estimator,
                              {{"auto", SigmaEstimator::automatic},
                               {"full-model", SigmaEstimator::full_model},
                               {"lasso", SigmaEstimator::lasso}});
  return estimator;
}

TrendSigma read_trend_estimator(const Arguments& call) {
  TrendSigma estimator = TrendSigma::neighbours;
  call.choose<TrendSigma>(
      "sigma_estimator", estimator,
      {{"neighbours", TrendSigma::neighbours}, {"differences", TrendSigma::differences}});
  return estimator;
}

Stored::Stored(const Arguments& call)
    : fields(call.record("pieces")), selection{read_rule(fields.record("rule"))} {
  selection.values = stored_piece(fields, "selection", selection.rule);
  selection.tuning_seed = fields.get<std::uint64_t>("tuning_seed");
  fields.read("offset", setting.offset);
  call.read("offset", setting.offset);
  nuisance.estimated = setting.estimated = fields.get<bool>("estimated");
  fields.read("sigma", nuisance.sigma);
  fields.read("size", nuisance.size);
  fields.read("shape", nuisance.shape);
  for (const SigmaSource source :
       {SigmaSource::given, SigmaSource::per_row, SigmaSource::covariance, SigmaSource::full_model,
        SigmaSource::lasso, SigmaSource::neighbours, SigmaSource::differences}) {
    if (fields.get<std::string>("sigma_source", "") == to_string(source))
      nuisance.sigma_source = source;
  }
}

Samples Stored::samples() const {
  return {selection,
          {selection.rule, stored_piece(fields, "inference", selection.rule), selection.values},
          fields.get<std::uint64_t>("seed")};
}

void Stored::note_look(const std::string& digest, Record& result,
                       std::vector<Warning>& warnings) const {
  if (preview()) return;
  result.add("look", digest);
  if (fields.get("look", digest) == digest) return;
  warnings.push_back(
      {"later-look",
       "The inference piece was already used for a different question. The guarantee "
       "covers only that first one, not this result."});
}

Calls split_calls() {
  return {{"split", split_data},
          {"rebuild", rebuild_data},
          {"estimate", estimate_parameter},
          {"seed", draw_seed},
          {"success", success_label}};
}

}  // namespace fission::bindings
