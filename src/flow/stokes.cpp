#include "slabflow/flow/stokes.h"

#include <algorithm>
#include <cmath>

#include "slabflow/flow/flow_rates.h"
#include "slabflow/flow/force_split.h"
#include "slabflow/flow/kinematics.h"
#include "slabflow/flow/preconditioner.h"
#include "slabflow/flow/stokes_integrands.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/slab/weak_form.h"

namespace slabflow::flow {
namespace {

using Wall = slab::Equation::Wall;

Wall wall_of(problem::FlowBoundary::Type type) {
  using Type = problem::FlowBoundary::Type;
  if (type == Type::no_slip) return Wall::zero;
  if (type == Type::slip) return Wall::slip;
  return type == Type::velocity || type == Type::flow_rate ? Wall::fixed : Wall::weak;
}

/// Far below what any goal asks, since a goal may be a small difference.
double newton_tolerance_for(const problem::Problem& problem) {
  constexpr double margin = 1e-5;
  double tolerance = problem.has_tolerance() ? 1e-8 : 1e-10;
  for (const problem::Goal& goal : problem.goals)
    if (goal.has_tolerance())
      tolerance =
          std::min(tolerance, goal.tolerance > 0 ? 1e-10 : margin * goal.relative_tolerance);
  return std::max(tolerance, 1e-12);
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
  if (flow.permeability) drag = {*flow.permeability, viscosity, dim};
  is_linear = !flow.has_inertia();
  newton_tolerance = newton_tolerance_for(problem);
  const ForceSplit force = split_force(problem);
  source = {force.rest, dim};
  initial_value = {flow.initial_velocity, dim};
  for (const problem::FlowBoundary& boundary : flow.boundaries) {
    problem::Data value = boundary.value;
    if (boundary.is_open())
      value.components.front() = value.components.front() - force.pressure.components.front();
    boundaries.push_back({wall_of(boundary.type), {value, dim}});
    is_outlet.push_back(boundary.type == problem::FlowBoundary::Type::outflow);
  }
  add_flow_rates(problem, *this);
  floating_parts = closed_parts(*this, problem.flow_mesh());
  known_pressure = {force.pressure, dim, floating_parts};
}

std::unique_ptr<const Integrands> Stokes::integrands(const slab::Step& step,
                                                     bool stabilised) const {
  return make_integrands(*this, step, stabilised);
}

/// The density over the time in which the flow turns over.
double Stokes::pseudo_time_shift(const slab::Step& step) const {
  const Mesh& mesh = *step.mesh();
  const auto integral_of = [&](const auto& integrand) {
    return integral(mesh, gauss(order.space + 1), integrand);
  };
  const double shear = integral_of(
      [&](const Region& region) { return square_root(squared_shear(step.solution(), region)); });
  return density * shear / integral_of([](const Region& /*region*/) { return Values(1.); });
}

algebra::BlockInverse Stokes::block_inverse(const slab::StepEquation& of, const SystemDoFs& dofs,
                                            Direction direction) const {
  return stokes_preconditioner(*this, of.step, dofs, direction);
}

}  // namespace slabflow::flow
