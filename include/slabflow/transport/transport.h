#pragma once

#include "slabflow/flow/velocity.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/equation.h"
#include "slabflow/transport/openings.h"
#include "slabflow/transport/terms.h"

namespace slabflow::transport {

/// d(c u)/dt - div(eps grad u) + v.grad u + alpha u = g, tested with phi + delta_K v.grad phi. Here
/// v includes the fluid's capacity, and alpha the decay.
class Transport : public slab::Equation {
 public:
  Transport(const problem::Problem& problem, const flow::Velocity& flow);
  /// Its terms refer to it.
  Transport(const Transport&) = delete;

  void add(Term term);

  std::unique_ptr<const Integrands> integrands(const slab::Step& step,
                                               bool stabilised) const override;
  std::unique_ptr<const Integrands> enriched_integrands(const slab::Step& step) const override;
  std::uint64_t coefficient_stamp(const slab::Slab& slab) const override;

  /// v: the flow's velocity times the fluid's capacity. Collective.
  flow::StepVelocity carrier(const slab::Step& step) const {
    return velocity.on(step).times(fluid_capacity);
  }

  const flow::Velocity& velocity;
  std::vector<Term> terms;
  Datum diffusion, diffusion_gradient, inverse_diffusion, reaction;
  /// For each patch.
  std::vector<Datum> robin_coefficients;
  /// A constant Robin value is the datum itself, and meets the same samples of the coefficient as
  /// u does. An offset in both then cancels, however rough the coefficient is.
  std::vector<bool> datum_lacks_coefficient;
  std::vector<Opening> openings;
  /// Whether the goal is the outflow through it.
  std::vector<bool> is_measured;
  int dual_degree = 0;
  /// delta_0; empty for `automatic`.
  std::optional<double> supg_factor;
  Datum capacity;
  double fluid_capacity = 1;
};

}  // namespace slabflow::transport
