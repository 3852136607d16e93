#include "fission/held_out.hpp"

#include <algorithm>
#include <cmath>

#include "base/sparse_lines.hpp"
#include "numeric/bisection.hpp"
#include "numeric/log_mass.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

using detail::message;

class HeldOutLaw {
 public:
  HeldOutLaw(std::size_t rows, std::size_t columns, MatrixView fitted,
             const HeldOutOptions& options)
      : fitted_(fitted), options_(options) {
    detail::check_option("training_share", options.training_share, detail::open_unit);
    detail::check_option("held_out_share", options.held_out_share, detail::open_unit);
    if (options.training_share + options.held_out_share > 1 + 1e-9)
      throw InvalidArgument("held_out_share", "and training_share must add up to at most 1");
    if (fitted.rows() != rows || fitted.columns() != columns || rows * columns == 0) {
      throw DataError({"fitted"}, message("it is ", fitted.rows(), " by ", fitted.columns(),
                                          ", but must match the counts' ", rows, " by ", columns,
                                          " and not be empty"));
    }
    detail::check_option("floor", options.floor, detail::non_negative);
    check_depths(rows, columns);
    if (options.size.empty()) return;
    detail::check_parameter("size", options.size, {[](double v) { return v > 0; }, "positive"});
    if (!options.size.shared() && !options.size_for)
      throw InvalidArgument("size_for",
                            "must say whether each row or each column has its own size");
    detail::check_length("size", options.size, options.size_for == Along::rows ? rows : columns);
  }

  /// Takes every count as 0 first, so that only the stored ones need a visit.
  template <class Counts>
  double loss(const Counts& counts) const {
    double total = 0;
    for (std::size_t j = 0; j < fitted_.columns(); ++j) {
      for (std::size_t i = 0; i < fitted_.rows(); ++i) {
        if (!detail::non_negative.contains(fitted_(i, j))) {
          throw DataError({"fitted", i, j}, message("the mean is ", fitted_(i, j), ", but must be ",
                                                    detail::non_negative.description));
        }
        total -= log_mass(i, j, 0);
      }
    }
    detail::for_each_entry(counts, {}, [&](std::size_t i, std::size_t j, double count) {
      detail::check_entry_is_count(count, i, j);
      total += log_mass(i, j, 0) - log_mass(i, j, count);
    });
    return total / static_cast<double>(fitted_.rows() * fitted_.columns());
  }

 private:
  void check_depths(std::size_t rows, std::size_t columns) const {
    if (options_.depths.empty()) return;
    if (!options_.depths_for)
      throw InvalidArgument("depths_for", "must say whether the cells are the rows or the columns");
    const bool by_row = options_.depths_for == Along::rows;
    if (options_.depths.size() != (by_row ? rows : columns)) {
      throw DataError({"depths"}, message("it has ", options_.depths.size(),
                                          " values, but there are ", by_row ? rows : columns,
                                          " cells in the ", by_row ? "rows" : "columns"));
    }
    detail::check_values("depths", options_.depths, detail::non_negative);
  }

  double log_mass(std::size_t i, std::size_t j, double count) const {
    const double depth =
        options_.depths.empty() ? 1 : options_.depths[options_.depths_for == Along::rows ? i : j];
    const double mean = std::max(depth * fitted_(i, j), options_.floor) * options_.held_out_share /
                        options_.training_share;
    const double size =
        options_.size.empty()
            ? detail::infinity
            : options_.held_out_share * options_.size[options_.size_for == Along::rows ? i : j];
    if (mean == 0) return count == 0 ? 0 : -detail::infinity;
    if (std::isinf(size)) return count == 0 ? -mean : detail::log_poisson_mass(count, mean);
    if (count == 0) return -size * std::log1p(mean / size);
    return detail::log_binomial_mass(size, count, size / (size + mean), mean / (size + mean)) -
           std::log1p(count / size);
  }

  MatrixView fitted_;
  const HeldOutOptions& options_;
};

}  // namespace

double held_out_loss(MatrixView held_out, MatrixView fitted, const HeldOutOptions& options) {
  return HeldOutLaw(held_out.rows(), held_out.columns(), fitted, options).loss(held_out);
}

double held_out_loss(const SparseView<double>& held_out, MatrixView fitted,
                     const HeldOutOptions& options) {
  return HeldOutLaw(held_out.rows, held_out.columns, fitted, options).loss(held_out);
}

}  // namespace fission
