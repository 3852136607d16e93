// The input is split.json, as-split.csv, sealed/inference.csv, selection.csv and looks.jsonl, with
// a form feed after each. The checksums are made right, or they would stop nearly every input.

#include "io/folders/split_folder.hpp"

#include <array>

#include "fission/estimate.hpp"
#include "fuzz/scratch.hpp"
#include "io/folders/folder_record.hpp"
#include "io/looks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fission;
  std::string_view rest = fuzz::text_of(data, size);
  std::array<std::string, 5> files;
  for (std::string& file : files) file = fuzz::take_part(rest);
  const fuzz::Scratch scratch;
  for (const auto& [name, k] :
       {std::pair(io::reference_file, 1), std::pair(io::inference_file, 2)}) {
    scratch.write(name, files.at(k));
    const std::string key = std::string("\"") + name + "\": \"";
    const std::string sum = io::checksum(files.at(k));
    if (const std::size_t at = files[0].find(key); at != std::string::npos)
      files[0].replace(at + key.size(), sum.size(), sum);
  }
  scratch.write(io::description_file, files[0]);
  scratch.write(io::selection_file, files[3].empty() ? files[1] : files[3]);
  scratch.write(io::looks_file, files[4]);
  scratch.write(io::seed_file, io::format_seal(1, files[0]));
  fuzz::unless_refused([&] {
    std::vector<Warning> warnings;
    const io::SplitFolder folder(scratch.folder(), {}, warnings);
    const commands::OpenSplit split = folder.open();
    const commands::SealedPart sealed = folder.unseal();
    io::record_look(scratch.folder(), {"estimate", "all", "0"});
    if (split.serves_regression()) split.pieces(sealed);
    if (const Rule* rule = split.by_law()) estimate({*rule, sealed.inference, split.selection});
  });
  return 0;
}
