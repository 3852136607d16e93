#include "commands/shared_options.hpp"

#include "commands/series.hpp"

namespace fission::commands::shared {

Option fraction(Option::Target to) {
  return value(
      "fraction", "A", to, "Share of information to select. Default: {}",
      "The share of the information that goes to the selection piece, between 0 and 1. More finds "
      "more, and less gives shorter intervals. Choose it before you look at the data.");
}

Option level(double* to) {
  return value("level", "L", to, "Confidence level. Default: {}", "The confidence level.");
}

Option seed(std::optional<std::uint64_t>* to) {
  return value(
      "seed", "N", to, "Repeats a run. Default: drawn, and reported",
      "Fixes the random numbers, so that the call can be repeated. By default one is drawn, and "
      "kept with the result. Trying seeds until the result pleases voids the guarantee.");
}

Option threads(Execution& to) {
  return value(
      "threads", "N", &to.threads, "No result depends on it. Default: one for each core",
      "How many threads to use; by default one for each core. The result does not depend on it.");
}

Option preview() {
  return data("preview", "", "Use the selection piece only, as often as you like",
              "True shows what would be chosen, from the selection piece alone and so without "
              "intervals. You may preview any number of times.",
              Option::Kind::flag)
      .defaulting_to(false);
}

Option select(std::function<void(const Selector&)> take, std::string brief, std::string help) {
  return parsed(
      "select", "NAME",
      [take = std::move(take)](const std::string& name) { take(Selector::parse(name)); },
      std::move(brief), std::move(help));
}

Option source(std::string brief, std::string placeholder) {
  return data("source", std::move(placeholder), std::move(brief)).spelled({.program = "source"});
}

Option response(std::string brief) {
  return column("response", std::move(brief)).spelled({.python = "y", .r = "y"});
}

Option keep() {
  return list(
      "keep", "Columns that are always in the model",
      "The names or positions of predictors that are in the model whatever the selector says.");
}

std::vector<Option> predictors() {
  return {
      list("predictors", "The candidates. Default: every other column").spelled({.python = "X"}),
      list("exclude", "Columns that are not candidates"),
      list("factors", "Columns of numbers that are categories"),
      column("offset", "Added to the linear predictor, such as log exposure",
             "A known part of each row's prediction, on the coefficients' scale. For counts, give "
             "the log of the exposure, such as the time at risk.")};
}

std::vector<Option> chosen_rows() {
  return {list("rows", "Rows of selection.csv, from 1, such as 3,17,20-30"),
          column("where", "A column of selection.csv that marks them with 1")};
}

Option family(const Choices<Family>& choices, std::string brief, std::string help) {
  Option made = data("family", joined(words_of(choices), "|"), std::move(brief),
                     "The distribution of the response: " + std::move(help), Option::Kind::word);
  made.words = words_of(choices);
  return made.defaulting_to(made.words.front());
}

Option any_family() {
  return family(
      families(), "The law of the response. Default: {}",
      "{gaussian} for measurements, {poisson} for counts, {negbin} (negative binomial) for counts "
      "that vary more, {binomial} for yes or no and for successes out of trials, and {gamma} for "
      "positive amounts. Coefficients are on the scale of the mean for {gaussian}, of the log odds "
      "for {binomial}, and of the log of the mean for the rest.");
}

std::vector<Option> known(const std::string& name, std::string brief, std::string help) {
  Option one = data(name, "X", std::move(brief), std::move(help), Option::Kind::known);
  return {one,
          column(name + "_column", "A column with each row's " + one.name_in(FrontEnd::program))
              .spelled({.python = name, .r = name})};
}

namespace {

std::vector<Option> parameter(const std::string& name, const std::string& brief,
                              const std::string& help, bool estimated) {
  return known(
      name, brief + (estimated ? ". Default: estimated" : ""),
      message(help, ": one value, or one for each row. ",
              estimated ? "By default it is estimated, and the guarantee is then approximate."
                        : "Such data need it."));
}

}  // namespace

std::vector<Option> sigma(bool estimated) {
  std::vector<Option> ways =
      parameter("sigma", "gaussian: the noise's sd",
                "For Gaussian data, the noise's standard deviation", estimated);
  ways.push_back(column("ivar_column", "1/sigma^2 for each row. Rows at or below 0 are dropped"));
  return ways;
}

std::vector<Option> size(bool estimated) {
  return parameter(
      "size", "negbin: the size",
      "For negative binomial counts, the size, such that the variance is `mean + mean^2 / size`",
      estimated);
}

std::vector<Option> shape(bool estimated) {
  return parameter("shape", "gamma: the shape",
                   "For gamma data, the shape, such that the variance is `mean^2 / shape`",
                   estimated);
}

Option covariance() {
  return data("covariance", "FILE", "gaussian: the noise's covariance between rows",
              "For Gaussian data, in place of --sigma: the noise's known covariance matrix, with a "
              "row and a column for each row of the data.",
              Option::Kind::numbers);
}

OptionGroup law(const Option& sigma_estimator) {
  return group("The response's law", any_family(), sigma(true), covariance(), sigma_estimator,
               data("success", "LABEL", "binomial: the label that counts as 1",
                    "Which of a yes-or-no response's two labels counts as 1. By default the one "
                    "that means yes, such as 1, True or {case}, or else the later one."),
               known("trials", "binomial: the number of trials. Default: 1",
                     "For binomial data, the number of trials: one value, or one for each row. The "
                     "response then counts the successes. By default each row is one yes or no."),
               size(true), shape(true));
}

OptionGroup doubt(Noise* noise, const Choices<Noise>& choices, std::string help) {
  return group(
      "When the law is in doubt",
      choice("noise", noise, choices,
             "model trusts the law; residual lets variances differ. Default: {}",
             "Where the split's noise comes from. It must vary as the data's own does. {model} "
             "trusts --family. {residual} takes it from the predictors' residuals, which allows "
             "for unequal variances and overdispersion, but needs many rows. " +
                 std::move(help)),
      column("cluster", "Rows that share a value may be correlated",
             "A label for each row, such as its patient or school. Rows that share one may be "
             "correlated in any way. It implies --noise=residual. Without it, rows are taken as "
             "independent."),
      column("weights", "Sampling weights or precisions. Rows at 0 are dropped",
             "Sampling weights, or precisions known up to a factor. Only their ratios matter, and "
             "rows of weight 0 are dropped. They imply --noise=residual."));
}

std::vector<Option> series(TrendOptions& to) {
  Option correlation = value(
      "correlation", "R|estimate", &to.correlation,
      "gaussian: between the noise of neighbouring rows. Default: 0",
      "For a Gaussian series, the correlation between the noise of neighbouring rows: a number, or "
      "{estimate}. Rows k apart then have its k-th power. By default the noise is independent.");
  correlation.parse = [&to](const std::string& text) { read_correlation(text, to); };
  return {
      correlation,
      value("period", "K", &to.period, "Fit a cycle of K steps of x too, such as 7 for daily rows",
            "Fits a repeating cycle of this many steps of x beside the trend, such as 7 for daily "
            "rows. Pieces keep the one that they were split with, unless given another."),
      column("mask", "Quality flags. Rows where it is not 0 are dropped",
             "A series' quality flags. Rows where it is not 0 or False are dropped.")};
}

}  // namespace fission::commands::shared
