#pragma once

#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// The two vectors whose product a conductivity k multiplies in the goal; k times either is a flux.
/// They are the gradients of the solution and of the dual, but for Darcy's flow grad p - f and
/// grad z + w, where w is what the goal weighs the velocity with.
struct Gradients {
  /// At a time in [0, 1].
  VectorValues of_solution(const Region& region, double time) const;
  VectorValues of_dual(const Region& region, double time) const;

  const slab::DualStep& step;
  /// f and w; null and empty for zero.
  const Datum* force = nullptr;
  BlockField weight{};
};

}  // namespace slabflow::estimate
