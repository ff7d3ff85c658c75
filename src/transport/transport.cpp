#include "slabflow/transport/transport.h"

#include "slabflow/transport/integrands.h"

namespace slabflow::transport {
namespace {

problem::Data gradient_of(problem::Data data, int dim) {
  const formula::Formula value = data.components.front();
  data.key = "the gradient of " + data.key;
  data.components.clear();
  for (int d = 0; d < dim; ++d)
    data.components.push_back(value.derivative(static_cast<formula::Variable>(d)));
  return data;
}

problem::Data inverse_of(problem::Data data) {
  data.key = "the inverse of " + data.key;
  data.components.front() = 1. / data.components.front();
  return data;
}

/// All that multiplies u itself: d(c u)/dt is c du/dt + (dc/dt) u.
problem::Data factor_of_u(const problem::Transport& transport) {
  const formula::Formula& capacity = transport.capacity.components.front();
  problem::Data data = transport.reaction;
  formula::Formula& sum = data.components.front();
  const formula::Formula of_store =
      transport.decay.components.front() * capacity + capacity.derivative(formula::Variable::t);
  if (of_store.is_zero()) return data;
  const problem::Data& other =
      transport.decay.components.front().is_zero() ? transport.capacity : transport.decay;
  data.key = sum.is_zero() ? other.key : data.key + " or " + other.key;
  if (sum.is_zero()) data.origin = other.origin;
  sum = sum + of_store;
  return data;
}

bool has_bare_value(const problem::TransportBoundary& boundary) {
  return boundary.type == problem::TransportBoundary::Type::robin &&
         boundary.value.components.front().is_constant();
}

slab::Equation::Boundary boundary_of(const problem::TransportBoundary& boundary, Opening opening,
                                     int dim) {
  using Type = problem::TransportBoundary::Type;
  using Wall = slab::Equation::Wall;
  problem::Data datum = boundary.value;
  if (boundary.type == Type::robin && !has_bare_value(boundary))
    datum.components.front() = datum.components.front() * boundary.coefficient.components.front();
  if (opening != Opening::none) return {Wall::weak, {datum, dim}};
  if (boundary.type == Type::value) return {Wall::fixed, {datum, dim}};
  const bool is_tight = boundary.type == Type::no_flux || boundary.type == Type::inflow;
  return {is_tight ? Wall::natural : Wall::weak, {datum, dim}};
}

}  // namespace

Transport::Transport(const problem::Problem& problem, const flow::Velocity& flow) : velocity(flow) {
  const problem::Transport& transport = problem.transport.value();
  name = "transport";
  dim = problem.dim;
  is_steady = problem.is_steady();
  components = {{"u", is_steady ? Component::Kind::steady : Component::Kind::evolving}};
  order = {transport.discretisation.degree, transport.discretisation.time_degree};
  source = {transport.source, dim};
  initial_value = {transport.initial_value, dim};
  diffusion = {transport.diffusion, dim};
  diffusion_gradient = {gradient_of(transport.diffusion, dim), dim};
  inverse_diffusion = {inverse_of(transport.diffusion), dim};
  reaction = {factor_of_u(transport), dim};
  capacity = {transport.capacity, dim};
  fluid_capacity = transport.fluid_capacity;
  supg_factor = transport.supg_factor;
  dual_degree = transport.dual_degree;
  openings = openings_of(problem);
  if (const problem::Goal& goal = problem.goals.front(); goal.type == problem::Goal::Type::outflow)
    is_measured = goal.on_patch;
  is_measured.resize(openings.size());
  for (const problem::TransportBoundary& boundary : transport.boundaries) {
    boundaries.push_back(boundary_of(boundary, openings[boundaries.size()], dim));
    robin_coefficients.emplace_back(boundary.coefficient, dim);
    datum_lacks_coefficient.push_back(has_bare_value(boundary));
  }
  if (problem.solves_flow() || !flow.prescribed().is_zero()) add(convection_term());
  add(diffusion_term(*this));
  if (!reaction.is_zero()) add(reaction_term(*this));
}

void Transport::add(Term term) {
  is_linear = is_linear && term.is_linear;
  terms.push_back(std::move(term));
}

std::unique_ptr<const Integrands> Transport::integrands(const slab::Step& step,
                                                        bool stabilised) const {
  return make_integrands(*this, step, stabilised ? Stabilisation::primal : Stabilisation::none);
}

std::unique_ptr<const Integrands> Transport::enriched_integrands(const slab::Step& step) const {
  return make_integrands(*this, step, Stabilisation::enriched);
}

std::uint64_t Transport::coefficient_stamp(const slab::Slab& slab) const {
  return velocity.stamp(slab);
}

}  // namespace slabflow::transport
