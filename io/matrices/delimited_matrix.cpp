#include <algorithm>
#include <cmath>
#include <utility>

#include "io/cells.hpp"
#include "io/csv.hpp"
#include "io/encoding.hpp"
#include "io/error.hpp"
#include "io/files.hpp"
#include "io/header.hpp"
#include "io/identifiers.hpp"
#include "io/matrices/matrix_source.hpp"
#include "io/matrices/text_stream.hpp"

namespace fission::io {
namespace {

bool any_number(std::string_view cell) {
  return parse_number(cell, '.') || parse_number(cell, ',');
}

/// A first column under such a name labels the rows, even if it holds numbers.
bool names_rows(const std::string& name) {
  const std::string lower = lower_case(name);
  return name.empty() || named_as_id(name) || lower.starts_with("entrez") ||
         std::ranges::count(std::array{"gene", "genes", "geneid", "cell", "barcode", "index",
                                       "rownames", "unnamed: 0"},
                            lower) > 0;
}

/// A table whose columns of numbers are the matrix. Its other columns go into each fold as they
/// are.
class DelimitedSource final : public MatrixSource {
 public:
  DelimitedSource(const std::string& path, MatrixOptions options) : options_(std::move(options)) {
    file = path;
    format = "table";
    dense = true;
    whole_lines = Along::rows;
    for_each_record(true, [&](const RecordReader& records) {
      ++rows;
      if (is_label_[0]) row_names_.emplace_back(records.fields()[0]);
    });
    if (rows == 0) throw FileError("{} has no rows", file);
    columns = static_cast<std::size_t>(std::ranges::count(is_label_, false));
    if (columns == 0) throw FileError("{} has no column of numbers. Check --delimiter", file);
    check_matrix_size(file, static_cast<double>(rows), static_cast<double>(columns));
    std::vector<std::string> annotations;
    for (std::size_t j = 1; j < is_label_.size(); ++j) {
      if (is_label_[j] && !name_of(j).empty()) annotations.push_back(name_of(j));
    }
    note_kept_annotations(annotations, notes);
  }

  void read(const std::function<void(const Block&)>& visit) override {
    std::vector<double> values;
    std::size_t first = 0;
    labels_.clear();
    for_each_record(false, [&](const RecordReader& records) {
      for (std::size_t j = 0; j < is_label_.size(); ++j) {
        if (is_label_[j]) {
          labels_.emplace_back(records.fields()[j]);
        } else {
          values.push_back(number_at(records, j));
        }
      }
      const std::size_t count = values.size() / columns;
      if (values.size() < options_.block_entries && first + count < rows) return;
      visit({{first, 0}, Matrix(MatrixView::row_major(values.data(), count, columns))});
      first += count;
      values.clear();
      labels_.clear();
    });
  }

  std::unique_ptr<FoldWriter> create_fold(const std::filesystem::path& path,
                                          FoldValues /*values*/) override {
    return std::make_unique<Writer>(path, *this);
  }

  Names names(Along axis) override {
    if (axis == Along::rows) return row_names_.empty() ? Names() : Names{row_names_};
    if (header_.empty()) return {};
    Names found(1);
    for (std::size_t j = 0; j < is_label_.size(); ++j) {
      if (!is_label_[j]) found[0].push_back(name_of(j));
    }
    return found;
  }

 private:
  class Writer final : public FoldWriter {
   public:
    Writer(const std::filesystem::path& path, const DelimitedSource& source)
        : source_(source), output_(path, source.gzipped_) {
      for (const std::string& name : source.header_) add_text(name);
      if (!text_.empty()) text_.back() = '\n';
    }

    void write(const Block& block) override {
      const auto& values = std::get<Matrix>(block.values);
      auto label = source_.labels_.begin();
      for (std::size_t i = 0; i < values.rows(); ++i) {
        std::size_t column = 0;
        for (const bool is_label : source_.is_label_)
          is_label ? add_text(*label++) : add_number(values(i, column++));
        text_.back() = '\n';
      }
      output_.write(text_);
      text_.clear();
    }

    void finish() override { output_.finish(); }

   private:
    void add_text(const std::string& cell) {
      const char delimiter = source_.delimiter_;
      if (!cell.empty() || delimiter == ' ')
        append_quoted_if_needed(text_, guarded(cell), delimiter);
      text_ += delimiter;
    }

    void add_number(double value) {
      const std::size_t start = text_.size();
      append_number(text_, value);
      if (source_.options_.reading.decimal == ',') {
        std::string number = text_.substr(start);
        std::ranges::replace(number, '.', ',');
        text_.resize(start);
        append_quoted_if_needed(text_, number, source_.delimiter_);
      }
      text_ += source_.delimiter_;
    }

    const DelimitedSource& source_;
    TextOutput output_;
    std::string text_;
  };

  /// R leaves the row names' column out of the header.
  std::string name_of(std::size_t column) const {
    const std::size_t unnamed = is_label_.size() - header_.size();
    return column < unnamed ? "" : header_[column - unnamed];
  }

