#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fission::commands {

/// The places of the labels in the order of levels: numbers by value, so that 2 comes before 10;
/// then words, whatever their case. Equal labels stay in order.
std::vector<std::size_t> level_order(std::span<const std::string> labels);

/// Each label's place among the levels: by its text, or else by its value, so that 2.0 finds 2
/// and TRUE finds 1.
std::vector<std::optional<std::size_t>> places_among(std::span<const std::string> levels,
                                                     std::span<const std::string> labels);

}  // namespace fission::commands
