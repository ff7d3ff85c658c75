#pragma once

#include <functional>

#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

using LinearMap = std::function<Vector(const Vector&)>;

struct Iteration {
  int steps = 0;
  double residual = 0;
};

/// The norm whose square is the sum over all ranks of weight * x^2.
double weighted_norm(const Vector& x, const Vector& weights);

/// Restarted GMRES from x = 0 with a right preconditioner, until the weighted norm of the residual
/// is within `target`, stalls, or `most_steps` are done. Ghosts must have the weight zero.
Iteration gmres(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& right_side,
                const Vector& weights, double target, int most_steps, Vector& x);

}  // namespace slabflow::algebra
