#include "slabflow/flow/stokes.h"

#include "slabflow/flow/flow_rates.h"
#include "slabflow/flow/force_split.h"
#include "slabflow/flow/preconditioner.h"
#include "slabflow/form/symbols.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::flow {
namespace {

using Wall = slab::Equation::Wall;

class StokesIntegrands : public Integrands {
 public:
  explicit StokesIntegrands(const Stokes& stokes) : stokes_(stokes) {
    if (stokes.capacity.components() > 0) capacity = &stokes.capacity;
  }

  /// On an open boundary the datum is a pressure, whose traction is -p n.
  std::vector<std::vector<Operator>> tests(const Region& region, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    std::vector<std::vector<Operator>> tests(1);
    for (int c = 0; c < stokes_.dim; ++c)
      tests[0].push_back(
          Operator::identity(region.batch.is_face() ? -1. * region.geometry.normal()[c] : 1.));
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search);
    const auto v = at.vector_unknown(0);
    const auto w = at.vector_test(0);
    const double nu = stokes_.viscosity;
    std::vector<Form> forms(1);
    Form& form = forms.front();
    if (!region.batch.is_face()) {
      const Unknown p = at.unknown(stokes_.dim);
      const TestFunction q = at.test(stokes_.dim);
      form += inner(nu * grad(v), grad(w));
      form -= p * div(w);
      form -= div(v) * q;
    } else if (stokes_.boundaries[region.batch.patch].wall == Wall::slip) {
      // Without shear stress, dv/dn is -(grad v)^T n along the wall: zero only if that is flat.
      form += dot(nu * dot(at.normal(), tangential_grad(v)), w);
    }
    return forms;
  }

 private:
  const Stokes& stokes_;
};

Wall wall_of(problem::FlowBoundary::Type type) {
  using Type = problem::FlowBoundary::Type;
  if (type == Type::no_slip) return Wall::zero;
  if (type == Type::slip) return Wall::slip;
  return type == Type::velocity || type == Type::flow_rate ? Wall::fixed : Wall::weak;
}

}  // namespace

Stokes::Stokes(const problem::Problem& problem) : Flow(problem) {
  const problem::Flow& flow = problem.flow;
  density = flow.density;
  if (density != 0 && density != 1) capacity = {{{density}, "Flow/Density", {}}, dim};
  const auto kind = is_steady || density == 0 ? Component::Kind::steady : Component::Kind::evolving;
  for (int d = 0; d < dim; ++d) components.push_back({std::string("v") + "xyz"[d], kind});
  components.push_back({"p", Component::Kind::multiplier});
  viscosity = flow.viscosity;
  const ForceSplit force = split_force(problem);
  source = {force.rest, dim};
  initial_value = {flow.initial_velocity, dim};
  for (const problem::FlowBoundary& boundary : flow.boundaries) {
    problem::Data value = boundary.value;
    if (boundary.is_open())
      value.components.front() = value.components.front() - force.pressure.components.front();
    boundaries.push_back({wall_of(boundary.type), {value, dim}});
  }
  add_flow_rates(problem, *this);
  floating_parts = closed_parts(*this, problem.flow_mesh());
  known_pressure = {force.pressure, dim, floating_parts};
}

std::unique_ptr<const Integrands> Stokes::integrands(const slab::Step& /*step*/,
                                                     bool /*stabilised*/) const {
  return std::make_unique<StokesIntegrands>(*this);
}

/// A constant in time stands for the mean, which is what the transport feels.
const Rule1D& Stokes::datum_times(int time_degree) const {
  return time_degree == 0 ? gauss(1) : time_nodes(time_degree);
}

algebra::BlockInverse Stokes::block_inverse(const slab::StepEquation& of,
                                            const SystemDoFs& dofs) const {
  return stokes_preconditioner(*this, of.step, dofs);
}

}  // namespace slabflow::flow
