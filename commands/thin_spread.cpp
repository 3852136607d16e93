#include "commands/thin_spread.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "commands/option_names.hpp"
#include "fission/text.hpp"

namespace fission::commands {
namespace {

std::size_t kinds_among(const std::vector<std::string>& labels) {
  return std::set<std::string_view>(labels.begin(), labels.end()).size();
}

}  // namespace

Spread::Spread(const ThinRequest& request) : request_(request), labels_(request.labels) {
  const bool measured =
      request.read &&
      (request.options.rule == "poisson" ||
       (request.options.rule == "negbin" && request.options.parameters.size.empty()));
  if (!labels_.groups.empty() || !labels_.feature_types.empty()) {
    if (!measured) {
      throw InvalidArgument(labels_.groups.empty() ? "feature_types" : "groups",
                            "serves only to check the poisson rule, or to estimate the negbin "
                            "rule's sizes, on counts that are read at once. Leave it out");
    }
    if (!request.genes)
      throw InvalidArgument("per", "is missing. Say whether each row or each column is a gene");
  }
  // A column that names each feature apart is no list of types.
  const std::vector<std::string>& own = request.own_feature_types;
  if (labels_.feature_types.empty() &&
      kinds_among(own) <= std::min<std::size_t>(50, own.size() / 2))
    labels_.feature_types = own;
}

void Spread::measure(const std::function<void(const VisitBlock&)>& main_pass) {
  // A mean of gene times library size is the same model either way round.
  const Along genes = request_.genes.value_or(Along::columns);
  DispersionEstimator estimator(request_.rows, request_.columns, genes, labels_);
  const auto add_totals = [&](const CountBlock& block, Origin origin) {
    std::visit([&](const auto& view) { estimator.add_totals(view, origin); }, block);
  };
  // Blocks of whole genes need a pass for the library sizes first.
  const bool totals_first = request_.whole_lines == genes;
  if (totals_first) request_.read("Adding up", add_totals);
  main_pass([&](const CountBlock& block, Origin origin) {
    if (!totals_first) add_totals(block, origin);
    std::visit([&](const auto& view) { estimator.add(view, origin); }, block);
  });
  genes_ = estimator.result();
}

std::vector<double> Spread::sizes() const { return column_of(genes_, &GeneDispersion::size); }

Value Spread::report(std::span<const double> shares, std::string& summary,
                     std::vector<Warning>& warnings) const {
  if (genes_.empty()) return {};
  std::vector<double> correlations;
  std::size_t at_poisson = 0;
  for (const GeneDispersion& gene : genes_) {
    at_poisson += std::isinf(gene.size) ? 1 : 0;
    if (gene.clearly_overdispersed)
      correlations.push_back(gene.poisson_fold_correlation(shares[0], shares[1]));
  }
  std::ranges::sort(correlations);
  const std::size_t count = correlations.size();
  const double median =
      count == 0 ? 0 : (correlations[(count - 1) / 2] + correlations[count / 2]) / 2;
  const double largest = count == 0 ? 0 : correlations.back();
  const char* lines = request_.genes ? " genes" : " columns";
  const bool grouped = !labels_.groups.empty();
  const std::string within =
      grouped ? message(" within the ", kinds_among(labels_.groups), " groups") : "";
  std::string spread =
      count == 0
          ? message("None of the ", genes_.size(), lines, " is clearly overdispersed", within, ".")
          : message(count, " of ", genes_.size(), lines, " vary more than the Poisson law allows",
                    within,
                    ", given library size. Under the poisson rule their first two folds correlate "
                    "by about ",
                    fixed(median, 2), " (the median), and up to ", fixed(largest, 2), ".");
  if (const std::size_t types = kinds_among(labels_.feature_types); types > 1)
    spread += message(" Library sizes are for each of the ", types, " feature types.");
  if (!request_.genes) spread += " Say which lines are the genes with --per=row or --per=column.";
  // Chance flags about one Poisson gene in a thousand.
  const bool many = count > std::min(2 + genes_.size() / 200, genes_.size() / 2);
  const bool poisson = request_.options.rule == "poisson";
  if (many && !poisson && !grouped) {
    spread +=
        " Differences between cell types count as noise in these sizes, which blurs the "
        "types in each fold. Give --groups to estimate the sizes within them.";
  }
  summary += text::paragraph("Spread:    ", OptionNames{request_.source.front_end}.in(spread));
  if (many && poisson) {
    warnings.push_back(
        {"overdispersion",
         message(
             count, lines, " are overdispersed", within,
             request_.layer.empty() ? "" : " in the layer " + request_.layer,
             grouped
                 ? ". Where that is noise, their folds are dependent: use --rule=negbin with the "
                   "same groups."
                 : ". Markers of cell types count too, and do no harm: give --groups to look "
                   "within types. Where it is noise, their folds are dependent: use --rule=negbin "
                   "with those groups.")});
  }
  if (!request_.genes) return {};
  return Record()
      .add("genes", count)
      .add("genes_at_poisson", at_poisson)
      .add("median_correlation", median)
      .add("largest_correlation", largest);
}

}  // namespace fission::commands
