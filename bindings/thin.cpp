#include "commands/thin.hpp"

#include <algorithm>
#include <deque>

#include "bindings/calls.hpp"
#include "bindings/recent_outputs.hpp"
#include "commands/command_options.hpp"
#include "commands/fold_contents.hpp"
#include "fission/held_out.hpp"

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

Digest digest_of(const Matrix& fold) { return commands::corner_digest(fold); }
template <class Number>
Digest digest_of(const SparseMatrix<Number>& fold) {
  return commands::corner_digest(fold.view());
}

/// Shows a block of any type to a visitor of doubles.
void show_block(MatrixView block, const commands::VisitBlock& visit) { visit(block, {}); }
template <class Number>
void show_block(const SparseView<Number>& block, const commands::VisitBlock& visit) {
  if constexpr (std::is_same_v<Number, double>) {
    visit(block, {});
  } else {
    const std::vector<double> values(block.values.begin(), block.values.end());
    visit(SparseView<double>{block.lines, block.rows, block.columns, block.offsets, block.indices,
                             values},
          {});
  }
}

ThinOptions read_thin_options(const Arguments& call) {
  ThinOptions options{.parameters = read_parameters(call.record("parameters")),
                      .parameter_for = read_axis(call, "per"),
                      .execution = call.execution()};
  call.read(commands::thin_options(options));
  return options;
}

DispersionOptions read_line_labels(const Arguments& call) {
  return {call.get<std::vector<std::string>>("feature_types", {}),
          call.get<std::vector<std::string>>("groups", {})};
}

MatrixView viewed(const Matrix& counts) { return counts; }
SparseView<double> viewed(const SparseMatrix<double>& counts) { return counts.view(); }

/// Calls visit(matrix) with `counts`, rounded first if the call asks for that.
template <class Visit>
void visit_counts(const Arguments& call, commands::Rounding& rounding, Origin origin, Visit visit) {
  if (!call.get("round_at_random", false)) return visit_matrix<true>(call, visit);
  visit_matrix<false>(call, [&](const auto& counts) {
    const auto rounded = rounding(counts, origin);
    visit(viewed(rounded));
  });
}

/// `counts` is a matrix of `rows` and `columns`. Without it, only the plan for "thin_block" is
/// settled.
struct LayerCall {
  Arguments call;
  commands::Rounding rounding{};
  Digest input{};
  std::vector<Digest> digests{};
  List folds{};

  commands::ThinRequest request() {
    commands::ThinRequest made{
        .rows = call.get<std::size_t>("rows"),
        .columns = call.get<std::size_t>("columns"),
        .options = read_thin_options(call),
        .genes = read_axis(call, "genes"),
        .make_folds = [](const auto& /*thinner*/, const auto& /*visit*/) {},
        .source = read_source(call),
        .layer = call.get<std::string>("layer", ""),
        .labels = read_line_labels(call),
        .own_feature_types = call.get<std::vector<std::string>>("own_feature_types", {}),
        .rounding = call.get("round_at_random", false) ? &rounding : nullptr};
    if (!call.has("counts")) return made;
    visit_matrix<true>(call, [&](const auto& counts) { input = commands::corner_digest(counts); });
    recall_marks(input, made.source.seed_marks);
    made.read = [this](const std::string& /*task*/, const commands::VisitBlock& visit) {
      with_counts([&](const auto& counts) { show_block(counts, visit); });
    };
    made.make_folds = [this](const Thinner& thinner, const commands::VisitBlock& visit) {
      with_counts([&](const auto& counts) {
        for (auto& fold : thinner.thin(counts)) {
          digests.push_back(digest_of(fold));
          folds.push_back(fold_value(std::move(fold)));
        }
        if (visit) show_block(counts, visit);
      });
    };
    return made;
  }

  template <class Visit>
  void with_counts(Visit visit) {
    try {
      visit_counts(call, rounding, {}, visit);
    } catch (const DataError& error) {
      const auto layer = call.get<std::string>("layer", "");
      throw DataError(error.place(), message(layer.empty() ? "" : "in the layer " + layer + ", ",
                                             error.problem(), commands::rounding_advice(error)));
    }
  }
};

