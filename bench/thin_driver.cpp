// Times the thinning of a CSC matrix in memory, on one thread, for thin.py.
// Usage: thin_driver FOLDER ROWS RULE. The folder holds the arrays as native integers.

#include <algorithm>
#include <chrono>
#include <iostream>
#include <string>
#include <vector>

#include "arrays.hpp"
#include "fission/thinning.hpp"

int main(int count, char** arguments) try {
  if (count != 4) return 2;
  const std::filesystem::path folder = arguments[1];
  const auto offsets = read_array<std::int64_t>(folder / "offsets");
  const auto indices = read_array<std::int32_t>(folder / "indices");
  const auto values = read_array<std::int32_t>(folder / "values");
  const fission::SparseView<std::int32_t> counts{fission::Along::columns,
                                                 std::stoul(arguments[2]),
                                                 offsets.size() - 1,
                                                 offsets,
                                                 indices,
                                                 values};
  fission::ThinOptions options{
      .rule = arguments[3], .parameter_for = fission::Along::rows, .execution = {1}};
  if (options.rule == "negbin") options.parameters.size = read_array<double>(folder / "sizes");
  std::vector<double> seconds;
  for (int run = 0; run < 5; ++run) {
    const auto start = std::chrono::steady_clock::now();
    const auto folds = fission::Thinner(counts.rows, counts.columns, options).thin(counts);
    seconds.push_back(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::ranges::sort(seconds);
  std::cout << seconds[2] << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
