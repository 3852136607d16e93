#include <fmt/format.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>

#include "io/error.hpp"
#include "io/tables/table.hpp"

namespace fission::test {
namespace {

io::Table table_of_text(const std::string& text, const io::ReadOptions& options = {}) {
  std::vector<Warning> notes;
  return {"t.csv", text, options, notes};
}

class TableFile {
 public:
  explicit TableFile(const std::string& text) { std::ofstream(path, std::ios::binary) << text; }
  TableFile(const TableFile&) = delete;
  TableFile& operator=(const TableFile&) = delete;
  ~TableFile() { ::unlink(path.c_str()); }

  io::Table read() const {
    std::vector<Warning> notes;
    return io::Table::read(path, {}, notes);
  }

  std::string path =
      std::filesystem::temp_directory_path() / fmt::format("table-{}.csv", ::getpid());
};

TEST(TableReader, NumbersAreThoseOfStrtodBitForBit) {
  std::mt19937_64 engine(1);
  std::vector<std::string> cells = {"-0",
                                    "-0.0",
                                    ".5",
                                    "5.",
                                    "+3",
                                    "1e400",
                                    "1e-400",
                                    "9007199254740993",
                                    "0.9007199254740993",
                                    "18446744073709551617",
                                    "0.00000000000000000001"};
  while (cells.size() < 30'000) {
    std::string cell = std::to_string(engine() >> (engine() % 64));
    cell.insert(engine() % cell.size(), engine() % 4 == 0 ? "" : ".");
    if (engine() % 8 == 0) cell += fmt::format("e{}", static_cast<int>(engine() % 60) - 30);
    cells.push_back(engine() % 2 == 0 ? cell : "-" + cell);
  }
  const io::Table table =
      table_of_text(fmt::format("y\n{}", fmt::join(cells, "\n")), {.totals = io::Totals::keep});
  ASSERT_EQ(table.rows(), cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    ASSERT_EQ(std::bit_cast<std::uint64_t>(table.numbers(0)[i]),
              std::bit_cast<std::uint64_t>(std::strtod(cells[i].c_str(), nullptr)))
        << cells[i];
  }
}

TEST(TableReader, ThreadsAgreeOnValuesAndLinesWhereverTheyCut) {
  for (const char* remark : {"plain", "\"two\n7,8,9\nlines\""}) {
    std::string text = "x,remark,y\r\n";
    std::vector<std::size_t> lines;
    for (int i = 0; i < 900; ++i) {
      lines.push_back(1 + static_cast<std::size_t>(std::ranges::count(text, '\n')));
      text += fmt::format("{}.5,{},{}\r\n{}", i, remark, i == 800 ? "tall" : "1",
                          i % 7 == 0 ? ",,\r\n" : "");
    }
    for (std::size_t threads = 1; threads < 8; ++threads) {
      const io::Table table = table_of_text(text, {.threads = threads, .bytes_per_thread = 1});
      ASSERT_EQ(table.rows(), lines.size());
      EXPECT_EQ(table.columns()[2].first_word_row, 800U);
      for (std::size_t i = 0; i < lines.size(); ++i) {
        ASSERT_EQ(table.numbers(0)[i], static_cast<double>(i) + 0.5);
        ASSERT_EQ(table.line(i), lines[i]);
      }
    }
  }
}

TEST(TableReader, ALargeFileStaysOnDiskAndMustNotChange) {
  std::string text = "\xEF\xBB\xBFx,town\n";
  for (int i = 0; i < 80'000; ++i) text += fmt::format("{}.25,Z\u00FCrich\n", i);
  const TableFile file(text);
  io::Table table = file.read();
  const std::vector<std::size_t> first = {table.find("x", "x")};
  table.forget_numbers(first);
  EXPECT_TRUE(table.columns()[0].numbers.empty());
  EXPECT_EQ(table.numbers(0).back(), 79'999.25);
  EXPECT_EQ(table.words(table.all_columns())[1].back(), "Z\u00FCrich");
  std::filesystem::resize_file(file.path, 10);
  EXPECT_THROW(table.words(first), io::FileError);
  EXPECT_EQ(TableFile(text.substr(3) + "1,K\xF6ln\n").read().words(table.all_columns())[1].back(),
            "K\u00F6ln");
}

std::string fits_block(const std::vector<std::string>& cards) {
  std::string block;
  for (const std::string& card : cards) block += fmt::format("{:80}", card);
  return fmt::format("{:2880}", block + "END");
}

TEST(TableReader, UnitsComeFromEveryFormat) {
  const std::string fits =
      fits_block({"SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 0"}) +
      fits_block({"XTENSION= 'BINTABLE'", "BITPIX  = 8", "NAXIS   = 2", "NAXIS1  = 2",
                  "NAXIS2  = 2", "PCOUNT  = 0", "GCOUNT  = 1", "TFIELDS = 2", "TTYPE1  = 'wave'",
                  "TFORM1  = 'B'", "TUNIT1  = 'nm'", "TTYPE2  = 'flux'", "TFORM2  = 'B'"}) +
      "\1\5\3\4";
  for (const std::string& text : std::vector<std::string>{
           "wave,flux\n(nm),\n1,5\n3,4\n", "# wave [nm] flux\n1 5\n3 4\n",
           "|wave|flux|\n|real|real|\n|  nm|    |\n    1    5\n    3    4\n",
           std::string(
               "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: wave, unit: nm, meta: {unit: m}}\n") +
               "# - name: flux\nwave flux\n1 5\n3 4\n",
           fits}) {
    const io::Table table = TableFile(text).read();
    EXPECT_EQ(table.columns()[table.find("x", "wave")].unit, "nm") << text;
    EXPECT_EQ(table.columns()[table.find("x", "flux")].unit, "") << text;
    EXPECT_EQ(table.numbers(1)[1], 4);
  }
}

/// Small tables of counts: flat ones, and ones with a tail so heavy that a row often tops the rest.
std::string table_of_counts(std::mt19937& engine, bool with_total) {
  const std::size_t rows = (with_total ? 12 : 4) + engine() % 12;
  std::vector<unsigned long> sums((with_total ? 2 : 1) + engine() % 3);
  const bool heavy = engine() % 2 == 0;
  const unsigned long limit = 2 + engine() % 20;
  std::string text =
      fmt::format("{}\n", fmt::join(std::vector<std::string>(sums.size(), "n"), ","));
  std::vector<unsigned long> row(sums.size());
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < sums.size(); ++j)
      sums[j] += row[j] = heavy ? 1000 * limit / (100 + engine() % 10'000) : engine() % limit;
    text += fmt::format("{}\n", fmt::join(row, ","));
  }
  return with_total ? text + fmt::format("{}\n", fmt::join(sums, ",")) : text;
}

struct TotalAlarms {
  int refused = 0;
  int noted = 0;
};

TotalAlarms total_alarms(int tables, bool with_total) {
  std::mt19937 engine(2);
  TotalAlarms alarms;
  for (int k = 0; k < tables; ++k) {
    std::vector<Warning> notes;
    try {
      const io::Table table("t.csv", table_of_counts(engine, with_total), {}, notes);
      alarms.noted += notes.empty() ? 0 : 1;
    } catch (const io::FileError&) {
      ++alarms.refused;
    }
  }
  return alarms;
}

TEST(TableTotals, CoverageOfSmallTablesOfCounts) {
  const TotalAlarms real = total_alarms(20'000, false);
  // The reader aims at 1 in 100,000 for a refusal and 1 in 1000 for a note.
  EXPECT_LE(real.refused, 2);
  EXPECT_LE(real.noted, 20 + 3 * std::sqrt(20));
  const TotalAlarms totals = total_alarms(2000, true);
  EXPECT_GT(totals.refused + totals.noted, 0.98 * 2000);
  RecordProperty("false_alarms", fmt::format("{} refused, {} noted", real.refused, real.noted));
  RecordProperty("totals_found", fmt::format("{} refused, {} noted", totals.refused, totals.noted));
}

}  // namespace
}  // namespace fission::test
