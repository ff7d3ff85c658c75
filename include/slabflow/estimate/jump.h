#pragma once

#include <array>

#include "slabflow/field/datum.h"

/// What a diffusion that jumps inside a cell adds to the error there.
namespace slabflow::estimate {

/// The direction in which the diffusion jumps.
class Jump {
 public:
  Jump(const Region& region, const Values& diffusion);

  /// (a . n) (b . n)
  Values across(const VectorValues& a, const VectorValues& b) const;
  /// The squared sine of the angle to the nearest face, in the reference cell; never quite zero.
  double obliqueness(int lane) const;

 private:
  /// n n^T
  std::array<VectorValues, 3> normal_;
  VectorValues squared_slopes_;
};

/// The diffusion at one time: as the solves saw it, and the projections of it and of its inverse.
struct Material {
  const Values& sampled;
  const Values& projected;
  const Values& inverse;
};

/// The integral of eps grad(u - u_h) . grad(z - z_h) across the jump; doc/method.md derives it.
VectorizedDouble missed_error(const Region& region, const Jump& jump, const Material& diffusion,
                              const VectorValues& grad_u, const VectorValues& grad_z);

/// For each lane, whether polynomials hold nearly all of a projected datum's variation. They miss
/// a seventh of a jump's variance at least.
std::array<bool, VectorizedDouble::count> is_nearly_smooth(const Region& region,
                                                           const Samples& samples,
                                                           int components = 1);

}  // namespace slabflow::estimate
