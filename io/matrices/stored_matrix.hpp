#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "io/matrices/hdf5.hpp"
#include "io/matrices/matrix_source.hpp"

namespace fission::io {

/// A matrix in HDF5, with genes as rows: a dense dataset of cells by genes, or a group of `data`,
/// `indices` and `indptr`.
struct StoredMatrix {
  Node node;
  std::size_t genes = 0;
  std::size_t cells = 0;
  Along lines = Along::columns;

  bool dense() const { return !node.is_group(); }
  void describe(MatrixSource& source) const;
  /// Stops early if `visit` returns false.
  void read(std::size_t block_entries, const std::function<bool(const Block&)>& visit) const;
  /// Gives `name` in `parent` this matrix's attributes. For a sparse one, that group must exist.
  std::unique_ptr<FoldWriter> create_fold(const Node& parent, const std::string& name,
                                          FoldValues values) const;
};

std::unique_ptr<MatrixSource> open_anndata(const Node& root, const MatrixOptions& options);

}  // namespace fission::io
