#pragma once

#include "slabflow/flow/drag.h"
#include "slabflow/flow/flow.h"

namespace slabflow::flow {

/// rho (dv/dt + v.grad v) - nu lap v + drag v + grad p = f, div v = 0, with Taylor-Hood elements.
/// Only Navier-Stokes flow has v.grad v. The continuity equation is tested with a minus sign, which
/// makes the spatial matrix of the others symmetric.
class Stokes : public Flow {
 public:
  explicit Stokes(const problem::Problem& problem);

  std::unique_ptr<const Integrands> integrands(const slab::Step& step,
                                               bool stabilised) const override;
  algebra::BlockInverse block_inverse(const slab::StepEquation& of, const SystemDoFs& dofs,
                                      Direction direction) const override;
  double pseudo_time_shift(const slab::Step& step) const override;

  bool has_inertia() const { return !is_linear; }

  double viscosity = 1;
  double density = 1;
  /// The density as a datum; it has no components where that is 0 or 1.
  Datum capacity;
  Drag drag;
  /// For each patch, whether it is an `outflow`, which has a term against backflow.
  std::vector<bool> is_outlet;
};

}  // namespace slabflow::flow
