#include <utility>

#include "io/error.hpp"
#include "io/files.hpp"
#include "io/tables/converted.hpp"
#include "io/tables/encoding.hpp"
#include "io/tables/fits.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/ipac.hpp"
#include "io/tables/table.hpp"
#include "io/tables/workbook.hpp"

namespace fission::io {

Table Table::from_converted(const std::string& file, ConvertedTable converted,
                            const ReadOptions& options, std::vector<Warning>& warnings) {
  Table table(file, std::move(converted.csv),
              {.missing = options.missing,
               .exact = true,
               .names = options.names,
               .threads = options.threads},
              warnings);
  for (std::size_t j = 0; j < std::min(converted.units.size(), table.columns_.size()); ++j)
    table.columns_[j].unit = std::move(converted.units[j]);
  table.from_image_ = converted.image;
  return table;
}

Table Table::read(const std::string& path, const ReadOptions& options,
                  std::vector<Warning>& warnings) {
  const std::string name = display_name(path);
  FileText text = options.encoding.empty() ? FileText::map_if_plain(path) : FileText("");
  // A FITS file with an ASCII table can be text throughout.
  const bool mapped = !text.view().empty() && !is_fits(text.view());
  std::string bytes = mapped ? "" : read_file(path);
  if (!options.hdu.empty() && !is_fits(bytes))
    throw InvalidArgument("hdu", "is for FITS files, and " + name + " is not one");
  if (!options.sheet.empty() && !is_zip(bytes))
    throw InvalidArgument("sheet", "is for workbooks, and " + name + " is not one");
  const auto note_ignored = [&](const std::string& flag) {
    warnings.push_back(
        {"ignored-option", flag + " has no effect, since " + name + " is not text. Leave it out."});
  };
  if (options.delimiter && (is_zip(bytes) || is_fits(bytes))) note_ignored("--delimiter");
  if (options.header && is_fits(bytes)) note_ignored("--header");
  if (is_zip(bytes)) {
    SheetText sheet = workbook_text(bytes, name, options.sheet, warnings);
    return {name, std::move(sheet.csv), sheet.options(options), warnings};
  }
  if (is_fits(bytes)) {
    Table table = from_converted(name, convert_fits(std::move(bytes), name, options, warnings),
                                 options, warnings);
    table.from_fits_ = true;
    return table;
  }
  if (!mapped) text = FileText(decode_text(std::move(bytes), name, options.encoding, warnings));
  refuse_foreign_text(text.view(), name);
  if (!options.delimiter && is_ipac(text.view()))
    return from_converted(name, convert_ipac(text.view(), name), options, warnings);
  return {name, std::move(text), options, warnings};
}

}  // namespace fission::io
