#pragma once

#include "slabflow/flow/stokes.h"

namespace slabflow::flow {

/// SUPG and grad-div for a flow with inertia, from its mean velocity over one step. Both multiply a
/// residual, so the derivative leaves out how they change with that velocity.
class Stabilisation {
 public:
  struct Terms {
    /// The momentum is tested with w + upwind . grad w.
    VectorValues upwind;
    bool has_supg = false;
    /// The factor on (div v, div w).
    Values grad_div;
  };

  /// The step has its solution.
  Stabilisation(const Stokes& stokes, const slab::Step& step);

  /// For a region of cells.
  Terms in(const Region& region) const;
  VectorValues velocity(const Region& region) const;

 private:
  const Stokes& stokes_;
  BlockField mean_;
  Times middle_;
  /// The rate of the time step; zero in a steady flow.
  double step_rate_;
};

}  // namespace slabflow::flow