  double number_at(const RecordReader& records, std::size_t column) const {
    const std::string_view cell = records.fields()[column];
    const auto decimal = options_.reading.decimal;
    if (const auto value = decimal ? parse_number(cell, *decimal) : parse_plain_number(cell)) {
      if (std::ranges::count(options_.reading.missing, cell) == 0) return *value;
    }
    throw FileError(
        "{}, line {}, column {} '{}': '{:.60}' is not a number. {}", file, records.line(),
        column + 1, name_of(column), cell,
        !decimal && any_number(cell)
            ? "Give --decimal comma or --decimal point"
            : "A matrix needs every value. If the column is an annotation, name it in --exclude");
  }

  /// Leaves `records` before the first row.
  void read_head(RecordReader& records, const Dialect& dialect, std::vector<Warning>& warnings) {
    RecordReader first = records;
    if (!first.next()) throw FileError("{} is empty", file);
    if (options_.header == false) return;
    const auto& cells = first.fields();
    if (!std::all_of(cells.begin() + (cells.size() > 1 ? 1 : 0), cells.end(), any_number) ||
        cells.size() + 1 < dialect.fields || (cells.size() == 1 && dialect.fields > 1)) {
      header_ = read_header(records, dialect, file, warnings);
      return;
    }
    if (!options_.header && !names_rows(std::string(cells[0]))) {
      throw FileError(
          "{}, line {}: these numbers could be names or values. Give --header yes or --header no",
          file, first.line());
    }
    header_.assign(cells.begin(), cells.end());
    records = first;
  }

  void find_labels(RecordReader records) {
    if (!options_.reading.decimal) options_.reading.decimal = detect_decimal(records);
    std::vector<int> words;
    for (int row = 0; row < 200 && records.next(); ++row) {
      if (row == 0)
        words.resize(records.fields().size() == header_.size() + 1 || header_.empty()
                         ? records.fields().size()
                         : header_.size());
      for (std::size_t j = 0; j < std::min(words.size(), records.fields().size()); ++j) {
        const std::string_view cell = records.fields()[j];
        words[j] +=
            any_number(cell) ? -1
            : (is_decorated_number(cell) || means_missing_number(cell)) && j > 0 && !cell.empty()
                ? 0
                : 1;
      }
    }
    if (words.empty()) throw FileError("{} has a header but no rows", file);
    is_label_.resize(words.size());
    for (std::size_t j = 0; j < words.size(); ++j) is_label_[j] = words[j] > 0;
    if (!header_.empty() && words.size() > 1 && names_rows(name_of(0))) is_label_[0] = true;
    for (const std::string& name : options_.exclude) {
      std::size_t j = 0;
      while (j < words.size() && lower_case(name_of(j)) != lower_case(name)) ++j;
      if (j == words.size())
        throw InvalidArgument("exclude",
                              fmt::format("names '{}', but {} has no such column", name, file));
      is_label_[j] = true;
    }
  }

  void for_each_record(bool first_pass, const std::function<void(const RecordReader&)>& visit) {
    TextInput input(file);
    // Text with two bytes to a letter cannot be cut at a line end's byte.
    const bool wide = input.peek(64).find('\0') != std::string_view::npos;
    gzipped_ = input.gzipped();
    std::size_t line = 1;
    for (bool start = true;; start = false) {
      std::string bytes =
          wide ? (start ? read_file(file) : "") : std::string(input.next(1U << 22U));
      if (bytes.empty() && !start) return;
      std::vector<Warning> warnings;
      std::string text = decode_text(std::move(bytes), file, options_.reading.encoding, warnings);
      if (start) take_declared_delimiter(text, options_.reading);
      const Dialect dialect =
          start ? detect_dialect(text, options_.reading.delimiter) : Dialect{delimiter_};
      delimiter_ = dialect.delimiter;
      RecordReader records(text, delimiter_, line);
      if (start) read_head(records, dialect, warnings);
      if (start && first_pass) {
        find_labels(records);
        notes = warnings;
        const std::string name = lower_case(file);
        suffix = std::string(name.find(".tsv") != std::string::npos   ? ".tsv"
                             : name.find(".txt") != std::string::npos ? ".txt"
                                                                      : ".csv") +
                 (gzipped_ ? ".gz" : "");
      }
      while (records.next()) {
        if (records.broken_quote() || records.fields().size() != is_label_.size()) {
          throw FileError(
              "{}, line {}: found {} fields where {} belong, or a quote that is not closed. Mend "
              "the line, or give --delimiter",
              file, records.line(), records.fields().size(), is_label_.size());
        }
        visit(records);
      }
      line += static_cast<std::size_t>(
          std::ranges::count(text, text.find('\n') == std::string::npos ? '\r' : '\n'));
      if (first_pass) options_.on_progress(input.progress());
    }
  }

  MatrixOptions options_;
  bool gzipped_ = false;
  char delimiter_ = ',';
  std::vector<std::string> header_;
  std::vector<bool> is_label_;
  std::vector<std::string> row_names_;
  std::vector<std::string> labels_;  ///< Of the block being visited.
};

}  // namespace

std::unique_ptr<MatrixSource> open_delimited(const std::string& path,
                                             const MatrixOptions& options) {
  return std::make_unique<DelimitedSource>(path, options);
}

}  // namespace fission::io
