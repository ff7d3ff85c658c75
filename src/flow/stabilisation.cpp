#include "slabflow/flow/stabilisation.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/evaluator.h"
#include "slabflow/flow/kinematics.h"
#include "slabflow/mesh/widths.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

/// Grad-div's viscosity is this times the fluid's, times the cell's Reynolds number.
constexpr double grad_div_factor = 0.5;

}  // namespace

Stabilisation::Stabilisation(const Stokes& stokes, const slab::Step& step)
    : stokes_(stokes),
      middle_(step.times(gauss(1))),
      step_rate_(stokes.is_steady ? 0 : 2 * (stokes.order.time + 1) / step.length()) {
  const BlockField& solution = step.solution();
  SLABFLOW_ASSERT(stokes.has_inertia() && static_cast<int>(solution.size()) > stokes.dim);
  for (int d = 0; d < stokes.dim; ++d) mean_.push_back(mean_in_time(solution[d]));
}

VectorValues Stabilisation::velocity(const Region& region) const {
  VectorValues v;
  for (int d = 0; d < stokes_.dim; ++d) v[d] = Evaluator(mean_[d], region).value(0);
  return v;
}

/// As for the transport, SUPG's time scale is the inverse of the fastest rate, and it fades to zero
/// where the cell's Reynolds number is below one.
Stabilisation::Terms Stabilisation::in(const Region& region) const {
  SLABFLOW_ASSERT(!region.batch.is_face());
  const VectorValues v = velocity(region);
  const Operator along = region.geometry.along(v);
  const VectorValues crossing{along.coefficients[1], along.coefficients[2], along.coefficients[3]};
  const VectorizedDouble volume = region.integrals(1);
  const VectorizedDouble squared_speed = region.integrals(dot(v, v)) / volume;
  const VectorizedDouble squared_crossing = region.integrals(dot(crossing, crossing)) / volume;
  const VectorizedDouble width = least_widths(region);
  VectorizedDouble braking = 0;
  if (!stokes_.drag.is_zero()) {
    const Samples drag = stokes_.drag.sample(region, middle_);
    for (int c = 0; c < stokes_.drag.components(); ++c)
      braking += region.integrals(drag(c, 0)) / (stokes_.density * volume);
  }
  const double p = stokes_.order.space;
  const double nu = stokes_.viscosity / stokes_.density;
  Terms terms;
  VectorizedDouble time_scale = 0;
  VectorizedDouble grad_div = 0;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const double convection = 2 * p * std::sqrt(squared_crossing[lane]);
    const double reynolds = std::sqrt(squared_speed[lane]) * width[lane] / (2 * p * nu);
    grad_div[lane] = grad_div_factor * stokes_.viscosity * reynolds;
    if (!(reynolds > 1)) continue;
    const double diffusion = 12 * nu * (p + 1) * p * p / (width[lane] * width[lane]);
    time_scale[lane] =
        (1 - 1 / reynolds) / std::hypot(convection, diffusion, step_rate_ + braking[lane]);
    terms.has_supg = true;
  }
  terms.grad_div = grad_div;
  for (int d = 0; d < stokes_.dim && terms.has_supg; ++d) terms.upwind[d] = time_scale * v[d];
  return terms;
}

}  // namespace slabflow::flow
