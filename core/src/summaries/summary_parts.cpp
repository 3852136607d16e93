#include "summaries/summary_parts.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "fission/text.hpp"

namespace fission {

std::string describe_guarantee(Guarantee guarantee) {
  if (guarantee == Guarantee::exact) return "exact, if the data follow the assumed law";
  if (guarantee == Guarantee::asymptotic) return "asymptotic, if the data follow the assumed law";
  return "approximate, because the law was estimated from the same data";
}

std::string cautions(std::span<const Warning> warnings) {
  std::string text;
  for (const Warning& warning : warnings) {
    for (const char* code : {"later-look",         "overdispersion",
                             "separation",         "not-converged",
                             "leverage-one",       "no-residuals",
                             "not-estimable",      "rare-class",
                             "little-information", "correlated-residuals",
                             "sigma-too-low",      "rough-correlation",
                             "covariate-leaks",    "filtered-table",
                             "discrete-p-values",  "unequal-variances",
                             "few-clusters",       "few-rows",
                             "one-unit",           "repeated-id"}) {
      if (warning.code == code) text += (text.empty() ? "" : " ") + warning.message;
    }
  }
  return text;
}

namespace detail {

using text::paragraph;

int digits_for(double estimate, double spread) {
  const double ratio = std::abs(estimate / spread);
  return ratio > 100 ? static_cast<int>(std::min(15.0, std::log10(ratio) + 3)) : 4;
}

std::string heading(const std::string& title, const Labels& labels, std::size_t rows, bool split) {
  return paragraph("", message(title, labels.response.empty() ? "" : " of ", labels.response,
                               split ? " after data fission" : "")) +
         '\n' +
         paragraph("Data:      ",
                   message(labels.source, labels.source.empty() ? "" : ", ", rows, " rows"));
}

std::string promise(const std::string& covers, Guarantee guarantee, const Labels& labels) {
  return promise(covers, describe_guarantee(guarantee), labels);
}

std::string promise(const std::string& covers, const std::string& guarantee, const Labels& labels) {
  return paragraph("Covers:    ", covers) + paragraph("Guarantee: ", guarantee) +
         (labels.caution.empty() ? "" : paragraph("Caution:   ", labels.caution));
}

std::string split_line(double fraction) {
  return paragraph("Split:     ",
                   message(text::percent(fraction), " of the information to select, ",
                           text::percent(1 - fraction), " to infer"));
}

std::string carved_split_line(double fraction) {
  return paragraph("Split:     ",
                   message(text::percent(fraction), " of the information to select; carved, so ",
                           "the intervals use the rest and what selection left over"));
}

std::string excerpt_line(std::size_t shown, std::size_t rows, const Labels& labels) {
  return message("(", shown, " of ", rows, " rows", labels.all_rows.empty() ? "" : "; ",
                 labels.all_rows, ")\n");
}

std::string seed_line(std::uint64_t seed) {
  return paragraph("Seed:      ",
                   message(seed, " repeats this run. Choosing among seeds voids the guarantee."));
}

}  // namespace detail
}  // namespace fission
