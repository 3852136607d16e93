#pragma once

#include <functional>
#include <variant>

#include "commands/outcome.hpp"
#include "fission/count_matrices.hpp"
#include "fission/dispersion.hpp"
#include "fission/thinning.hpp"

namespace fission::commands {

using CountBlock = std::variant<MatrixView, SparseView<double>>;
using VisitBlock = std::function<void(const CountBlock&, Origin)>;

/// Rounds a matrix's blocks at random, the same way in every pass.
struct Rounding {
  std::uint64_t seed = 0;
  std::size_t changed = 0;  ///< In the latest pass.

  Matrix operator()(MatrixView block, Origin origin);
  SparseMatrix<double> operator()(const SparseView<double>& block, Origin origin);
};

/// A matrix that may be too large to hold, so the front end reads it and stores its folds.
struct ThinRequest {
  std::size_t rows = 0;
  std::size_t columns = 0;
  ThinOptions options{};
  std::optional<Along> genes{};        ///< Absent if nobody has said.
  std::optional<Along> whole_lines{};  ///< Of each block. Absent if one block holds the matrix.
  /// Visits every block. `task` names the pass. Empty if the matrix cannot be read yet.
  std::function<void(const std::string& task, const VisitBlock& visit)> read{};
  /// Thins every block and stores its folds. It also shows each block to `visit`, if that is set.
  std::function<void(const Thinner& thinner, const VisitBlock& visit)> make_folds{};
  Source source{};
  std::string layer{};                           ///< Its name, if several are thinned together.
  DispersionOptions labels{};                    ///< As the user gave them.
  std::vector<std::string> own_feature_types{};  ///< As the data state them, if they do.
  /// If set, `thin` gives it its seed, and `read` and `make_folds` pass every block through it.
  Rounding* rounding = nullptr;
};

struct ThinnedLayer {
  std::uint64_t seed = 0;       ///< Of its own draws.
  std::vector<double> sizes{};  ///< Of each gene, if they were estimated.
  SeedMarks seed_marks{};       ///< For its folds to carry.
};

/// `summary` holds only the lines on the rule and the spread.
struct ThinOutcome : Outcome {
  std::uint64_t seed = 0;
  std::vector<double> shares{};
  bool keeps_zeros = false;
  std::vector<ThinnedLayer> layers{};
  std::string promise{};  ///< The lines that end a summary.
};

/// A request for each layer, all with the same seed, rule and shares.
ThinOutcome thin(std::span<const ThinRequest> requests);

/// What to add to the message that a value is no count. It may be empty.
std::string rounding_advice(const DataError& error);

}  // namespace fission::commands
