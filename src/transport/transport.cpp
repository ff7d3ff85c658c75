#include "slabflow/transport/transport.h"

#include <algorithm>

#include "slabflow/form/time_samples.h"
#include "slabflow/formula/node.h"
#include "slabflow/support/assertion.h"
#include "slabflow/transport/integrands.h"

namespace slabflow::transport {
namespace {

problem::Data gradient_of(problem::Data data, int dim, int component = 0) {
  const formula::Formula value = data.components[component];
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

problem::Data injection_of(const problem::Problem& problem) {
  problem::Data data = problem.flow.source;
  formula::Formula& q = data.components.front();
  q = problem.transport->fluid_capacity * make(formula::Op::max, q, 0);
  return data;
}

/// With what the injected water brings.
problem::Data source_of(const problem::Problem& problem) {
  const problem::Data& held = problem.transport->source_concentration;
  const formula::Formula injection = injection_of(problem).components.front();
  problem::Data data = problem.transport->source;
  if (injection.is_zero() || held.components.front().is_zero()) return data;
  formula::Formula& sum = data.components.front();
  data.key = sum.is_zero() ? held.key : data.key + " or " + held.key;
  if (sum.is_zero()) data.origin = held.origin;
  sum = sum + injection * held.components.front();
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
  source = {source_of(problem), dim};
  initial_value = {transport.initial_value, dim};
  diffusion = {transport.diffusion, dim};
  diffusion_gradient = {gradient_of(transport.diffusion, dim), dim};
  if (!transport.has_dispersion()) inverse_diffusion = {inverse_of(transport.diffusion), dim};
  reaction = {factor_of_u(transport), dim};
  injection = {injection_of(problem), dim};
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
  if (transport.has_dispersion()) add_dispersion(problem);
  if (!reaction.is_zero()) add(reaction_term(*this));
  if (!injection.is_zero()) add(injection_term(*this));
}

void Transport::add_dispersion(const problem::Problem& problem) {
  const problem::Transport& transport = *problem.transport;
  const std::array data{transport.longitudinal_dispersivity, transport.transverse_dispersivity,
                        transport.vertical_dispersivity};
  for (std::size_t i = 0; i < data.size(); ++i) {
    dispersivities[i] = {data[i], dim};
    dispersivity_gradients[i] = {gradient_of(data[i], dim), dim};
  }
  for (int d = 0; d < dim && !problem.solves_flow(); ++d)
    velocity_gradients_[d] = {gradient_of(problem.flow.prescribed_velocity, dim, d), dim};
  has_dispersion = true;
  add(dispersion_term(*this));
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

std::vector<TensorValues> Transport::slopes_of(const flow::StepVelocity& carrier,
                                               const Region& region, const Times& times,
                                               const Search& search) const {
  SLABFLOW_ASSERT(has_dispersion);
  std::vector<TensorValues> slopes(carrier.degree_in_time() == 0 ? 1 : times.size());
  const auto set = [&](int component, const auto& slope) {
    for (int m = 0; m < static_cast<int>(slopes.size()); ++m)
      for (int d = 0; d < dim; ++d) slopes[m][d][component] = fluid_capacity * slope(d, m);
  };
  for (int c = 0; c < dim; ++c) {
    if (carrier.computed().empty()) {
      set(c, velocity_gradients_[c].sample(region, times, search));
      continue;
    }
    Evaluator v(carrier.computed()[c], region);
    set(c,
        [&](int d, int m) { return v.apply_at(region.geometry.partial(d), times.reference(m)); });
  }
  return slopes;
}

std::vector<DiffusionTensor> Transport::diffusion_tensors(
    const Region& region, const Times& times, const std::vector<VectorValues>& velocities,
    const Search& search) const {
  const Samples eps = diffusion.sample(region, times, search);
  std::vector<DiffusionTensor> tensors;
  if (!has_dispersion) {
    for (int m = 0; m < eps.times(); ++m) tensors.emplace_back(eps(0, m));
    return tensors;
  }
  SLABFLOW_ASSERT(!velocities.empty());
  const Samples along = dispersivities[0].sample(region, times, search);
  const Samples across = dispersivities[1].sample(region, times, search);
  const Samples upwards = dim == 3 ? dispersivities[2].sample(region, times, search) : across;
  const int count = std::max({static_cast<int>(velocities.size()), eps.times(), along.times(),
                              across.times(), upwards.times()});
  for (int m = 0; m < count; ++m)
    tensors.emplace_back(dim, eps(0, m), Dispersivities{along(0, m), across(0, m), upwards(0, m)},
                         entry_at(velocities, m));
  return tensors;
}

Samples Transport::sample_injection(const Region& region, const Times& times,
                                    const Search& search) const {
  return injection.sample(region, times,
                          search.variables == Search::everything ? search : accuracy(order).data);
}

std::uint64_t Transport::coefficient_stamp(const slab::Slab& slab) const {
  return velocity.stamp(slab);
}

}  // namespace slabflow::transport
