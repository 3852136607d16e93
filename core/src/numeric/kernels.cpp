#include "numeric/kernels.hpp"

#include "numeric/kernel_templates.hpp"

namespace fission::detail {
namespace {

using Doubles2 = double __attribute__((vector_size(16)));
using Doubles4 = double __attribute__((vector_size(32)));
using Doubles8 = double __attribute__((vector_size(64)));
using Floats4 = float __attribute__((vector_size(16)));
using Floats8 = float __attribute__((vector_size(32)));
using Floats16 = float __attribute__((vector_size(64)));

// Target attributes, not compiler flags, so that any build system can compile this one file.
struct Baseline : VectorLoops<Doubles2, 3, 3> {
  using Single = PassLoops<float, Floats4>;
  template <auto Loop, class... Arguments>
  static auto call(Arguments... arguments) {
    return Loop(arguments...);
  }
};

#if defined(__x86_64__)
struct Avx2 : VectorLoops<Doubles4, 3, 4> {
  using Single = PassLoops<float, Floats8>;
  template <auto Loop, class... Arguments>
  __attribute__((target("avx2,fma"))) static auto call(Arguments... arguments) {
    return Loop(arguments...);
  }
};

struct Avx512 : VectorLoops<Doubles8, 4, 6> {
  using Single = PassLoops<float, Floats16>;
  template <auto Loop, class... Arguments>
  __attribute__((target("avx512f,fma"))) static auto call(Arguments... arguments) {
    return Loop(arguments...);
  }
};
#endif

template <class Set>
constexpr Kernels table(VectorWidth width) {
  return {.width = width,
          .dot = Set::template call<&Set::dot>,
          .add_scaled = Set::template call<&Set::add_scaled>,
          .cross = Set::template call<&Set::cross>,
          .combine = Set::template call<&Set::combine>,
          .exp = Set::template call<&Set::template apply<&Set::exp>>,
          .log1p = Set::template call<&Set::template apply<&Set::log1p>>,
          .dot_single = Set::template call<&Set::Single::dot>,
          .add_product_single = Set::template call<&Set::Single::add_product>};
}

}  // namespace

const Kernels& kernels_for([[maybe_unused]] VectorWidth limit) {
#if defined(__x86_64__)
  static constexpr Kernels avx512 = table<Avx512>(VectorWidth::avx512);
  static constexpr Kernels avx2 = table<Avx2>(VectorWidth::avx2);
  if (__builtin_cpu_supports("fma")) {
    if (limit >= VectorWidth::avx512 && __builtin_cpu_supports("avx512f")) return avx512;
    if (limit >= VectorWidth::avx2 && __builtin_cpu_supports("avx2")) return avx2;
  }
#endif
  static constexpr Kernels baseline = table<Baseline>(VectorWidth::baseline);
  return baseline;
}

}  // namespace fission::detail
