#pragma once

#include "slabflow/flow/velocity.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/equation.h"
#include "slabflow/transport/openings.h"
#include "slabflow/transport/terms.h"

namespace slabflow::transport {

/// d(c u)/dt - div(D grad u) + v.grad u + (alpha + q) u = g, tested with phi + delta_K v.grad phi.
/// Here v and the injection q include the fluid's capacity, alpha the decay, and g what q brings.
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

  /// Of that velocity, for each time or for all; row d is dv/dx_d.
  std::vector<TensorValues> slopes_of(const flow::StepVelocity& carrier, const Region& region,
                                      const Times& times, const Search& search) const;
  /// D, for each time or for all. Without dispersion, the carrier's `velocities` may be empty.
  std::vector<DiffusionTensor> diffusion_tensors(const Region& region, const Times& times,
                                                 const std::vector<VectorValues>& velocities,
                                                 const Search& search = {}) const;
  /// The injection is found as the source is, however narrow a well may be, so that water with the
  /// concentration of its surroundings changes nothing.
  Samples sample_injection(const Region& region, const Times& times,
                           const Search& search = {}) const;

  const flow::Velocity& velocity;
  std::vector<Term> terms;
  Datum diffusion, diffusion_gradient, reaction;
  /// Empty with dispersion, where the diffusion may be zero.
  Datum inverse_diffusion;
  bool has_dispersion = false;
  /// The longitudinal, the transverse and the vertical one.
  std::array<Datum, 3> dispersivities, dispersivity_gradients;
  /// The fluid's capacity times the positive part of the flow's source.
  Datum injection;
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

 private:
  void add_dispersion(const problem::Problem& problem);

  /// Of a prescribed velocity's components.
  std::array<Datum, 3> velocity_gradients_;
};

}  // namespace slabflow::transport
