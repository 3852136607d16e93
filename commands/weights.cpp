#include "commands/weights.hpp"

#include "commands/words.hpp"

namespace fission::commands {

std::vector<std::size_t> zero_weight_rows(std::span<const double> weights,
                                          std::vector<Warning>& notes) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < weights.size(); ++row) {
    if (weights[row] == 0) rows.push_back(row);
  }
  if (rows.empty()) return rows;
  if (rows.size() == weights.size())
    throw InvalidArgument("weights", "is 0 in every row, which leaves no data. Give other weights");
  notes.push_back({"zero-weights", message("Dropped ", rows.size(), " of ", weights.size(),
                                           " rows, whose weight is 0.")});
  return rows;
}

}  // namespace fission::commands
