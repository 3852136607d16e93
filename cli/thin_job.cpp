#include "cli/thin_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numeric>
#include <type_traits>
#include <utility>

#include "cli/progress.hpp"
#include "io/error.hpp"
#include "io/files.hpp"
#include "io/folders/draft_folder.hpp"
#include "io/matrices/parameter_file.hpp"
#include "io/matrices/staged_matrix.hpp"
#include "io/seed_marks_file.hpp"
#include "io/tables/csv.hpp"

namespace fission::cli {
namespace {

SparseView<double> view_of(const SparseMatrix<double>& block) { return block.view(); }
MatrixView view_of(const Matrix& block) { return block; }

void add_marks(commands::SeedMarks& marks, const commands::SeedMarks& more) {
  for (const std::uint64_t mark : more) {
    if (std::ranges::count(marks, mark) == 0) marks.push_back(mark);
  }
}

using Tick = std::function<void(const std::string& task, double share)>;

/// One matrix on its way to the folds.
class LayerJob {
 public:
  LayerJob(const ThinCall& call, std::unique_ptr<io::MatrixSource> source,
           const io::DraftFolder& draft, Tick tick, std::vector<Warning> notes)
      : call_(call),
        draft_(draft),
        warnings_(std::move(notes)),
        tick_(std::move(tick)),
        source_(std::move(source)),
        axis_(settle_axis()) {}

  const io::MatrixSource& source() const { return *source_; }

  /// Each fold that it writes is added to `written`. `entered` is called before each pass.
  commands::ThinRequest request(std::vector<ThinnedFiles::Fold>& written,
                                const std::function<void()>& entered) {
    commands::ThinRequest made{
        .rows = source_->rows,
        .columns = source_->columns,
        .options = settle_options(),
        .genes = genes(),
        .whole_lines = source_->whole_lines,
        .read =
            [this, entered](const std::string& task, const commands::VisitBlock& visit) {
              entered();
              pass(task, visit);
            },
        .make_folds =
            [this, entered, &written](const Thinner& thinner, const commands::VisitBlock& visit) {
              entered();
              write_folds(thinner, visit, written);
            },
        .layer = source_->layer,
        .rounding = call_.round_at_random ? &rounding_ : nullptr};
    add_labels(made);
    made.source = {.notes = warnings_, .seed_marks = io::read_seed_marks(call_.source)};
    add_marks(made.source.seed_marks, source_->seed_marks());
    return made;
  }

  void finish(const std::vector<double>& sizes, std::size_t folds,
              const commands::SeedMarks& marks) {
    if (const auto axis = genes(); axis && !sizes.empty()) write_sizes(sizes, *axis);
    for (std::size_t k = 1; k <= folds; ++k)
      source_->mark_fold(draft_.path() / fold_name(k), marks);
  }

  [[noreturn]] void explain(const DataError& error) const {
    const Place& place = error.place();
    if (call_.known.contains(place.input)) {
      throw io::FileError("{}{}: {}", call_.known.at(place.input).file,
                          place.row ? locate(axis_.value_or(Along::rows), *place.row) : "",
                          error.problem());
    }
    std::string where = source_->file + (source_->layer.empty() ? "" : ", layer " + source_->layer);
    if (place.row) where += locate(Along::rows, *place.row);
    if (place.column) where += locate(Along::columns, *place.column);
    std::string advice;
    if (error.problem().find("must be a whole number") != std::string::npos) {
      advice = source_->counts_elsewhere();
      if (advice.empty()) advice = "Give the raw counts, not normalised values";
      advice += commands::rounding_advice(error);
    }
    throw io::FileError("{}: {}{}{}", where, error.problem(), advice.empty() ? "" : ". ", advice);
  }

 private:
  std::optional<Along> genes() const { return source_->single_cell ? Along::rows : axis_; }
  std::string fold_name(std::size_t number) const {
    return fmt::format("fold{}{}", number, source_->suffix);
  }

