#pragma once

#include <cstddef>

namespace fission::io {

// Past these, a file is more likely damaged or of another kind than meant. docs/tables.md states
// them.

inline constexpr std::size_t max_line_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t max_columns = 1'000'000;
/// Of a file that is read whole, once unpacked.
inline constexpr std::size_t max_file_bytes = std::size_t{16} << 30U;
/// Of one part of a workbook, whose XML takes several times its size to hold.
inline constexpr std::size_t max_sheet_bytes = std::size_t{2} << 30U;

}  // namespace fission::io
