#include "commands/columns.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "commands/identifiers.hpp"
#include "commands/option_names.hpp"

namespace fission::commands {
namespace {

using Places = std::vector<std::size_t>;

/// Whether the column holds fewer than two different values in these rows.
bool constant_in(const TableColumn& column, const Places& rows) {
  for (std::size_t j = 0; j < column.values.columns(); ++j) {
    double first = NAN;
    for (const std::size_t row : rows) {
      const double value = column.values(row, j);
      if (std::isnan(first)) first = value;
      if (value != first && !std::isnan(value)) return false;
    }
  }
  return true;
}

class Screen {
 public:
  Screen(const ScreenRequest& request, std::vector<Warning>& notes)
      : request_(request), notes_(notes) {
    std::vector<bool> skipped(request.rows);
    for (const std::size_t row : request.skipped_rows) skipped[row] = true;
    for (std::size_t row = 0; row < request.rows; ++row) {
      if (!skipped[row]) all_rows_.push_back(row);
    }
  }

  Screening run() {
    std::vector<Kept> kept;
    for (std::size_t j = 0; j < request_.candidates.size(); ++j) {
      Kept candidate = with_gaps(request_.candidates[j], j);
      if (is_usable(candidate)) kept.push_back(std::move(candidate));
    }
    std::vector<Kept> required;
    required.reserve(request_.required.size());
    for (const TableColumn& column : request_.required) required.push_back(with_gaps(column, 0));

    // One at a time, since leaving one out brings rows back in which another may vary.
    Screening result;
    for (;;) {
      result.rows = complete_rows(kept, required);
      const auto constant = std::ranges::find_if(kept, [&](const Kept& k) {
        return !k.gaps.empty() &&
               constant_in(*k.column, result.rows.empty() ? all_rows_ : result.rows);
      });
      // In a table of one or two rows, the gaps are the fault to report.
      if (constant == kept.end() || all_rows_.size() < 3) break;
      note_constant(*constant->column);
      kept.erase(constant);
    }
    if (result.rows.size() < all_rows_.size()) note_dropped(kept, required, result.rows.size());
    for (const Kept& k : kept) {
      if (!k.column->is_factor() || check_levels(k, result.rows)) result.columns.push_back(k.place);
    }
    return result;
  }

 private:
  struct Kept {
    const TableColumn* column;
    std::size_t place;
    Places gaps;
  };

  Kept with_gaps(const TableColumn& column, std::size_t place) const {
    Kept kept{&column, place, {}};
    const MatrixView values = column.values;
    // A sum is the quickest way to find that there is no gap.
    const double* first = values.columns() == 1 ? values.contiguous(0) : nullptr;
    if (first != nullptr && !std::isnan(std::reduce(first, first + values.rows()))) return kept;
    for (const std::size_t row : all_rows_) {
      bool gap = false;
      for (std::size_t j = 0; j < values.columns(); ++j) gap = gap || std::isnan(values(row, j));
      if (gap) kept.gaps.push_back(row);
    }
    return kept;
  }

  void note(const char* code, const std::string& text) { notes_.push_back({code, text}); }

  void note_constant(const TableColumn& column) {
    note("constant-column", message("Left out '", column.name, "', which has one ",
                                    column.is_factor() ? "level." : "value."));
  }

  void advise_clusters(const TableColumn& column) {
    const std::size_t groups = groups_named_by(column);
    if (groups == 0) return;
    note("repeated-id",
         message("'", column.name, "' repeats: ", request_.rows, " rows have ", groups,
                 " values. If rows that share one are related, these intervals can be far too "
                 "short. Give ",
                 with_value("--cluster", column.name), "."));
  }

