#include "io/tables/body.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <future>
#include <map>
#include <thread>

#include "fission/layout.hpp"
#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/header.hpp"

namespace fission::io {
namespace {

bool ends_line(char letter) { return letter == '\n' || letter == '\r'; }

/// Calls task(0), ..., task(count - 1), each on its own thread where one can be had.
void side_by_side(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::vector<std::future<void>> others;
  others.reserve(count);
  for (std::size_t k = 1; k < count; ++k)
    others.push_back(std::async(std::launch::async | std::launch::deferred, task, k));
  task(0);
  for (auto& other : others) other.get();
}

/// The lines that hold anything, which is at least the number of rows.
std::size_t count_lines(const FileText& text, std::string_view part) {
  TextTrail trail(text, part.data());
  std::size_t count = !part.empty() && !ends_line(part.back()) ? 1 : 0;
  // A short loop with a narrow counter and no branch is one that the compiler vectorises.
  constexpr std::size_t block = 192;
  for (std::size_t start = 1; start < part.size(); start += block) {
    const char* const letters = part.data() + start;
    const char* const before = letters - 1;
    unsigned char ends = 0;
    for (std::size_t i = 0, size = std::min(block, part.size() - start); i < size; ++i) {
      const int here = static_cast<int>(letters[i] == '\n') | static_cast<int>(letters[i] == '\r');
      const int fresh = static_cast<int>(before[i] != '\n') & static_cast<int>(before[i] != '\r');
      ends = static_cast<unsigned char>(ends + (here & fresh));
    }
    count += ends;
    trail.reach(letters);
  }
  trail.finish(part.data() + part.size());
  return count;
}

void check_shape(const RecordReader& records, std::span<const Column> columns,
                 const std::string& file) {
  check_width(file, records);
  if (records.broken_quote()) {
    throw FileError(
        "{}, line {}: a quote is not closed at the end of its field. Close it, and "
        "double any quote within the text",
        file, records.line());
  }
  std::size_t fields = records.fields().size();
  while (fields > columns.size() && records.fields()[fields - 1].empty()) --fields;
  std::size_t named = columns.size();
  while (named > fields && columns[named - 1].name.empty()) --named;
  if (fields != named) {
    throw FileError(
        "{}, line {}: found {} field{}, but the header has {}. Mend or remove the line, "
        "quote text that holds the delimiter, or give --delimiter",
        file, records.line(), fields, fields == 1 ? "" : "s", named);
  }
}

/// A run of whole lines that one thread reads. Its rows count from 0, and its lines from that of
/// the body's start.
struct BodyPart {
  std::string_view text;
  CellReader cells;
  std::size_t room = 0;   ///< For rows.
  std::size_t start = 0;  ///< Where that room is, in every column.
  std::size_t rows = 0;
  std::size_t lines = 0;
  std::vector<ShapeCounts> shapes{};
  std::map<std::size_t, std::pair<std::size_t, std::string>> first_words{};  ///< By column.
  std::vector<std::pair<std::size_t, std::size_t>> line_jumps{};
  std::vector<SummaryLabel> labels{};
};

class BodyReader {
 public:
  BodyReader(const FileText& text, const Layout& layout, const ReadOptions& options,
             std::span<const std::size_t> skipped_lines, const std::string& file)
      : text_(text), layout_(layout), options_(options), skipped_(skipped_lines), file_(file) {}

  Body read(std::size_t threads) const {
    Body body{.columns = layout_.columns,
              .shapes = {},
              .line_jumps = {},
              .labels = {},
              .cells = CellReader(options_)};
    std::vector<BodyPart> parts = cut(threads);
    const std::size_t room = parts.back().start + parts.back().room;
    const std::size_t width = body.columns.size();
    if (room * width > most_dense_cells) {
      throw FileError("{} has over {} cells. Keep only the columns that you need", file_,
                      most_dense_cells);
    }
    side_by_side(threads, [&](std::size_t k) {
      for (std::size_t j = k; j < width; j += threads) body.columns[j].numbers.resize(room);
    });
    side_by_side(threads, [&](std::size_t k) { fill(parts[k], body.columns); });
    body.shapes.resize(width);
    std::size_t lines = 0;
    for (BodyPart& part : parts) {
      join(part, lines, body);
      lines += part.lines;
    }
    for (Column& column : body.columns) column.numbers.resize(body.rows);
    return body;
  }

 private:
  std::vector<BodyPart> cut(std::size_t count) const {
    std::vector<BodyPart> parts;
    parts.reserve(count);
    std::string_view rest = layout_.body;
    for (std::size_t left = count; left > 0; --left) {
      std::string_view after = rest.substr(rest.size() / left);
      take_line(after);
      parts.push_back({rest.substr(0, rest.size() - after.size()), CellReader(options_)});
      rest = after;
    }
    // A row has a delimiter or a line end for each named column.
    std::size_t named = layout_.columns.size();
    while (named > 1 && layout_.columns[named - 1].name.empty()) --named;
    side_by_side(count, [&](std::size_t k) {
      parts[k].room = std::min(count_lines(text_, parts[k].text), parts[k].text.size() / named + 1);
    });
    for (std::size_t k = 1; k < count; ++k) parts[k].start = parts[k - 1].start + parts[k - 1].room;
    return parts;
  }