  void add_labels(commands::ThinRequest& request) {
    const auto read = [&](const char* option, const std::string& given, bool of_genes) {
      if (!request.genes)
        throw InvalidArgument("per", "is missing. Say whether each row or each column is a gene");
      const Along axis = of_genes == (request.genes == Along::rows) ? Along::rows : Along::columns;
      return io::read_labels(*source_, axis, option, given, line_word(axis), warnings_);
    };
    if (!call_.groups.empty()) request.labels.groups = read("groups", call_.groups, false);
    if (call_.feature_types == "none" || (call_.feature_types.empty() && !request.genes)) return;
    if (!call_.feature_types.empty()) {
      request.labels.feature_types = read("feature_types", call_.feature_types, true);
    } else if (const Along axis = request.genes.value_or(Along::rows);
               std::ranges::count(source_->annotation_names(axis), "feature_types") > 0) {
      request.own_feature_types = source_->annotation(axis, "feature_types");
    }
  }

  /// The lines that have a parameter each, which are the genes unless the user says otherwise.
  std::optional<Along> settle_axis() const {
    const std::string& per = call_.per;
    if (per.empty()) return source_->single_cell ? std::optional(Along::rows) : std::nullopt;
    if (source_->single_cell != (per == "gene" || per == "cell")) {
      throw InvalidArgument(
          "per", source_->single_cell
                     ? "must be gene or cell for this format"
                     : "must be row or column, since the file does not say which are the genes");
    }
    return per == "gene" || per == "row" ? Along::rows : Along::columns;
  }

  Along needed_axis(const std::string& parameter) const {
    if (axis_) return *axis_;
    throw InvalidArgument(
        "per", "is missing. Say whether each row or each column has its own " + parameter);
  }

  std::string line_word(Along axis) const {
    if (source_->single_cell) return axis == Along::rows ? "gene" : "cell";
    return axis == Along::rows ? "row" : "column";
  }

  std::size_t count_of(Along axis) const {
    return axis == Along::rows ? source_->rows : source_->columns;
  }

  template <class Visit>
  void pass(const std::string& task, Visit visit) {
    source_->read([&](const io::Block& block) {
      const bool by_row = source_->whole_lines == Along::rows;
      tick_(task, static_cast<double>(by_row ? block.origin.row : block.origin.column) /
                      static_cast<double>(count_of(source_->whole_lines)));
      std::visit(
          [&](const auto& values) {
            if (!call_.round_at_random) return visit(view_of(values), block.origin);
            const auto rounded = rounding_(view_of(values), block.origin);
            visit(view_of(rounded), block.origin);
          },
          block.values);
    });
  }

  void write_sizes(const std::vector<double>& sizes, Along genes) const {
    io::CsvColumns csv(io::Guard::on);
    if (auto names = source_->names(genes); !names.empty() && names[0].size() == sizes.size())
      csv.add("gene", std::move(names[0]));
    csv.add("size", commands::column_of(sizes, io::csv_number));
    const std::string& layer = source_->layer;
    // A layer may be named by its path in the file.
    const std::string name =
        layer.empty() ? "sizes" : "sizes-" + layer.substr(layer.rfind('/') + 1);
    io::write_file(draft_.path() / (name + ".csv"), csv.text());
  }

  ThinOptions settle_options() {
    ThinOptions options = call_.thinning;
    options.parameter_for = axis_;
    visit_fields(options.parameters,
                 [&]<class Value>([[maybe_unused]] const char* name, Value& field) {
                   if constexpr (std::is_same_v<Value, PerRow>) {
                     if (!call_.known.contains(name)) return;
                     const ThinCall::Known& known = call_.known.at(name);
                     if (known.value) field = *known.value;
                     if (known.file.empty()) return;
                     const Along axis = needed_axis(name);
                     field = io::read_parameter(known.file, name, source_->names(axis),
                                                count_of(axis), line_word(axis), warnings_);
                   }
                 });
    if (options.rule == "multinomial" &&
        (source_->single_cell || source_->whole_lines != Along::rows))
      throw InvalidArgument("rule",
                            "is multinomial, which needs a table with a row for each observation");
    return options;
  }

  void write_folds(const Thinner& thinner, const commands::VisitBlock& visit,
                   std::vector<ThinnedFiles::Fold>& written) {
    std::vector<std::unique_ptr<io::FoldWriter>> writers;
    const std::size_t first = written.size();
    for (const double share : thinner.shares()) {
      const std::string name = fold_name(writers.size() + 1);
      writers.push_back(source_->create_fold(draft_.path() / name, thinner.keeps_zeros()
                                                                       ? io::FoldValues::counts
                                                                       : io::FoldValues::reals));
      written.push_back(
          {std::filesystem::path(call_.out) / name, share, 0, 0, writers.size(), source_->layer});
    }
    pass("Thinning", [&](const auto& block, Origin origin) {
      auto folds = thinner.thin(block, origin);
      if (visit) visit(block, origin);
      for (std::size_t k = 0; k < folds.size(); ++k) {
        const io::Block fold{origin, std::move(folds[k])};
        tally(fold, written[first + k]);
        writers[k]->write(fold);
      }
    });
    for (const auto& writer : writers) writer->finish();
  }

