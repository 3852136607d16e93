#include "commands/shared_options.hpp"

namespace fission::commands {

Options discover_options(DiscoverOptions& to) {
  return {
      group("Columns (a row for each hypothesis)",
            shared::source("A table, a split folder, or - for standard input"),
            shared::response("The measurement or count to test"),
            column("p_values", "In its place: select only, with no intervals"),
            column("log10_p_values", "The same from -log10 p, as GWAS tools write it"),
            list("covariates", "Side information, for adapt and star",
                 "Side information on each row, such as its position, as a vector, matrix or "
                 "table. {adapt}, {adapt-gap} and {star} use it to find where the signals are. It "
                 "must not be computed from the tested values."),
            column("label", "Names the rows. Default: the first column of text")),
      group("The law and the hypotheses",
            shared::family(families(&FamilyTraits::tests), "The law of the response. Default: {}",
                           "{gaussian} for measurements and z-scores, whose --sigma is 1, or "
                           "{poisson} for counts."),
            choice("alternative", &to.hypotheses.alternative, alternatives(),
                   "The side of the null to seek. Default: {}",
                   "Whether to look for means above --null ({greater}), below it ({less}), or on "
                   "either side ({two-sided})."),
            shared::sigma(false),
            shared::known("null", "The mean under the null. Default for gaussian: 0",
                          "The mean of a row with no effect: one value, or one for each row. It is "
                          "0 by default for Gaussian data. Counts need one.")),
      group(
          "Selection and intervals",
          parsed(
              "method", "NAME",
              [&to](const std::string& name) { to.method = TestingMethod::parse(name); },
              "{} (default), adapt, adapt-gap, star, top:K; by for no split",
              "How to make the discoveries.\n"
              "- {bh}: Benjamini and Hochberg's rule.\n"
              "- {adapt}: AdaPT, which learns from any number of --covariates where the signals "
              "are.\n"
              "- {adapt-gap}: AdaPT for p-values that pile up near 1, as DESeq2's do.\n"
              "- {star}: STAR, which takes every row in an interval of one covariate, or in a "
              "convex region of two.\n"
              "- {top:K}, such as {top:20}: the K most significant rows, with no control of false "
              "discoveries.\n"
              "- {by}, for comparison and only on unsplit data: {bh} on the whole data, with "
              "Benjamini and Yekutieli's intervals.")
              .defaulting_to(to.method.name()),
          flag("carve", &to.carve, "Shorter intervals. For gaussian data, with bh or top:K",
               "True shortens the intervals by also using what the discoveries left unused in the "
               "selection piece. It needs unsplit Gaussian data, and the method {bh} or {top:K}."),
          value("fdr", "Q", &to.fdr, "The false discovery rate. Default: {}",
                "The false discovery rate: the largest expected share of the discoveries that are "
                "false."),
          shared::fraction(&to.fraction), shared::level(&to.level), shared::seed(&to.seed),
          shared::threads(to.execution)),
      group("With a split folder", shared::chosen_rows(), shared::preview())};
}

}  // namespace fission::commands
