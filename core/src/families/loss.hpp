#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "families/likelihood.hpp"
#include "fission/pieces.hpp"
#include "numeric/kernels.hpp"

namespace fission::detail {

/// Half the second derivative of a deviance at one point, as a matrix that is never formed.
class Curvature {
 public:
  Curvature() = default;
  Curvature(const Curvature&) = delete;
  Curvature& operator=(const Curvature&) = delete;
  virtual ~Curvature() = default;

  virtual void multiply(std::span<const double> vector, std::span<double> product) const = 0;
  /// The sum of the rows' diagonal entries. It sets the scale of rounding errors.
  virtual double trace() const = 0;
};

/// When a lasso's path has stopped improving. These are glmnet's rules for each family.
enum class Stall {
  gain,           ///< A step explains under 1e-5 of the deviance,
  relative_gain,  ///< or of what is explained already;
  five_steps,     ///< or five steps explain under 1e-4 of that.
};

/// A deviance as a function of one whole vector: each row's linear predictor, without the offset,
/// and then the intercepts. It need not be a sum over rows, as a partial likelihood is not.
class Loss {
 public:
  Loss() = default;
  Loss(const Loss&) = delete;
  Loss& operator=(const Loss&) = delete;
  virtual ~Loss() = default;

  /// How many free parameters follow the rows. There may be none.
  virtual std::size_t intercepts() const = 0;
  /// Reasonable intercepts to start from.
  virtual std::vector<double> start() const = 0;
  /// Returns the deviance, and sets `score` to minus half its slope.
  virtual double evaluate(std::span<const double> at, std::span<double> score) const = 0;
  /// Unless `exact`, a positive stand-in replaces curvature that can be negative.
  virtual std::unique_ptr<Curvature> curvature(std::span<const double> at, bool exact) const = 0;
  /// The loss of a training set: of the same vector, in which these rows have no part.
  virtual std::unique_ptr<Loss> without(std::span<const std::size_t> rows) const = 0;
  /// The loss once the rows' scores are pushed along `tilt`, as the residual rule and carving do.
  virtual std::unique_ptr<Loss> tilted(std::span<const double> tilt) const = 0;
  virtual Stall stall() const { return Stall::gain; }

  // Shortcuts for the solver.

  /// If this is a sum over rows, to each of whose linear predictors one intercept is added: the
  /// same loss with the rows in this order. Otherwise null.
  virtual std::unique_ptr<Likelihood> by_rows(std::span<const std::size_t> /*order*/) const {
    return {};
  }
  /// If it is also the weighted sum of squared distances from some values, those. Otherwise empty.
  virtual std::vector<double> squares_target() const { return {}; }
};

/// The family's loss of these values. `weights` are as for `make_likelihood`. It refers to its
/// arguments, as do the losses made from it.
std::unique_ptr<Loss> make_loss(const Law& law, std::span<const double> values,
                                std::span<const double> weights, const Kernels& kernels);

/// A row's score rises with its value, so a loss that is a sum over rows is tilted by moving them.
void add_tilt(std::span<double> values, std::span<const double> tilt, double amount);

}  // namespace fission::detail
