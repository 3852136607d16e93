#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <numbers>

#include "numeric/kernels.hpp"
#include "numeric/portable_math.hpp"

// Everything here is inlined into the entry points of kernels.cpp, which set the instruction set.
#define FISSION_INLINE __attribute__((always_inline)) inline
#if defined(__SANITIZE_ADDRESS__)
#define FISSION_UNROLL  // Instrumenting the unrolled loops takes minutes.
#else
#define FISSION_UNROLL _Pragma("GCC unroll 16")
#endif

namespace fission::detail {

/// Single passes over a few columns. `Vector` is a vector of `Scalar`s.
template <class Scalar, class Vector>
struct PassLoops {
  static constexpr std::size_t lanes = sizeof(Vector) / sizeof(Scalar);

  static FISSION_INLINE void load(Vector& to, const Scalar* from) {
    std::memcpy(&to, from, sizeof(Vector));
  }
  static FISSION_INLINE void store(Scalar* to, const Vector& from) {
    std::memcpy(to, &from, sizeof(Vector));
  }
  static FISSION_INLINE Scalar total(const Vector& v) {
    if constexpr (lanes == 16) {
      Scalar sum = 0;
      for (std::size_t k = 0; k < lanes / 2; ++k) sum += v[k] + v[k + lanes / 2];
      return sum;
    } else if constexpr (lanes == 8) {
      const auto half =
          __builtin_shufflevector(v, v, 0, 1, 2, 3) + __builtin_shufflevector(v, v, 4, 5, 6, 7);
      return (half[0] + half[2]) + (half[1] + half[3]);
    } else if constexpr (lanes == 4) {
      return (v[0] + v[2]) + (v[1] + v[3]);
    } else {
      return v[0] + v[1];
    }
  }

  static FISSION_INLINE Scalar dot(const Scalar* a, const Scalar* b, std::size_t length) {
    Vector sums[4] = {};
    Vector left{};
    Vector right{};
    std::size_t i = 0;
    for (; i + 4 * lanes <= length; i += 4 * lanes) {
      FISSION_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        load(left, a + i + k * lanes);
        load(right, b + i + k * lanes);
        sums[k] += left * right;
      }
    }
    for (; i + lanes <= length; i += lanes) {
      load(left, a + i);
      load(right, b + i);
      sums[0] += left * right;
    }
    Scalar sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; i < length; ++i) sum += a[i] * b[i];
    return sum;
  }

  static FISSION_INLINE void add_scaled(Scalar scale, const Scalar* x, Scalar* y,
                                        std::size_t length) {
    Vector from{};
    Vector to{};
    std::size_t i = 0;
    for (; i + lanes <= length; i += lanes) {
      load(from, x + i);
      load(to, y + i);
      store(y + i, to + scale * from);
    }
    for (; i < length; ++i) y[i] += scale * x[i];
  }

  static FISSION_INLINE void add_product(Scalar scale, const Scalar* a, const Scalar* b, Scalar* y,
                                         std::size_t length) {
    Vector left{};
    Vector right{};
    Vector sum{};
    std::size_t i = 0;
    for (; i + lanes <= length; i += lanes) {
      load(left, a + i);
      load(right, b + i);
      load(sum, y + i);
      store(y + i, sum + scale * left * right);
    }
    for (; i < length; ++i) y[i] += scale * a[i] * b[i];
  }
};

/// `Vector` is a vector of doubles. A tile of `Tall` by `Wide` sums stays in registers.
template <class Vector, std::size_t Tall, std::size_t Wide>
struct VectorLoops : PassLoops<double, Vector> {
  using Passes = PassLoops<double, Vector>;
  using Passes::lanes;
  using Passes::load;
  using Passes::store;
  using Passes::total;

  static FISSION_INLINE void exp(Vector& x) {
    using Integers = decltype(x < 0);
    // Adding this rounds to a whole number, which then sits in the lowest bits.
    constexpr double rounder = 0x1.8p52;
    const Vector shifted = x * std::numbers::log2e + rounder;
    const Vector twos = shifted - rounder;
    const Vector rest = (x - twos * ln2_high) - twos * ln2_low;
    constexpr auto terms = [] {
      std::array<double, 14> inverse_factorials = {1};
      for (std::size_t k = 1; k < 14; ++k)
        inverse_factorials[k] = inverse_factorials[k - 1] / static_cast<double>(k);
      return inverse_factorials;
    }();
    Vector series{};
    FISSION_UNROLL for (std::size_t k = 1; k <= terms.size(); ++k) series =
        series * rest + terms[terms.size() - k];
    x = __builtin_bit_cast(Vector, __builtin_bit_cast(Integers, series) +
                                       (__builtin_bit_cast(Integers, shifted) << 52));
  }

  /// As 2 atanh(x / (2 + x)).
  static FISSION_INLINE void log1p(Vector& x) {
    const Vector s = x / (2 + x);
    Vector series{};
    FISSION_UNROLL for (int odd = 31; odd >= 1; odd -= 2) series = series * (s * s) + 2.0 / odd;
    x = s * series;
  }

  template <auto Function>
  static FISSION_INLINE void apply(double* values, std::size_t length) {
    Vector part{};
    for (; length >= lanes; values += lanes, length -= lanes) {
      load(part, values);
      Function(part);
      store(values, part);
    }
    std::array<double, lanes> tail{};
    std::copy_n(values, length, tail.begin());
    load(part, tail.data());
    Function(part);
    store(tail.data(), part);
    std::copy_n(tail.begin(), length, values);
  }

