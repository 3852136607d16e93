#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/error.hpp"
#include "io/matrices/stored_matrix.hpp"

namespace fission::io {
namespace {

std::string first_or_nothing(const std::vector<std::string>& texts) {
  return texts.empty() ? "" : texts[0];
}

/// The names that scanpy and Seurat give to their summaries of the counts.
bool summarises_counts(std::string_view name) {
  constexpr std::array whole = {"n_counts", "n_genes",   "n_cells",    "means",       "mean",
                                "std",      "variances", "percent.mt", "percent_mito"};
  constexpr std::array starts = {
      "total_counts",      "log1p_",      "pct_counts",      "pct_dropout", "n_genes_by_counts",
      "n_cells_by_counts", "mean_counts", "highly_variable", "dispersions", "variances_norm",
      "nCount_",           "nFeature_"};
  return std::ranges::count(whole, name) > 0 ||
         std::ranges::any_of(starts, [&](const char* start) { return name.starts_with(start); });
}

StoredMatrix anndata_matrix(const Node& node) {
  std::vector<std::int64_t> shape;
  std::string encoding;
  if (node.is_group()) {
    const bool old = node.has_attribute("h5sparse_shape");
    shape = node.number_attribute(old ? "h5sparse_shape" : "shape");
    encoding = first_or_nothing(node.text_attribute(old ? "h5sparse_format" : "encoding-type"));
  } else {
    for (const hsize_t side : node.shape()) shape.push_back(static_cast<std::int64_t>(side));
    encoding = "csr";
  }
  if (shape.size() != 2 || (!encoding.starts_with("csr") && !encoding.starts_with("csc")))
    node.refuse("it is not a dense, CSR or CSC matrix. Choose the counts with --layer");
  check_matrix_size(node.file(), static_cast<double>(shape[0]), static_cast<double>(shape[1]));
  return {node, static_cast<std::size_t>(shape[1]), static_cast<std::size_t>(shape[0]),
          encoding.starts_with("csr") ? Along::columns : Along::rows};
}

/// obs or var.
class Annotations {
 public:
  Annotations(Node frame, std::size_t length, std::vector<std::string>& left_out,
              std::vector<std::string>& kept)
      : frame_(std::move(frame)), index_(first_or_nothing(frame_.text_attribute("_index"))) {
    if (!frame_.has(index_))
      frame_.refuse(
          "it was written before anndata 0.7. Read and save the file with a newer anndata");
    const Node names = index();
    if (!names.is_group() && names.length() != length)
      frame_.refuse(fmt::format("it has {} rows, but the matrix has {}. Save the file again",
                                names.length(), length));
    for (const std::string& column : frame_.text_attribute("column-order")) {
      if (!summarises_counts(column)) columns_.push_back(column);
      (summarises_counts(column) ? left_out : kept)
          .push_back(fmt::format("{}/{}", frame_.name(), column));
    }
  }

  void copy_to(const Node& group) const {
    group.copy_attributes(frame_, "column-order");
    group.set_attribute("column-order", columns_);
    // anndata 0.7 keeps a column's categories apart, behind a reference that a copy loses.
    if (frame_.has("__categories")) group.copy_child(frame_, "__categories");
    std::vector<std::string> children = columns_;
    children.push_back(index_);
    for (const std::string& child : children) {
      // A slash in a column's name nests it in groups.
      const std::string top = child.substr(0, child.find('/'));
      if (!group.has(top)) group.copy_child(frame_, top);
      if (group[child].has_attribute("categories") && group.has("__categories"))
        group[child].set_reference("categories", group["__categories"][child]);
    }
  }

  MatrixSource::Names names() const {
    MatrixSource::Names found = {index().texts()};
    if (frame_.has("gene_ids")) found.push_back(frame_["gene_ids"].texts());
    std::erase_if(found, [](const auto& list) { return list.empty(); });
    return found;
  }

 private:
  Node index() const {
    return frame_[index_].has("values") ? frame_[index_]["values"] : frame_[index_];
  }

