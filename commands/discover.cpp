#include "commands/discover.hpp"

#include <algorithm>
#include <cmath>

#include "commands/ignored_options.hpp"

namespace fission::commands {
namespace {

Discoveries discover_in_saved(const DiscoverRequest& request, const SavedSplit& split) {
  Discoveries result;
  if (split.preview()) {
    result = preview_discoveries(split.selection_piece(), request.covariates, request.options);
  } else {
    const SealedPart sealed = split.unseal();
    const Pieces pieces = split.pieces(sealed);
    if (!request.options.rows)
      Suspects{"covariates", request.covariates}.refuse_sealed(split, sealed);
    result = fission::discover(pieces, request.covariates, request.options);
    split.note_look({.command = "discover",
                     .model = message("the means of ", result.rows.size(), " rows"),
                     .fingerprint = fingerprint("rows " + joined(result.rows, ","))},
                    result.warnings);
  }
  split.complete(result);
  return result;
}

Discoveries discover_in_whole(const DiscoverRequest& request) {
  const Response& response = request.response;
  if (request.logged)
    return discover_from_log10_p_values(response.values, request.covariates, request.options);
  if (!request.minus_log10_p.empty())
    return discover_from_p_values(response.values, request.covariates, request.options,
                                  request.minus_log10_p);
  if (request.p_values)
    return discover_from_p_values(response.values, request.covariates, request.options);
  DiscoverOptions options = request.options;
  options.seed = fresh_seed(options.seed, request.source);
  Suspects{"covariates", request.covariates}.refuse_response(response.values);
  return fission::discover(response.values, request.covariates, response.law, options);
}

Value effect_fields(const std::optional<Effect>& effect) {
  if (!effect) return {};
  return Record()
      .add("estimate", effect->estimate)
      .add("conf_low", effect->conf_low)
      .add("conf_high", effect->conf_high);
}

Rows discovery_rows(const std::shared_ptr<const Discoveries>& result,
                    const DiscoverRequest& request) {
  const auto places = std::make_shared<const std::vector<std::size_t>>(
      column_of(result->rows, [&](std::size_t row) { return request.source.place(row); }));
  const auto effect = [&](double Effect::*part) {
    return [=](std::size_t k) { return result->level ? result->effects.rows[k].*part : NAN; };
  };
  const auto of_hypothesis = [&](const std::vector<double>& values) {
    return
        [result, &values](std::size_t k) { return values.empty() ? NAN : values[result->rows[k]]; };
  };
  Rows rows{.count = places->size()};
  rows.add("row", [places](std::size_t k) { return (*places)[k] + 1; })
      .add("estimate", effect(&Effect::estimate))
      .add("conf_low", effect(&Effect::conf_low))
      .add("conf_high", effect(&Effect::conf_high))
      .add("p_value", of_hypothesis(result->p_values))
      .add("q_value", of_hypothesis(result->q_values));
  if (const auto names = request.row_labels; !names.empty())
    rows.add("label", [=](std::size_t k) { return std::string_view(names[(*places)[k]]); });
  const auto too_small = [&](std::size_t row) {
    return result->p_values[row] < 1e-300 && std::isfinite(result->minus_log10_p[row]);
  };
  if (request.logged || (!result->p_values.empty() && std::ranges::any_of(result->rows, too_small)))
    rows.add("minus_log10_p", of_hypothesis(result->minus_log10_p));
  return rows;
}

/// At most `letters` of the UTF-8 text.
std::string_view first_letters(std::string_view text, std::size_t letters) {
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    const bool continues = (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U;
    if (!continues && letters-- == 0) break;
  }
  return text.substr(0, end);
}

}  // namespace

Analysis<Discoveries> discover(const DiscoverRequest& request) {
  const std::optional<SavedSplit>& split = request.response.split;
  Analysis<Discoveries> outcome;
  Discoveries found = split ? discover_in_saved(request, *split) : discover_in_whole(request);
  note_ignored(request, found);
  outcome.result = std::make_shared<const Discoveries>(std::move(found));
  const Discoveries& result = *outcome.result;
  outcome.labels = begin_outcome(outcome,
                                 {.command = "discover",
                                  .seed = result.seed,
                                  .family = result.family,
                                  .rule = result.rule,
                                  .fraction = result.fraction,
                                  .level = result.level,
                                  .n = result.n,
                                  .nuisance = result.nuisance,
                                  .preview = result.preview,
                                  .guarantee = result.guarantee,
                                  .covers = result.covers,
                                  .carved = result.carved},
                                 request.source, result.warnings);
  outcome.labels.show_row = [places = request.source.rows,
                             names = request.row_labels](std::size_t hypothesis) {
    const std::size_t row = places.empty() ? hypothesis : places[hypothesis];
    return names.empty() ? message(row + 1) : message(row + 1, " ", first_letters(names[row], 24));
  };
  outcome.fields.add("method", result.method ? Value(result.method->name()) : Value())
      .add("fdr", result.fdr)
      .add("null", result.hypotheses.null.common())
      .add("alternative", result.family ? Value(to_string(result.hypotheses.alternative)) : Value())
      .add("covariates", request.covariate_names)
      .add("mean_effect", effect_fields(result.effects.mean))
      .add("mean_effect_above", effect_fields(result.mean_above))
      .add("mean_effect_below", effect_fields(result.mean_below));
  outcome.details.add("p_values", shared_array(result.p_values, outcome.result))
      .add("q_values", shared_array(result.q_values, outcome.result));
  outcome.rows = discovery_rows(outcome.result, request);
  if (const auto& mean = result.effects.mean) {
    outcome.caption += message(" The mean effect is ", mean->estimate, " (", mean->conf_low, " to ",
                               mean->conf_high, ").");
  }
  outcome.summary = summary(result, outcome.labels);
  return outcome;
}

}  // namespace fission::commands