  static void tally(const io::Block& block, ThinnedFiles::Fold& fold) {
    const std::span<const double> values = block.stored_values();
    fold.total += std::reduce(values.begin(), values.end());
    fold.nonzeros += values.size() - static_cast<std::size_t>(std::ranges::count(values, 0));
  }

  std::string locate(Along axis, std::size_t index) const {
    std::string place = fmt::format(", {} {}", line_word(axis), index + 1);
    const auto names = source_->names(axis);
    if (!names.empty() && index < names[0].size())
      place += fmt::format(" '{:.60}'", names[0][index]);
    return place;
  }

  const ThinCall& call_;
  const io::DraftFolder& draft_;
  std::vector<Warning> warnings_;
  Tick tick_;
  std::unique_ptr<io::MatrixSource> source_;
  std::optional<Along> axis_;
  commands::Rounding rounding_;
};

ThinnedFiles thin_into(const io::DraftFolder& draft, const ThinCall& call,
                       const io::StagedMatrix& input, std::vector<Warning> notes) {
  Progress progress(call.output.quiet);
  const Tick tick = [&](const std::string& task, double share) {
    if (draft.interrupted()) throw Cancelled();
    progress.show(task, share);
  };
  io::MatrixOptions reading = call.reading;
  const std::size_t folds =
      std::max(call.thinning.parameters.folds.value_or(2), call.thinning.parameters.shares.size());
  reading.block_entries =
      call.block_entries.value_or(std::min<std::size_t>(1U << 20U, (1U << 23U) / folds));
  reading.scratch = draft.path();
  reading.on_progress = [&](double share) { tick("Reading", share); };
  reading.reading = input.options();
  std::deque<LayerJob> jobs;
  for (auto& source : io::open_layers(input.path(), reading)) {
    for (const Warning& note : source->notes)
      notes.push_back({note.code, input.renamed(note.message)});
    jobs.emplace_back(call, std::move(source), draft, tick, std::exchange(notes, {}));
  }

  const io::MatrixSource& first = jobs[0].source();
  ThinnedFiles files{.format = first.format,
                     .rows = first.rows,
                     .columns = first.columns,
                     .single_cell = first.single_cell,
                     .thinned_columns = first.thinned_columns,
                     .copied_columns = first.copied_columns};
  const LayerJob* current = &jobs[0];
  try {
    std::vector<commands::ThinRequest> requests;
    requests.reserve(jobs.size());
    for (LayerJob& job : jobs)
      requests.push_back(job.request(files.folds, [&current, own = &job] { current = own; }));
    files.outcome = commands::thin(requests);
  } catch (const DataError& error) {
    current->explain(error);
  }
  commands::SeedMarks marks;
  for (const commands::ThinnedLayer& layer : files.outcome.layers)
    add_marks(marks, layer.seed_marks);
  for (std::size_t k = 0; k < jobs.size(); ++k)
    jobs[k].finish(files.outcome.layers[k].sizes, files.outcome.shares.size(), marks);
  io::write_file(draft.path() / io::seed_marks_file, io::format_seed_marks(marks));
  return files;
}

}  // namespace

ThinnedFiles thin_files(const ThinCall& call) {
  std::vector<Warning> warnings;
  // Before the draft, which holds back Ctrl-C, since a pipe may keep us waiting.
  io::StagedMatrix input(call.source, call.reading.reading, warnings);
  io::DraftFolder draft(call.out);
  try {
    input.stage_in(draft.path());
    ThinnedFiles files = thin_into(draft, call, input, warnings);
    input.remove();
    draft.commit();
    return files;
  } catch (const io::FileError& error) {
    throw io::FileError("{}", input.renamed(error.what()));
  } catch (const io::WriteFailure& failure) {
    draft.fail(failure.what());
  }
}

}  // namespace fission::cli