  Node frame_;
  std::string index_;
  std::vector<std::string> columns_;
};

struct Layer {
  std::string name;
  std::string path;
};

std::vector<Layer> layers_of(const Node& root) {
  std::vector<Layer> layers;
  if (root.has("X")) layers.push_back({"X", "X"});
  if (root.has("layers")) {
    for (const std::string& name : root["layers"].children())
      layers.push_back({name, "layers/" + name});
  }
  if (root.has("raw") && root["raw"].has("X")) {
    const bool taken = std::ranges::count(layers, "raw", &Layer::name) > 0;
    layers.push_back({taken ? "raw/X" : "raw", "raw/X"});
  }
  return layers;
}

class AnnDataFile final : public MatrixSource {
 public:
  AnnDataFile(Node root, const Layer& layer, std::size_t block_entries)
      : root_(std::move(root)),
        matrix_(anndata_matrix(root_[layer.path])),
        block_entries_(block_entries),
        cells_(root_["obs"], matrix_.cells, left_out_, kept_),
        genes_(root_[layer.path == "raw/X" ? "raw/var" : "var"], matrix_.genes, left_out_, kept_) {
    matrix_.describe(*this);
    format = "AnnData, " + layer.path;
    suffix = ".h5ad";
    std::vector<std::string> parts;
    for (const Layer& other : layers_of(root_)) {
      if (other.path != layer.path) parts.push_back(other.path);
    }
    if (layer.path == "raw/X") parts.emplace_back("var");
    for (const std::string& top : root_.children()) {
      if (std::ranges::count(std::array{"X", "layers", "raw", "obs", "var"}, top) > 0) continue;
      if (!root_[top].is_group()) parts.push_back(top);
      for (const std::string& child : root_[top].children()) {
        if (child != "spatial" || (top != "obsm" && top != "uns"))
          parts.push_back(fmt::format("{}/{}", top, child));
      }
    }
    parts.insert(parts.end(), left_out_.begin(), left_out_.end());
    note_left_out(parts, notes);
    std::erase_if(kept_, [](const std::string& name) {
      return name.ends_with("/gene_ids") || name.ends_with("/feature_types") ||
             name.ends_with("/genome");
    });
    note_kept_annotations(kept_, notes);
  }

  void read(const std::function<void(const Block&)>& visit) override {
    matrix_.read(block_entries_, [&](const Block& block) { return visit(block), true; });
  }

  std::unique_ptr<FoldWriter> create_fold(const std::filesystem::path& path,
                                          FoldValues values) override {
    return matrix_.create_fold(Node::create_file(path, [&](const Node& root) { prepare(root); }),
                               "X", values);
  }

  Names names(Along axis) override { return (axis == Along::rows ? genes_ : cells_).names(); }

  std::string counts_elsewhere() override {
    std::vector<std::string> found;
    for (const Layer& layer : layers_of(root_)) {
      if (layer.path != matrix_.node.name() && starts_with_counts(root_[layer.path]))
        found.push_back(layer.name);
    }
    if (found.empty())
      return "No layer of the file holds counts, and normalised values cannot be thinned";
    return fmt::format("These hold counts: {}. Choose one with --layer", fmt::join(found, ", "));
  }

 private:
  void prepare(const Node& root) const {
    root.copy_attributes(root_);
    cells_.copy_to(root.create_group("obs"));
    genes_.copy_to(root.create_group("var"));
    for (const char* top : {"layers", "obsm", "obsp", "uns", "varm", "varp"}) {
      if (!root_.has(top) || !root_[top].is_group()) continue;
      const Node group = root.create_group(top);
      group.copy_attributes(root_[top]);
      // Places on a slide, and its pictures, owe nothing to the counts.
      if ((group.name() == "obsm" || group.name() == "uns") && root_[top].has("spatial"))
        group.copy_child(root_[top], "spatial");
    }
    if (!dense) root.create_group("X");
  }

  /// Judged from the first few million values, so that the answer is quick.
  static bool starts_with_counts(const Node& node) {
    bool counts = true;
    try {
      anndata_matrix(node).read(1U << 22U, [&](const Block& block) {
        counts = std::ranges::all_of(block.stored_values(), [](double value) {
          return value >= 0 && value == std::floor(value);
        });
        return false;
      });
    } catch (const FileError&) {
      return false;
    }
    return counts;
  }

  Node root_;
  StoredMatrix matrix_;
  std::size_t block_entries_;
  std::vector<std::string> left_out_;
  std::vector<std::string> kept_;
  Annotations cells_;
  Annotations genes_;
};

}  // namespace

std::unique_ptr<MatrixSource> open_anndata(const Node& root, const MatrixOptions& options) {
  std::vector<std::string> names;
  for (const Layer& layer : layers_of(root)) {
    if (layer.name == (options.layer.empty() ? "X" : options.layer) || layer.path == options.layer)
      return std::make_unique<AnnDataFile>(root, layer, options.block_entries);
    names.push_back(layer.name);
  }
  if (names.empty()) root.refuse("it holds no matrix. Save it with its counts");
  throw InvalidArgument("layer", fmt::format("must name one of the matrices in {}: {}", root.file(),
                                             fmt::join(names, ", ")));
}

}  // namespace fission::io
