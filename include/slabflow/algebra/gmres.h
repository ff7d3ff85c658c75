#pragma once

#include <functional>

#include "slabflow/algebra/sparse.h"

namespace slabflow::algebra {

using LinearMap = std::function<Vector(const Vector&)>;

struct Iteration {
  int steps = 0;
  double residual = 0;
};

/// The sum over all ranks of weight * x * y, and its norm.
double weighted_dot(const Vector& x, const Vector& y, const Vector& weights);
double weighted_norm(const Vector& x, const Vector& weights);

/// deal.II's GMRES from x = 0 with a right preconditioner, restarted until the weighted norm of the
/// residual is within `target`, stalls, or `most_steps` are done. Ghosts must have the weight zero.
/// A preconditioner that `is_factorisation` is first tried by itself. Collective.
Iteration gmres(const LinearMap& matrix, const LinearMap& preconditioner, const Vector& right_side,
                const Vector& weights, double target, int most_steps, Vector& x,
                bool is_factorisation = false);

}  // namespace slabflow::algebra
