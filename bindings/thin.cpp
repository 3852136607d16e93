#include <algorithm>

#include "bindings/calls.hpp"
#include "fission/dispersion.hpp"
#include "fission/held_out.hpp"
#include "fission/thinning.hpp"

namespace fission::bindings {
namespace {

std::optional<Along> read_axis(const Arguments& call, std::string_view name) {
  std::optional<Along> axis;
  call.choose<Along>(name, axis, {{"rows", Along::rows}, {"columns", Along::columns}});
  return axis;
}

template <class Number>
std::span<const Number> typed(const Arguments& sparse, const char* name) {
  const auto* array = sparse.at(name).as<Array>();
  const auto* data =
      array != nullptr && !array->columns ? std::get_if<const Number*>(&array->data) : nullptr;
  if (data == nullptr) throw WrongType(name, "has the wrong type for a sparse matrix");
  return {*data, array->rows};
}

/// Calls visit(matrix), dense or sparse. A sparse one is a record of `lines`, `rows`, `columns`,
/// `offsets`, `indices` and `values`, which are doubles unless `any_type`.
template <bool any_type, class Visit>
void visit_matrix(const Arguments& call, Visit visit) {
  if (call.at("counts").as<Record>() == nullptr) return visit(call.get<MatrixView>("counts"));
  const Arguments sparse = call.record("counts");
  const auto given = sparse.get<std::span<const double>>("offsets");
  if (!std::ranges::all_of(given, [](double offset) { return offset >= 0 && offset < 9e15; }))
    throw InvalidArgument("offsets", "of the sparse matrix are out of range");
  const auto offsets =
      column_of(given, [](double offset) { return static_cast<std::int64_t>(offset); });
  const auto visit_as = [&]<class Number>(const Number* /*type*/) {
    visit(SparseView<Number>{read_axis(sparse, "lines").value_or(Along::rows),
                             sparse.get<std::size_t>("rows"), sparse.get<std::size_t>("columns"),
                             offsets, typed<std::int32_t>(sparse, "indices"),
                             typed<Number>(sparse, "values")});
  };
  if constexpr (any_type) {
    if (const auto* values = sparse.at("values").as<Array>())
      return std::visit(visit_as, values->data);
  }
  visit_as(static_cast<const double*>(nullptr));
}

Value fold_value(Matrix fold) { return fold; }
template <class Number>
Value fold_value(SparseMatrix<Number> fold) {
  return Record()
      .add("offsets", std::move(fold.offsets))
      .add("indices", std::move(fold.indices))
      .add("values", std::move(fold.values));
}

/// `counts` is the block at `first_row` and `first_column`, from 0, of a matrix of `rows` and
/// `columns`. Without it, the call only checks its options and settles the seed.
Record run_thin(const Arguments& call) {
  ThinOptions options{.parameters = read_parameters(call.record("parameters")),
                      .parameter_for = read_axis(call, "per"),
                      .execution = call.execution()};
  call.read("rule", options.rule);
  call.read("seed", options.seed);
  const Thinner thinner(call.get<std::size_t>("rows"), call.get<std::size_t>("columns"), options);
  const Origin origin{call.get<std::size_t>("first_row", 0),
                      call.get<std::size_t>("first_column", 0)};
  List folds;
  if (call.has("counts")) {
    visit_matrix<true>(call, [&](const auto& block) {
      for (auto& fold : thinner.thin(block, origin)) folds.push_back(fold_value(std::move(fold)));
    });
  }
  return Record()
      .add("seed", thinner.seed())
      .add("shares", thinner.shares())
      .add("counts", thinner.keeps_zeros())
      .add("folds", std::move(folds));
}

Record run_dispersion(const Arguments& call) {
  const std::optional<Along> genes = read_axis(call, "genes");
  if (!genes)
    throw InvalidArgument("genes", "is missing. Say whether they are the rows or the columns");
  std::vector<GeneDispersion> found;
  visit_matrix<false>(call,
                      [&](const auto& counts) { found = estimate_dispersion(counts, *genes); });
  return Record()
      .add("size", column_of(found, &GeneDispersion::size))
      .add("mean", column_of(found, &GeneDispersion::mean))
      .add("overdispersed", column_of(found, [](const GeneDispersion& gene) {
             return gene.clearly_overdispersed ? 1 : 0;
           }));
}

Record run_held_out_loss(const Arguments& call) {
  HeldOutOptions options{.size_for = read_axis(call, "per")};
  call.read("training_share", options.training_share);
  call.read("held_out_share", options.held_out_share);
  call.read("size", options.size);
  double loss = 0;
  visit_matrix<false>(call, [&](const auto& counts) {
    loss = held_out_loss(counts, call.get<MatrixView>("fitted"), options);
  });
  return Record().add("loss", loss);
}

}  // namespace

Calls thin_calls() {
  return {{"thin", run_thin}, {"dispersion", run_dispersion}, {"held_out_loss", run_held_out_loss}};
}

}  // namespace fission::bindings
