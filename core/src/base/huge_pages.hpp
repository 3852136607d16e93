#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace fission::detail {

/// Filling fresh memory otherwise spends most of its time on page faults. It is only a hint.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(__linux__)
  constexpr std::size_t page = std::size_t{1} << 21U;
  const std::size_t skipped = page - reinterpret_cast<std::uintptr_t>(memory) % page;
  if (bytes > 2 * page)
    madvise(static_cast<char*>(memory) + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

}  // namespace fission::detail
