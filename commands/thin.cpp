#include "commands/thin.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "commands/thin_spread.hpp"
#include "fission/random.hpp"
#include "fission/text.hpp"

namespace fission::commands {
namespace {

template <class Block>
auto round_block(Rounding& rounding, const Block& block, Origin origin) {
  auto rounded = round_at_random(block, rounding.seed, origin);
  if (origin.row == 0 && origin.column == 0) rounding.changed = 0;
  rounding.changed += rounded.changed;
  return std::move(rounded.counts);
}

void check_sizes_can_be_estimated(const ThinRequest& request) {
  if (!request.read)
    throw InvalidArgument("size", "is missing, and only a matrix in memory can give estimates");
  if (!request.genes)
    throw InvalidArgument("per",
                          "is missing. Say whether each row or each column has its own size");
  if (request.options.parameter_for != request.genes)
    throw InvalidArgument("per", "is cell, but sizes are estimated for each gene");
}

std::string describe_sizes(const ThinRequest& request, const std::vector<double>& sizes) {
  const char* file = request.layer.empty() ? " in sizes.csv" : " in a file for this layer";
  return message("negbin, with the estimated sizes",
                 request.source.front_end == FrontEnd::program ? file : "", ". ",
                 std::ranges::count_if(sizes, [](double size) { return std::isinf(size); }),
                 " genes show no overdispersion, and follow the poisson rule.");
}

/// Adds the layer, its lines of the summary and its warnings to the outcome. Returns its fields.
Record thin_layer(const ThinRequest& request, ThinOutcome& outcome) {
  ThinnedLayer layer{
      .seed = request.layer.empty() ? outcome.seed : seed_for_layer(outcome.seed, request.layer),
      .seed_marks = use_seed(outcome.seed, request.source.seed_marks)};
  ThinOptions options = request.options;
  options.seed = layer.seed;
  if (request.rounding != nullptr) request.rounding->seed = layer.seed;
  Spread spread(request);
  if (options.rule == "negbin" && options.parameters.size.empty()) {
    check_sizes_can_be_estimated(request);
    spread.measure([&](const VisitBlock& visit) { request.read("Estimating sizes", visit); });
    options.parameters.size = layer.sizes = spread.sizes();
  }
  const Thinner thinner(request.rows, request.columns, options);
  if (request.rounding != nullptr && !thinner.keeps_zeros())
    throw InvalidArgument("round_at_random", "is for the rules for counts. Leave it out");
  outcome.shares = thinner.shares();
  outcome.keeps_zeros = thinner.keeps_zeros();
  const auto make_folds = [&](const VisitBlock& visit) { request.make_folds(thinner, visit); };
  if (options.rule == "poisson" && request.read)
    spread.measure(make_folds);
  else
    make_folds({});

  if (!request.layer.empty()) outcome.summary += text::paragraph("Layer:     ", request.layer);
  outcome.summary += text::paragraph(
      "Rule:      ", layer.sizes.empty() ? options.rule : describe_sizes(request, layer.sizes));
  std::vector<Warning> warnings;
  Record fields;
  fields.add("overdispersion", spread.report(outcome.shares, outcome.summary, warnings));
  if (request.rounding != nullptr && request.rounding->changed > 0) {
    warnings.push_back(
        {"rounded",
         message(request.rounding->changed, " fractional values",
                 request.layer.empty() ? "" : " of the layer " + request.layer,
                 " were rounded at random, and the folds add up to the rounded counts. That "
                 "suits counts shared among genes. If these are normalised values, no "
                 "guarantee holds: give the raw counts.")});
  }
  for (Warning& warning : request.source.restated(warnings))
    outcome.warnings.push_back(std::move(warning));
  outcome.layers.push_back(std::move(layer));
  return fields;
}

/// A layer of all the counts holds the same molecules as each of its parts.
void warn_of_overlap(std::span<const ThinRequest> requests, std::vector<Warning>& warnings) {
  constexpr std::array totals = {"x", "counts", "count", "matrix", "total", "raw_counts"};
  for (const ThinRequest& request : requests) {
    if (std::ranges::count(totals, lower_case(request.layer)) == 0) continue;
    warnings.push_back(
        {"layers-may-overlap",
         message("If the layer ", request.layer,
                 " holds the same molecules as another, its folds "
                 "depend on all of that one's folds. Thin only the parts, and add them up within "
                 "each fold.")});
    return;
  }
}

}  // namespace

Matrix Rounding::operator()(MatrixView block, Origin origin) {
  return round_block(*this, block, origin);
}

SparseMatrix<double> Rounding::operator()(const SparseView<double>& block, Origin origin) {
  return round_block(*this, block, origin);
}

ThinOutcome thin(std::span<const ThinRequest> requests) {
  const ThinRequest& first = requests.front();
  ThinOutcome outcome;
  outcome.seed = resolve_seed(first.options.seed);
  for (const ThinRequest& request : requests) use_seed(outcome.seed, request.source.seed_marks);
  List layers;
  Record only;
  bool rounded = false;
  for (const ThinRequest& request : requests) {
    only = thin_layer(request, outcome);
    layers.emplace_back(Record().add("layer", request.layer).extend(only));
    rounded = rounded ||
              (request.rounding != nullptr && (request.rounding->changed > 0 || !request.read));
  }
  const bool several = requests.size() > 1;
  if (several) warn_of_overlap(requests, outcome.warnings);

  const bool estimated = !outcome.layers[0].sizes.empty();
  const Guarantee guarantee = estimated || rounded ? Guarantee::approximate : Guarantee::exact;
  const std::string covers =
      message("The folds are independent if the ", rounded ? "rounded " : "", "entries follow the ",
              first.options.rule, " rule's law",
              estimated ? " with these sizes, which came from the same data" : "",
              several ? ", and no molecule is counted in two layers" : "",
              ". Tests between clusters found in one fold carry no guarantee unless that law holds "
              "within each cluster.");
  outcome.fields.add("command", "thin")
      .add("seed", outcome.seed)
      .add("rule", first.options.rule)
      .add("guarantee", to_string(guarantee))
      .add("covers", covers)
      .extend(several ? Record().add("overdispersion", {}).add("layers", std::move(layers)) : only);
  outcome.caption = caption(covers, guarantee, outcome.seed);
  outcome.promise = text::paragraph("Covers:    ", covers) +
                    text::paragraph("Guarantee: ", describe_guarantee(guarantee)) +
                    text::paragraph("Seed:      ", message(outcome.seed, " repeats this run."));
  return outcome;
}

std::string rounding_advice(const DataError& error) {
  const std::string& problem = error.problem();
  const std::size_t end = problem.find(", but must be a whole number");
  if (end == std::string::npos || problem.find("is -") < end || problem.find('.') > end) return "";
  return ". For fractional counts, as kallisto and alevin give, use --round-at-random";
}

}  // namespace fission::commands