  template <std::size_t A, std::size_t B>
  static FISSION_INLINE void cross_tile(const double* const* a, const double* const* b,
                                        std::size_t begin, std::size_t end, double* out,
                                        std::size_t stride) {
    Vector sums[A][B] = {};
    std::size_t row = begin;
    for (; row + lanes <= end; row += lanes) {
      Vector left[A];
      FISSION_UNROLL for (std::size_t i = 0; i < A; ++i) load(left[i], a[i] + row);
      FISSION_UNROLL for (std::size_t j = 0; j < B; ++j) {
        Vector right{};
        load(right, b[j] + row);
        FISSION_UNROLL for (std::size_t i = 0; i < A; ++i) sums[i][j] += left[i] * right;
      }
    }
    FISSION_UNROLL for (std::size_t j = 0; j < B; ++j) {
      FISSION_UNROLL for (std::size_t i = 0; i < A; ++i) out[i + j * stride] += total(sums[i][j]);
    }
    for (; row < end; ++row) {
      for (std::size_t j = 0; j < B; ++j) {
        for (std::size_t i = 0; i < A; ++i) out[i + j * stride] += a[i][row] * b[j][row];
      }
    }
  }

  /// All of a against the next B columns of b, or against all that are left if fewer.
  template <std::size_t B>
  static FISSION_INLINE void cross_strip(Columns a, Columns b, std::size_t begin, std::size_t end,
                                         double* out, std::size_t stride) {
    if constexpr (B > 1) {
      if (b.size() < B) return cross_strip<B - 1>(a, b, begin, end, out, stride);
    }
    std::size_t i = 0;
    for (; i + Tall <= a.size(); i += Tall) {
      cross_tile<Tall, B>(&a[i], b.data(), begin, end, out + i, stride);
    }
    for (; i < a.size(); ++i) cross_tile<1, B>(&a[i], b.data(), begin, end, out + i, stride);
  }

  static FISSION_INLINE void cross(Columns a, Columns b, std::size_t begin, std::size_t end,
                                   double* out, std::size_t stride) {
    // A strip of b stays in the first-level cache, and a group of a in the second.
    constexpr std::size_t row_group = 512;
    constexpr std::size_t column_group = 96;
    for (std::size_t row = begin; row < end; row += row_group) {
      for (std::size_t i = 0; i < a.size(); i += column_group) {
        const Columns group = a.subspan(i, std::min(column_group, a.size() - i));
        for (std::size_t j = 0; j < b.size(); j += Wide) {
          cross_strip<Wide>(group, b.subspan(j), row, std::min(end, row + row_group),
                            out + i + j * stride, stride);
        }
      }
    }
  }

  template <std::size_t A, std::size_t B>
  static FISSION_INLINE void combine_tile(Columns a, const double* weights, std::size_t stride,
                                          double* const* out, std::size_t row) {
    Vector sums[A][B];
    FISSION_UNROLL for (std::size_t j = 0; j < B; ++j) {
      FISSION_UNROLL for (std::size_t k = 0; k < A; ++k) load(sums[k][j], out[j] + row + k * lanes);
    }
    for (std::size_t i = 0; i < a.size(); ++i) {
      Vector values[A];
      FISSION_UNROLL for (std::size_t k = 0; k < A; ++k) load(values[k], a[i] + row + k * lanes);
      FISSION_UNROLL for (std::size_t j = 0; j < B; ++j) {
        const double weight = weights[i + j * stride];
        FISSION_UNROLL for (std::size_t k = 0; k < A; ++k) sums[k][j] += weight * values[k];
      }
    }
    FISSION_UNROLL for (std::size_t j = 0; j < B; ++j) {
      FISSION_UNROLL for (std::size_t k = 0; k < A; ++k)
          store(out[j] + row + k * lanes, sums[k][j]);
    }
  }

  template <std::size_t B>
  static FISSION_INLINE void combine_strip(Columns a, const double* weights, std::size_t stride,
                                           std::span<double* const> out, std::size_t begin,
                                           std::size_t end) {
    if constexpr (B > 1) {
      if (out.size() < B) return combine_strip<B - 1>(a, weights, stride, out, begin, end);
    }
    std::size_t row = begin;
    for (; row + Tall * lanes <= end; row += Tall * lanes) {
      combine_tile<Tall, B>(a, weights, stride, out.data(), row);
    }
    for (; row + lanes <= end; row += lanes)
      combine_tile<1, B>(a, weights, stride, out.data(), row);
    for (; row < end; ++row) {
      for (std::size_t i = 0; i < a.size(); ++i) {
        for (std::size_t j = 0; j < B; ++j) out[j][row] += a[i][row] * weights[i + j * stride];
      }
    }
  }

  static FISSION_INLINE void combine(Columns a, const double* weights, std::size_t stride,
                                     std::span<double* const> out, std::size_t begin,
                                     std::size_t end) {
    // Few enough columns at once for the hardware to prefetch them all.
    constexpr std::size_t column_group = 16;
    for (std::size_t i = 0; i < a.size(); i += column_group) {
      const Columns group = a.subspan(i, std::min(column_group, a.size() - i));
      for (std::size_t j = 0; j < out.size(); j += Wide) {
        combine_strip<Wide>(group, weights + i + j * stride, stride, out.subspan(j), begin, end);
      }
    }
  }
};

}  // namespace fission::detail
