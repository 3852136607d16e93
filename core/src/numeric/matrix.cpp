#include "fission/matrix.hpp"

namespace fission {

Matrix::Matrix(MatrixView view) : Matrix(view.rows(), view.columns()) {
  for (std::size_t j = 0; j < columns_; ++j) {
    for (std::size_t i = 0; i < rows_; ++i) (*this)(i, j) = view(i, j);
  }
}

}  // namespace fission
