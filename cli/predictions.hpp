#pragma once

#include <string>

#include "cli/input_options.hpp"
#include "cli/output.hpp"
#include "commands/outcome.hpp"
#include "fission/regress.hpp"
#include "io/predictors.hpp"

namespace fission::cli {

/// The rows of --predict. They are read first, so that a bad file costs no look.
class NewRows {
 public:
  /// `offset` is the regression's.
  NewRows(const std::string& path, const InputOptions& flags, PerRow offset);

  /// Adds the predictions to the regression's outcome. In CSV they take the place of its rows.
  void predict(commands::Analysis<Regression>& outcome, const io::Design& design,
               Format format) const;

 private:
  std::vector<Warning> notes_;
  io::ReadOptions reading_;
  io::Table table_;
  PerRow fitted_offset_;
  PerRow offset_;
};

}  // namespace fission::cli