  static void note_word(BodyPart& part, std::size_t column, std::string_view cell) {
    if (part.shapes[column][Shape::word] == 1)
      part.first_words[column] = {part.rows, std::string(cell)};
    // A label that is this common is a category.
    if (part.labels.size() < 10'000 && may_label_summary(cell))
      part.labels.push_back({part.rows, column, std::string(cell)});
  }

  void fill(BodyPart& part, std::vector<Column>& columns) const {
    const std::size_t width = columns.size();
    part.shapes.resize(width);
    // Rows gather in a tile, since writing to every column in turn would miss the cache.
    const std::size_t height =
        std::min(std::clamp<std::size_t>(16384 / width, 8, 1024), part.room + 1);
    std::vector<double> tile(height * width);
    std::size_t waiting = 0;
    const auto store_tile = [&] {
      for (std::size_t j = 0; j < width; ++j) {
        double* const to = columns[j].numbers.data() + (part.start + part.rows - waiting);
        for (std::size_t i = 0; i < waiting; ++i) to[i] = tile[i * width + j];
      }
      waiting = 0;
    };
    TextTrail trail(text_, part.text.data());
    RecordReader records = layout_.records(part.text, layout_.first_line);
    records.read_numbers(!options_.plain_numbers);
    for (std::size_t expected_line = 0; records.next(); trail.reach(records.rest().data())) {
      if (std::ranges::binary_search(skipped_, records.line())) continue;
      const std::span<const std::string_view> fields = records.fields();
      if (fields.size() != width || records.broken_quote()) check_shape(records, columns, file_);
      if (part.rows == part.room) throw FileError("{} changed while it was being read", file_);
      const Reading* const quick = records.readings().data();
      double* const row = tile.data() + waiting * width;
      for (std::size_t j = 0; j < width; ++j) {
        const Reading reading =
            j < fields.size() ? part.cells.read(fields[j], quick[j]) : Reading{NAN, Shape::missing};
        row[j] = reading.value;
        ++part.shapes[j][reading.shape];
        if (reading.shape == Shape::word) note_word(part, j, fields[j]);
      }
      if (records.line() != expected_line) part.line_jumps.emplace_back(part.rows, records.line());
      expected_line = records.line() + 1;
      ++part.rows;
      if (++waiting == height) store_tile();
    }
    store_tile();
    trail.finish(part.text.data() + part.text.size());
    part.lines = records.next_line() - layout_.first_line;
  }

  static void join(BodyPart& part, std::size_t lines_before, Body& body) {
    for (std::size_t j = 0; j < body.columns.size(); ++j) {
      double* const numbers = body.columns[j].numbers.data();
      if (part.start != body.rows)
        std::copy(numbers + part.start, numbers + part.start + part.rows, numbers + body.rows);
      if (body.shapes[j][Shape::word] == 0 && part.first_words.contains(j)) {
        body.columns[j].first_word_row = body.rows + part.first_words[j].first;
        body.columns[j].first_word = std::move(part.first_words[j].second);
      }
      for (std::size_t shape = 0; shape < shape_count; ++shape)
        body.shapes[j][static_cast<Shape>(shape)] += part.shapes[j][static_cast<Shape>(shape)];
    }
    for (const auto& [row, line] : part.line_jumps)
      body.line_jumps.emplace_back(body.rows + row, lines_before + line);
    for (SummaryLabel& label : part.labels)
      body.labels.push_back({body.rows + label.row, label.column, std::move(label.text)});
    body.cells.add_uses(part.cells);
    body.rows += part.rows;
  }

  const FileText& text_;
  const Layout& layout_;
  const ReadOptions& options_;
  std::span<const std::size_t> skipped_;
  const std::string& file_;
};

}  // namespace

Body read_body(const FileText& text, const Layout& layout, const ReadOptions& options,
               std::span<const std::size_t> skipped_lines, const std::string& file) {
  const BodyReader reader(text, layout, options, skipped_lines, file);
  // Each thread keeps counts for every column, which must stay small beside its text.
  const std::size_t least_bytes =
      std::max(options.bytes_per_thread, 4 * sizeof(ShapeCounts) * layout.columns.size());
  const std::size_t threads = std::min<std::size_t>(
      options.threads > 0 ? options.threads : std::thread::hardware_concurrency(),
      layout.body.size() / least_bytes);
  if (threads < 2 || !skipped_lines.empty()) return reader.read(1);
  try {
    return reader.read(threads);
  } catch (const FileError&) {
    // A cut within quotes shows as a quote that is not closed. One thread makes no cuts, and knows
    // the line of any real fault.
    return reader.read(1);
  }
}

}  // namespace fission::io
