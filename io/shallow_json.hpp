#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <string>

namespace fission::io {

/// Leaves out whatever is nested deeper than any file of ours, since copying or printing it would
/// overflow the stack.
inline nlohmann::ordered_json parse_shallow_json(const std::string& text) {
  using Json = nlohmann::ordered_json;
  return Json::parse(
      text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) { return depth <= 16; });
}

/// Throws for a negative, fractional or huge number, which `get` would cast.
inline std::uint64_t whole_number(const nlohmann::ordered_json& value) {
  return value.get_ref<const std::uint64_t&>();
}

}  // namespace fission::io
