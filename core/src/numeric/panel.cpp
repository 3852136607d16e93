#include "numeric/panel.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <new>

#include "base/huge_pages.hpp"

namespace fission::detail {
namespace {

constexpr std::size_t cache_line = 8;  // Doubles in a cache line.

}  // namespace

// Large blocks from calloc are already zero, and take no memory until they are written.
Panel::Panel(std::size_t rows, std::size_t columns)
    : rows_(rows),
      stride_((((rows + cache_line - 1) / cache_line) | 1U) * cache_line),
      starts_(columns) {
  std::size_t space = (stride_ * columns + cache_line) * sizeof(double);
  memory_.reset(std::calloc(space, 1));
  void* first = memory_.get();
  if (first == nullptr) throw std::bad_alloc();
  prefer_huge_pages(first, space);
  std::align(cache_line * sizeof(double), sizeof(double), first, space);
  for (std::size_t j = 0; j < columns; ++j) starts_[j] = static_cast<double*>(first) + j * stride_;
}

Panel::Panel(const Panel& other) : Panel(other.rows(), other.columns()) {
  for (std::size_t j = 0; j < columns(); ++j) std::copy_n(other[j], rows_, starts_[j]);
}

void Panel::set_zero() {
  for (double* column : starts_) std::fill_n(column, stride_, 0.0);
}

void Panel::mirror_lower(std::size_t size) {
  constexpr std::size_t block = 128;
  for (std::size_t first = 0; first < size; first += block) {
    for (std::size_t i = first; i < size; ++i) {
      for (std::size_t j = first; j < std::min(i, first + block); ++j)
        starts_[i][j] = starts_[j][i];
    }
  }
}

void add_band_cross(const Kernels& kernels, Columns a, Columns b, std::size_t first,
                    std::size_t begin, std::size_t end, Panel& gram) {
  constexpr std::size_t step = 12;
  const std::size_t last = std::min(a.size(), first + lower_cross_band);
  kernels.cross(a.subspan(first, last - first), b.first(first), begin, end, gram[0] + first,
                gram.stride());
  for (std::size_t j = first; j < last; j += step) {
    kernels.cross(a.subspan(j, last - j), b.subspan(j, std::min(step, last - j)), begin, end,
                  gram[j] + j, gram.stride());
  }
}

void add_lower_cross(const Kernels& kernels, Columns a, Columns b, std::size_t begin,
                     std::size_t end, Panel& gram) {
  for (std::size_t first = 0; first < a.size(); first += lower_cross_band) {
    add_band_cross(kernels, a, b, first, begin, end, gram);
  }
}

Panel scaled_gram(const Matrix& a, std::span<const double> scales) {
  constexpr std::size_t block_rows = 512;
  const std::size_t k = a.columns();
  Panel gram(k, k);
  Panel block(std::min(block_rows, a.rows()), k);
  for (std::size_t begin = 0; begin < a.rows(); begin += block_rows) {
    const std::size_t length = std::min(block_rows, a.rows() - begin);
    for (std::size_t j = 0; j < k; ++j) {
      const double* from = a.column(j).data() + begin;
      if (scales.empty()) {
        std::copy_n(from, length, block[j]);
      } else {
        std::transform(from, from + length, scales.data() + begin, block[j], std::multiplies());
      }
    }
    add_lower_cross(best_kernels(), block.all(), block.all(), 0, length, gram);
  }
  gram.mirror_lower(k);
  return gram;
}

}  // namespace fission::detail
