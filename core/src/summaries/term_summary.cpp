#include "summaries/term_summary.hpp"

#include <algorithm>
#include <cmath>

#include "fission/text.hpp"
#include "summaries/summary_parts.hpp"

namespace fission::detail {

std::string lasso_kind(const Selector& selector) {
  return std::string(selector.whole_terms ? "group " : "") +
         (selector.l1_ratio < 1 ? "elastic net" : "lasso");
}

std::string term_test_table(const Inference& inference) {
  const auto& tests = inference.term_tests;
  if (std::ranges::all_of(tests, [](const TermTest& test) { return test.df == 1; })) return "";
  const bool student = inference.se == StandardErrors::cr2;
  Grid rows = {{"Joint test", "df", student ? "F value" : "Chi-squared", "p-value"}};
  if (student) rows[0].insert(rows[0].begin() + 2, "Denom. df");
  for (const TermTest& test : tests) {
    const double statistic = test.statistic * (student ? 1 : static_cast<double>(test.df));
    rows.push_back({test.term, std::to_string(test.df), text::rounded(statistic, 3),
                    test.p_value < 2e-16 ? "<2e-16" : text::rounded(test.p_value, 3)});
    if (student) rows.back().insert(rows.back().begin() + 2, text::rounded(test.denominator_df, 3));
  }
  return text::grid(rows) + '\n';
}

}  // namespace fission::detail