  bool is_usable(const Kept& candidate) {
    const TableColumn& column = *candidate.column;
    if (candidate.gaps.size() == all_rows_.size() && !all_rows_.empty()) {
      note("empty-column", message("Left out '", column.name, "', which has no values."));
      return false;
    }
    if (column.named) return true;
    advise_clusters(column);
    const bool unique_labels = labels_every_row(column);
    if (!unique_labels && !is_named_identifier(column)) return true;
    // The program takes a file's every column, whereas a caller's own code chose these.
    const bool program = request_.front_end == FrontEnd::program;
    const bool left_out = unique_labels || program;
    note("id-column",
         left_out ? message("Left out '", column.name, "', which looks like an identifier.",
                            program ? " To use it, name it in --predictors." : "")
                  : message("'", column.name,
                            "' looks like an identifier, but is a candidate. Unless you mean that, "
                            "leave it out."));
    return !left_out;
  }

  Places complete_rows(const std::vector<Kept>& kept, const std::vector<Kept>& required) const {
    if (!request_.may_drop_rows) return all_rows_;
    std::vector<bool> incomplete(request_.rows);
    for (const auto* group : {&kept, &required}) {
      for (const Kept& k : *group) {
        for (const std::size_t row : k.gaps) incomplete[row] = true;
      }
    }
    Places rows = all_rows_;
    std::erase_if(rows, [&](std::size_t row) { return incomplete[row]; });
    return rows;
  }

  void note_dropped(const std::vector<Kept>& kept, const std::vector<Kept>& required,
                    std::size_t left) {
    std::vector<std::pair<std::size_t, std::string>> gaps;
    for (const auto* group : {&kept, &required}) {
      for (const Kept& k : *group) {
        if (!k.gaps.empty()) gaps.emplace_back(k.gaps.size(), k.column->name);
      }
    }
    std::ranges::sort(gaps, std::greater());
    std::string worst;
    for (std::size_t k = 0; k < std::min<std::size_t>(gaps.size(), 3); ++k)
      worst += message(k > 0 ? ", " : "", gaps[k].first, " lack ", gaps[k].second);
    if (gaps.size() > 3) worst += ", ...";
    if (left == 0) {
      throw DataError({"table"}, message("every row has a missing value (", worst,
                                         "). Fill them in, or leave columns out", exclude_hint()));
    }
    note("missing-values", message("Dropped ", all_rows_.size() - left, " of ", request_.rows,
                                   " rows for missing values (", worst, ")."));
  }

  const char* exclude_hint() const {
    return request_.front_end == FrontEnd::program ? " with --exclude" : "";
  }

  /// Whether the factor has two levels or more in these rows.
  bool check_levels(const Kept& factor, const Places& rows) {
    const TableColumn& column = *factor.column;
    std::map<std::string_view, std::size_t> counts;
    std::vector<std::size_t> by_code(column.levels.size());
    for (const std::size_t row : rows) {
      const double code = column.values(row, 0);
      if (!std::isnan(code)) ++by_code.at(static_cast<std::size_t>(code));
    }
    for (std::size_t k = 0; k < by_code.size(); ++k) {
      if (by_code[k] > 0) counts[column.levels[k]] += by_code[k];
    }
    if (counts.size() < 2) {
      note_constant(column);
      return false;
    }
    if (counts.size() > max_levels && request_.front_end != FrontEnd::r) {
      throw DataError({.input = "candidates", .column = factor.place},
                      message("it has ", counts.size(), " different values, but a factor may have ",
                              max_levels, ". Leave it out", exclude_hint()));
    }
    std::map<std::string, std::string_view> spellings;
    for (const auto& entry : counts) {
      const auto [twin, is_new] = spellings.emplace(lower_case(entry.first), entry.first);
      if (is_new) continue;
      note("similar-levels", message("'", column.name, "' has the levels '", twin->second,
                                     "' and '", entry.first, "', which count as different."));
      break;
    }
    const auto rare = std::ranges::find_if(counts, [](const auto& e) { return e.second == 1; });
    if (rare != counts.end()) {
      note("rare-level", message("'", column.name, "' is '", rare->first,
                                 "' in one row only. Check its spelling."));
    }
    return true;
  }

  const ScreenRequest& request_;
  std::vector<Warning>& notes_;
  Places all_rows_;
};

}  // namespace

Screening screen(const ScreenRequest& request, std::vector<Warning>& notes) {
  return Screen(request, notes).run();
}

}  // namespace fission::commands
