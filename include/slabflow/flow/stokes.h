#pragma once

#include "slabflow/flow/flow.h"

namespace slabflow::flow {

/// rho dv/dt - nu lap v + grad p = f, div v = 0, with Taylor-Hood elements. The continuity equation
/// is tested with a minus sign, which makes the spatial matrix symmetric.
class Stokes : public Flow {
 public:
  explicit Stokes(const problem::Problem& problem);

  std::unique_ptr<const Integrands> integrands(const slab::Step& step,
                                               bool stabilised) const override;
  const Rule1D& datum_times(int time_degree) const override;
  algebra::BlockInverse block_inverse(const slab::StepEquation& of,
                                      const SystemDoFs& dofs) const override;

  double viscosity = 1;
  double density = 1;
  /// The density as a datum; it has no components where that is 0 or 1.
  Datum capacity;
};

}  // namespace slabflow::flow
