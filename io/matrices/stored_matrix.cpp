#include "io/matrices/stored_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fission::io {
namespace {

class DenseWriter final : public FoldWriter {
 public:
  explicit DenseWriter(Node dataset) : dataset_(std::move(dataset)) {}
  void write(const Block& block) override {
    dataset_.append(std::get<Matrix>(block.values).values());
  }
  void finish() override { dataset_.flush(); }

 private:
  Node dataset_;
};

class SparseWriter final : public FoldWriter {
 public:
  SparseWriter(const Node& group, const Node& model)
      : values_(group.create_like("data", model["data"])),
        indices_(group.create_like("indices", model["indices"])),
        offsets_(group.create_like("indptr", model["indptr"])) {
    offsets_.append<std::int64_t>({&entries_, 1});
  }

  void write(const Block& block) override {
    const auto& matrix = std::get<SparseMatrix<double>>(block.values);
    std::vector<std::int64_t> ends(matrix.offsets.begin() + 1, matrix.offsets.end());
    for (std::int64_t& end : ends) end += entries_;
    entries_ += matrix.offsets.back();
    values_.append<double>(matrix.values);
    indices_.append<std::int32_t>(matrix.indices);
    offsets_.append<std::int64_t>(ends);
  }

  void finish() override { values_.flush(); }

 private:
  Node values_;
  Node indices_;
  Node offsets_;
  std::int64_t entries_ = 0;
};

std::vector<std::int64_t> read_offsets(const Node& group, std::size_t lines,
                                       std::size_t line_length) {
  const Node stored = group["indptr"];
  if (stored.length() != lines + 1) {
    stored.refuse(fmt::format("it has {} values, but the shape asks for {}. Save the file again",
                              stored.length(), lines + 1));
  }
  std::vector<std::int64_t> offsets(lines + 1);
  stored.read(0, offsets.size(), offsets.data());
  const std::size_t entries = group["data"].length();
  const auto absurd = [&](std::int64_t begin, std::int64_t end) {
    return end < begin || std::cmp_greater(end - begin, line_length + (1U << 24U));
  };
  if (offsets[0] != 0 || std::ranges::adjacent_find(offsets, absurd) != offsets.end() ||
      std::cmp_not_equal(offsets.back(), entries) || group["indices"].length() != entries) {
    stored.refuse(fmt::format(
        "it must rise from 0 to the {} entries of data and indices. Save the file again", entries));
  }
  return offsets;
}

}  // namespace

void StoredMatrix::describe(MatrixSource& source) const {
  const Node values = dense() ? node : node["data"];
  if (!values.holds_numbers()) values.refuse("it holds no numbers. Choose the counts with --layer");
  check_matrix_size(node.file(), static_cast<double>(genes), static_cast<double>(cells));
  source.file = node.file();
  source.rows = genes;
  source.columns = cells;
  source.single_cell = true;
  source.dense = dense();
  source.whole_lines = lines;
}

void StoredMatrix::read(std::size_t block_entries,
                        const std::function<bool(const Block&)>& visit) const {
  if (dense()) {
    const std::size_t step = std::max<std::size_t>(1, block_entries / genes);
    for (std::size_t first = 0; first < cells; first += step) {
      Matrix block(genes, std::min(step, cells - first));
      node.read(first, block.columns(), block.values().data());
      if (!visit({{0, first}, std::move(block)})) return;
    }
    return;
  }
  const bool by_cell = lines == Along::columns;
  const auto offsets = read_offsets(node, by_cell ? cells : genes, by_cell ? genes : cells);
  const Node indices = node["indices"];
  const Node values = node["data"];
  Block block{{}, SparseMatrix<double>{lines, genes, cells}};
  auto& matrix = std::get<SparseMatrix<double>>(block.values);
  for (std::size_t first = 0, end = 0; first + 1 < offsets.size(); first = end) {
    matrix.offsets = {0};
    do {
      matrix.offsets.push_back(offsets[++end] - offsets[first]);
    } while (end + 1 < offsets.size() &&
             std::cmp_less_equal(offsets[end + 1] - offsets[first], block_entries));
    (by_cell ? matrix.columns : matrix.rows) = end - first;
    (by_cell ? block.origin.column : block.origin.row) = first;
    matrix.indices.resize(matrix.offsets.back());
    matrix.values.resize(matrix.indices.size());
    indices.read(offsets[first], matrix.indices.size(), matrix.indices.data());
    values.read(offsets[first], matrix.values.size(), matrix.values.data());
    if (!visit(block)) return;
  }
}

std::unique_ptr<FoldWriter> StoredMatrix::create_fold(const Node& parent, const std::string& name,
                                                      FoldValues values) const {
  const Node made =
      dense() ? parent.create_like(name, node, values == FoldValues::reals, genes) : parent[name];
  made.copy_attributes(node);
  if (dense()) return std::make_unique<DenseWriter>(made);
  return std::make_unique<SparseWriter>(made, node);
}

}  // namespace fission::io
