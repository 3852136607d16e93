#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace fission::io {

/// A result's rows, made as they are written, since there may be millions.
struct Rows {
  struct Field {
    std::string name{};
    std::function<double(std::size_t)> number{};
    std::function<std::string_view(std::size_t)> text{};  ///< In place of `number`, if set.
  };

  std::size_t count = 0;
  std::vector<Field> fields{};
};

void write_csv_rows(const std::string& path, const Rows& rows);
/// `object` is a JSON object's text, which gains the field "rows".
void write_json_rows(const std::string& path, std::string object, const Rows& rows);

}  // namespace fission::io
