#include "commands/shared_options.hpp"

namespace fission::commands {
namespace {

/// --NAME and --NAME-file.
std::vector<Option> known_by_line(const std::string& name, std::string brief) {
  return {data(name, "X", std::move(brief), "", Option::Kind::known),
          data(name + "_file", "FILE", "A table with each gene's or cell's --" + name)
              .spelled({.python = name, .r = name})};
}

}  // namespace

Options thin_options(ThinOptions& to) {
  return {
      group("Files",
            shared::source("A folder of counts, an .h5, an .h5ad, an .mtx or a table", "MATRIX"),
            data("out", "DIR", "The new folder, with each fold in the same format"),
            data("layer", "A,B", "For .h5ad: X (the default), raw, or one or more layers"),
            list("columns", "For a table: the columns to thin. Default: the counts"),
            list("exclude", "For a table: columns of numbers to copy, not thin"),
            data("header", "yes|no", "For a table whose first line is numbers"),
            data("block_size", "N", "Entries in memory at once. Default: a million")),
      group("The folds",
            value("rule", "NAME", &to.rule, "{} (the default), negbin, or see fission rules",
                  "The entries' distribution: {poisson}, {negbin} for counts that vary more, or "
                  "any other rule that has folds."),
            data("family", "NAME", "The same as --rule"),
            value("folds", "K", &to.parameters.folds, "That many of equal share. Default: {}",
                  "The number of folds of equal share.")
                .defaulting_to(2),
            value("shares", "A,B", &to.parameters.shares, "Each fold's share of the information",
                  "In place of --folds, each fold's share of the information."),
            data("round_at_random", "", "Round fractional counts up or down, keeping their mean",
                 "True rounds fractional counts up or down at random, keeping their mean. The "
                 "guarantee is then approximate.",
                 Option::Kind::flag)
                .defaulting_to(false),
            shared::seed(&to.seed), shared::threads(to.execution)),
      group("Overdispersion (an annotation's name, or a file of names and labels)",
            data("groups", "COL|FILE", "Each cell's type or cluster, to measure it within them",
                 "Each cell's type or cluster, or the name of the object's column with them. "
                 "Overdispersion is then measured, and sizes are estimated, within the groups.",
                 Option::Kind::column),
            data("feature_types", "COL|FILE",
                 "Each has its own library sizes. Default: the file's; or none",
                 "Each gene's type, such as RNA or antibody, or the name of the object's column "
                 "with them: by default its own column of feature types. Each type has its own "
                 "library sizes. {none} pools them all.",
                 Option::Kind::column)),
      group("Known parameters (a file has a column of names and one of values)",
            data("per", "gene|cell|row|column", "What has a value each. Default: gene, if known")
                .spelled({.library = {"parameter_for", "size_for"}}),
            known_by_line("size", "negbin. Default: estimated for each gene"),
            known_by_line("sigma", "gaussian"),
            known_by_line("shape", "gamma, weibull, scaled-beta"),
            known_by_line("trials", "binomial, multinomial"),
            known_by_line("mean", "gaussian-variance"), known_by_line("minimum", "pareto"),
            known_by_line("rate", "shifted-exponential"), known_by_line("power", "gamma-weibull"))};
}

}  // namespace fission::commands
