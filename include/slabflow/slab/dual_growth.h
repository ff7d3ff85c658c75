#pragma once

#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::slab {

/// Follows the energy of a dual backwards. What it gains beyond the goal's work comes from the
/// equation, and is the factor by which that amplifies errors. All calls are collective.
class DualGrowth {
 public:
  /// `work` is that of the goal and of the boundary values on the step, and `jump` is what
  /// dual_jump() gives. Returns the logarithm of the factor on the dual's size.
  double add_step(double work, const BlockField& dual, const BlockField& jump);

  static double work_of(const SystemDoFs& dofs, const BlockField& goal_derivative,
                        const Vector& boundary_residual, const BlockField& dual);

 private:
  double later_energy_ = 0;
};

}  // namespace slabflow::slab