/// `layers` has the arguments of each, and the result's `thinned` what became of each.
Record run_thin(const Arguments& call) {
  std::deque<LayerCall> layers;
  std::vector<commands::ThinRequest> requests;
  for (const Arguments& layer : call.records("layers")) {
    layers.push_back({layer});
    requests.push_back(layers.back().request());
    layer.refuse_unread();
  }
  if (requests.empty()) throw InvalidArgument("layer", "is empty. Name one or more");
  const commands::ThinOutcome outcome = commands::thin(requests);
  List thinned;
  for (std::size_t k = 0; k < layers.size(); ++k) {
    const auto& [seed, sizes, marks] = outcome.layers[k];
    for (const Digest& digest : layers[k].digests) remember_output(digest, layers[k].input, marks);
    thinned.emplace_back(Record()
                             .add("seed", seed)
                             .add("counts", outcome.keeps_zeros)
                             .add("size", sizes.empty() ? Value() : sizes)
                             .add("seed_marks", std::vector<double>(marks.begin(), marks.end()))
                             .add("folds", std::move(layers[k].folds)));
  }
  return outcome.fields_and_warnings()
      .add("shares", outcome.shares)
      .add("summary", outcome.summary + outcome.promise)
      .add("thinned", std::move(thinned));
}

/// `counts` is the block at `first_row` and `first_column`, from 0.
Record run_thin_block(const Arguments& call) {
  const Thinner thinner(call.get<std::size_t>("rows"), call.get<std::size_t>("columns"),
                        read_thin_options(call));
  const Origin origin{.row = call.get<std::size_t>("first_row"),
                      .column = call.get<std::size_t>("first_column")};
  List folds;
  commands::Rounding rounding{thinner.seed()};
  visit_counts(call, rounding, origin, [&](const auto& block) {
    for (auto& fold : thinner.thin(block, origin)) {
      if (origin.row == 0 && origin.column == 0)
        remember_output(digest_of(fold), commands::corner_digest(block),
                        commands::use_seed(thinner.seed(), {}));
      folds.push_back(fold_value(std::move(fold)));
    }
  });
  return Record().add("counts", thinner.keeps_zeros()).add("folds", std::move(folds));
}

/// Which of the `annotations` a fold may keep. Each has a `frame`, a `name`, its `lines` and, if
/// they are numbers, its `values`. `matrices` are the counts, and `left_out` is the rest.
Record run_fold_contents(const Arguments& call) {
  const std::vector<Arguments> annotations =
      call.has("annotations") ? call.records("annotations") : std::vector<Arguments>();
  const std::vector<Arguments> matrices = call.records("matrices");
  std::vector<Margins> margins;
  if (std::ranges::any_of(annotations, [](const Arguments& one) { return one.has("values"); })) {
    for (const Arguments& matrix : matrices) {
      const Margins none(matrix.get<std::size_t>("rows"), matrix.get<std::size_t>("columns"));
      // The first is of all the matrices together.
      margins.resize(std::max<std::size_t>(margins.size(), 1) + 1, none);
      visit_matrix<false>(matrix, [&](const auto& counts) {
        margins.front().add(counts);
        margins.back().add(counts);
      });
    }
  }
  auto left_out = call.get<std::vector<std::string>>("left_out", {});
  std::vector<std::string> kept;
  std::vector<std::int32_t> keep;
  for (const Arguments& one : annotations) {
    const auto name = one.get<std::string>("name");
    const auto explains = [&](const Margins& sums) {
      return sums.explain(read_axis(one, "lines").value_or(Along::rows),
                          one.get<std::span<const double>>("values"));
    };
    const bool summary =
        summarises_counts(name) || (one.has("values") && std::ranges::any_of(margins, explains));
    keep.push_back(summary ? 0 : 1);
    (summary ? left_out : kept).push_back(message(one.get<std::string>("frame"), "/", name));
  }
  std::vector<Warning> notes;
  commands::note_left_out(left_out, notes);
  commands::note_kept_annotations(kept, notes);
  return Record()
      .add("keep", std::move(keep))
      .add("notes", column_of(notes, &Warning::message))
      .add("note_codes", column_of(notes, &Warning::code));
}

Record run_dispersion(const Arguments& call) {
  const std::optional<Along> genes = read_axis(call, "genes");
  if (!genes)
    throw InvalidArgument("genes", "is missing. Say whether they are the rows or the columns");
  std::vector<GeneDispersion> found;
  visit_matrix<false>(call, [&](const auto& counts) {
    found = estimate_dispersion(counts, *genes, read_line_labels(call));
  });
  return Record()
      .add("size", column_of(found, &GeneDispersion::size))
      .add("mean", column_of(found, &GeneDispersion::mean))
      .add("overdispersed", column_of(found, [](const GeneDispersion& gene) {
             return gene.clearly_overdispersed ? 1 : 0;
           }));
}

Record run_held_out_loss(const Arguments& call) {
  HeldOutOptions options{.size_for = read_axis(call, "per"),
                         .depths_for = read_axis(call, "cells")};
  call.read("depths", options.depths);
  call.read("floor", options.floor);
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
  return {{"thin", run_thin},
          {"thin_block", run_thin_block},
          {"fold_contents", run_fold_contents},
          {"dispersion", run_dispersion},
          {"held_out_loss", run_held_out_loss}};
}

}  // namespace fission::bindings
