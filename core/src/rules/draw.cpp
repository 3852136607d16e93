#include <algorithm>
#include <numeric>

#include "numeric/team.hpp"
#include "rules/rule_parts.hpp"

namespace fission {
namespace {

using detail::message;
using detail::RuleParts;

std::size_t total_width(const RuleParts& rule, std::size_t pieces) {
  return std::accumulate(rule.widths.data(), rule.widths.data() + pieces, std::size_t{0});
}

void check_lengths(const RuleParts& rule, std::size_t rows) {
  detail::for_each_per_row(rule.parameters, [&](std::string_view name, const PerRow& value) {
    detail::check_length(name, value, rows);
  });
}

void check_observation(const RuleParts& rule, detail::Values x, std::size_t row) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (rule.support->contains(x[j])) continue;
    throw DataError({"response", row, x.size() > 1 ? std::optional(j) : std::nullopt},
                    message("the value is ", x[j], ", but must be ", rule.support->description,
                            " for the ", rule.name, " rule"));
  }
  if (!rule.objection) return;
  if (const std::string problem = rule.objection(x, row); !problem.empty()) {
    throw DataError({"response", row}, problem);
  }
}

/// Draws every observation, and deals its values out to matrices of these widths.
Folds draw(MatrixView x, const RuleParts& rule, std::span<const std::size_t> widths,
           const DrawOptions& options) {
  if (x.rows() == 0) throw DataError({"response"}, "there are no rows");
  if (x.columns() != rule.dimension) {
    throw DataError({"response"}, message("an observation has ", x.columns(), " values, but the ",
                                          rule.name, " rule takes ", rule.dimension));
  }
  check_lengths(rule, x.rows());
  Folds folds{.seed = resolve_seed(options.seed)};
  for (const std::size_t width : widths) folds.values.emplace_back(x.rows(), width);
  const std::size_t size = total_width(rule, rule.widths.size());
  const auto task = [&](std::size_t begin, std::size_t end) {
    std::vector<double> observation(x.columns());
    std::vector<double> pieces(size);
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t j = 0; j < x.columns(); ++j) observation[j] = x(row, j);
      check_observation(rule, observation, row);
      rule.draw(observation, {folds.seed, row}, pieces);
      const double* next = pieces.data();
      for (Matrix& fold : folds.values) {
        for (std::size_t j = 0; j < fold.columns(); ++j) fold(row, j) = *next++;
      }
    }
  };
  detail::Team(options.execution).run_ranges(x.rows(), 4096, 100 * size * x.rows(), task);
  return folds;
}

Matrix rebuild_from(const RuleParts& rule, std::span<const Matrix* const> blocks) {
  const std::size_t rows = blocks.empty() ? 0 : blocks[0]->rows();
  std::size_t size = 0;
  for (const Matrix* block : blocks) size += block->rows() == rows ? block->columns() : 0;
  if (size != total_width(rule, rule.widths.size())) {
    throw DataError({"pieces"}, "their shapes are not those that the rule draws");
  }
  check_lengths(rule, rows);
  Matrix x(rows, rule.dimension);
  std::vector<double> pieces;
  std::vector<double> observation(rule.dimension);
  for (std::size_t row = 0; row < rows; ++row) {
    pieces.clear();
    for (const Matrix* block : blocks) {
      for (std::size_t j = 0; j < block->columns(); ++j) pieces.push_back((*block)(row, j));
    }
    rule.rebuild(pieces, row, observation);
    for (std::size_t j = 0; j < rule.dimension; ++j) x(row, j) = observation[j];
  }
  return x;
}

}  // namespace

std::size_t Rule::selection_width() const { return total_width(parts(), selection_pieces()); }
std::size_t Rule::inference_width() const {
  return total_width(parts(), pieces()) - selection_width();
}

void InferenceSample::validate() const {
  if (values.rows() != given.rows() || given.columns() != rule.selection_width() ||
      values.columns() != rule.inference_width()) {
    throw DataError({"pieces"}, "their shapes are not those that the rule draws");
  }
  check_lengths(rule.parts(), values.rows());
  detail::check_values("pieces", values.values(), detail::finite);
  detail::check_values("pieces", given.values(), detail::finite);
}

Folds thin(MatrixView x, const Rule& rule, const DrawOptions& options) {
  return draw(x, rule.parts(), rule.parts().widths, options);
}

Samples split(MatrixView x, const Rule& rule, const DrawOptions& options) {
  Folds both =
      draw(x, rule.parts(), std::vector{rule.selection_width(), rule.inference_width()}, options);
  return {{rule, both.values[0], derive_seed(both.seed, Purpose::selection_seed)},
          {rule, std::move(both.values[1]), std::move(both.values[0])},
          both.seed};
}

Matrix rebuild(const Rule& rule, std::span<const Matrix> pieces) {
  std::vector<const Matrix*> blocks;
  for (const Matrix& piece : pieces) blocks.push_back(&piece);
  return rebuild_from(rule.parts(), blocks);
}

Matrix rebuild(const InferenceSample& sample) {
  return rebuild_from(sample.rule.parts(), std::vector{&sample.given, &sample.values});
}

}  // namespace fission
