#include "fuzz/scratch.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const fission::fuzz::Scratch scratch;
  const std::string path = scratch.write("counts.mtx", fission::fuzz::text_of(data, size));
  fission::fuzz::unless_refused([&] { scratch.copy_matrix(path); });
  return 0;
}
