#include <fmt/core.h>

#include "slabflow/formula/separation.h"
#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;
using formula::Variable;
using Formulas = std::vector<Formula>;

constexpr int most_refinements_in_3d = 18;

Formula along(const Formula& f, int direction) {
  return f.derivative(static_cast<Variable>(direction));
}

Formula radius(const Draft& draft) {
  return Formula::variable(static_cast<Variable>(draft.radial));
}

/// d(capacity u)/dt - div(coefficient grad u).
Formula heat_operator(const Formula& u, const Formula& capacity, const Formula& coefficient,
                      const Draft& draft) {
  const int dim = draft.mesh.dim;
  Formula result = (capacity * u).derivative(Variable::t);
  for (int d = 0; d < dim; ++d) result = result - along(coefficient * along(u, d), d);
  if (draft.radial >= 0) result = result - coefficient * along(u, draft.radial) / radius(draft);
  return result;
}

/// The known solution that the keyword of `value` asks for.
const Formulas& known(const std::optional<Data>& solution, const char* key, const Value& value) {
  if (!solution) {
    value.refuse(fmt::format("is '{}', which needs {}. Set that key, or write a formula here.",
                             value.text(), key));
  }
  return solution->components;
}

Data velocity_or_exact(const Value& value, const Flow& flow) {
  if (!value.is("exact")) return value.vector();
  return value.data(known(flow.exact_velocity, "Flow/Exact velocity", value));
}

Data scalar_or_exact(const Value& value, const Transport& transport) {
  if (!value.is("exact")) return value.scalar();
  return value.data(known(transport.exact_solution, "Transport/Exact solution", value));
}

Discretisation read_discretisation(const Section& section, int usual_refinements) {
  Discretisation result;
  result.degree = static_cast<int>(section["Degree"].optional_number().value_or(2));
  result.time_degree = section["Time degree"].integer();
  result.initial_slabs = section["Initial slabs"].integer();
  const Value refinements = section["Initial refinements"];
  result.has_automatic_refinements = refinements.is("automatic");
  result.initial_refinements =
      result.has_automatic_refinements ? usual_refinements : refinements.integer();
  if (result.has_automatic_refinements)
    refinements.record("automatic", std::to_string(usual_refinements));
  if (section.context().dim == 3 && result.initial_refinements > most_refinements_in_3d) {
    refinements.refuse(fmt::format("must be from 0 to {} in 3D, but is {}.", most_refinements_in_3d,
                                   result.initial_refinements));
  }
  return result;
}

Data read_force(const Section& section, const Draft& draft) {
  const Flow& flow = draft.result.problem.flow;
  const Value force = section["Force"];
  const Formula pressure = flow.exact_pressure ? flow.exact_pressure->components[0] : 0.0;
  if (!force.is("manufactured")) return force.vector();
  const int dim = section.context().dim;
  Formulas components = known(flow.exact_velocity, "Flow/Exact velocity", force);
  for (int d = 0; d < dim; ++d) {
    const Formula v = components[d];
    components[d] = heat_operator(v, flow.density, flow.viscosity, draft) + along(pressure, d);
    if (d == draft.radial)
      components[d] = components[d] + flow.viscosity * v / (radius(draft) * radius(draft));
  }
  return force.data(components);
}

FlowBoundary read_flow_boundary(const Section& section, const Flow& flow) {
  using Type = FlowBoundary::Type;
  const Value type = section["Type"];
  const Value value = section["Value"];
  const Type chosen = type.choice<Type>();
  if (chosen == Type::velocity) return {chosen, velocity_or_exact(value, flow)};
  if (chosen == Type::flow_rate) return {chosen, value.data({value.formula("t")})};
  if (chosen == Type::outflow || chosen == Type::pressure) {
    // The velocity of a boundary that an override opens is not its pressure.
    const bool is_left_over = type.overrides(value) && value.is_vector();
    return {chosen, value.is_set() && !is_left_over ? value.scalar() : value.data({0.0})};
  }
  value.refuse_if_set(type, "Remove it, or set Type = velocity, flow rate, pressure or outflow.");
  return {chosen, value.data(Formulas(section.context().dim))};
}

/// A creeping flow has none, and takes the origin of its Density for it.
Data read_initial_velocity(const Section& section, const Flow& flow) {
  const Value initial = section["Initial velocity"];
  if (flow.density > 0) return velocity_or_exact(initial, flow);
  initial.note_if_set(section["Density"]);
  return section["Density"].data(Formulas(section.context().dim));
}

void read_stokes(const Section& section, Draft& draft) {
  Flow& flow = draft.result.problem.flow;
  section["Velocity"].refuse_if_set(
      section["Model"], "Set Model = prescribed, or give an inflow in a Boundary subsection.");
  if (section["Exact velocity"].is_set()) flow.exact_velocity = section["Exact velocity"].vector();
  if (section["Exact pressure"].is_set()) flow.exact_pressure = section["Exact pressure"].scalar();
  flow.density = section["Density"].number();
  flow.force = read_force(section, draft);
  flow.initial_velocity = read_initial_velocity(section, flow);
  flow.divergence_free_projection = section["Projection"].keyword() == 1;
  for (const Section& boundary : section.all("Boundary")) {
    draft.flow_boundaries.names.push_back({boundary.settings().name(), boundary.settings().origin});
    std::vector<FlowBoundary>& conditions = draft.flow_boundaries.conditions;
    conditions.push_back(read_flow_boundary(boundary, flow));
    conditions.back().subsection = static_cast<int>(conditions.size()) - 1;
  }
}

void read_prescribed_flow(const Section& section, Flow& flow) {
  const Value model = section["Model"];
  const Value velocity = section["Velocity"];
  const Value exact = section["Exact velocity"];
  if (velocity.is("exact")) {
    if (exact.is_set()) flow.exact_velocity = exact.vector();
  } else if (velocity.is_set()) {
    exact.note_if_set(model);
  } else {
    exact.refuse_if_set(model, "Give the prescribed flow as Flow/Velocity.");
  }
  flow.prescribed_velocity = velocity_or_exact(velocity, flow);
  flow.exact_velocity.reset();

  const std::string remedy = "Remove it, or set Model = stokes.";
  for (const char* key : {"Force", "Initial velocity", "Projection"}) {
    section[key].refuse_if_set(model, remedy);
  }
  for (const Section& boundary : section.all("Boundary")) {
    for (const char* key : {"Type", "Value"}) boundary[key].refuse_if_set(model, remedy);
  }
  for (const char* key : {"Density", "Viscosity", "Exact pressure", "Degree", "Time degree",
                          "Initial refinements", "Initial slabs"}) {
    section[key].note_if_set(model);
  }
}

Data read_source(const Value& source, const Transport& transport, const Draft& draft) {
  const Problem& problem = draft.result.problem;
  if (!source.is("manufactured")) return source.scalar();
  const Formula u = known(transport.exact_solution, "Transport/Exact solution", source)[0];
  const Formulas& velocity =
      problem.solves_flow()
          ? known(problem.flow.exact_velocity, "Flow/Exact velocity or a prescribed flow", source)
          : problem.flow.prescribed_velocity.components;
  const Formula& capacity = transport.capacity.components[0];
  Formula result =
      heat_operator(u, capacity, transport.diffusion.components[0], draft) +
      (transport.reaction.components[0] + transport.decay.components[0] * capacity) * u;
  for (int d = 0; d < problem.dim; ++d)
    result = result + transport.fluid_capacity * velocity[d] * along(u, d);
  return source.data({result});
}

TransportBoundary read_transport_boundary(const Section& section, const Transport& transport) {
  using Type = TransportBoundary::Type;
  const Value type = section["Type"];
  const Value value = section["Value"];
  const Value coefficient = section["Coefficient"];
  TransportBoundary boundary{type.choice<Type>(), value.data({0.0}), coefficient.data({0.0})};
  if (boundary.type == Type::no_flux) {
    value.refuse_if_set(type, "Remove it, or set Type = value, inflow, flux or robin.");
  } else {
    boundary.value =
        boundary.type == Type::value ? scalar_or_exact(value, transport) : value.scalar();
  }
  if (boundary.type == Type::robin) {
    boundary.coefficient = coefficient.scalar();
  } else {
    coefficient.refuse_if_set(type, "Remove it, or set Type = robin.");
  }
  return boundary;
}

void read_storage(const Section& section, Transport& transport) {
  const Value capacity = section["Capacity"];
  transport.capacity = capacity.scalar();
  transport.fluid_capacity = section["Fluid capacity"].number();
  transport.decay = section["Decay"].scalar();
  if (!formula::jumps_in_time_factors_only(transport.capacity.components[0]))
    capacity.refuse(
        "has a jump that moves with t, where the stored amount would not be kept. Smooth it, as "
        "with tanh.");
}

int read_dual_degree(const Section& section, int degree) {
  const Value value = section["Dual degree"];
  const int dual_degree = value.is("automatic") ? degree + 1 : value.integer();
  if (dual_degree <= degree) {
    value.refuse(
        fmt::format("must be above Degree, which is {}, or the estimate would vanish. "
                    "Raise it, or set it to automatic.",
                    degree));
  }
  value.record(value.text(), std::to_string(dual_degree));
  return dual_degree;
}

}  // namespace

void read_flow(const Section& top, Draft& draft) {
  const Section section = top.section("Flow");
  Flow& flow = draft.result.problem.flow;
  const Formulas zero(top.context().dim);
  flow.model = section["Model"].choice<Flow::Model>();
  flow.viscosity = section["Viscosity"].number();
  flow.discretisation = read_discretisation(section, 1);
  flow.prescribed_velocity = section["Velocity"].data(zero);
  flow.force = section["Force"].data(zero);
  flow.initial_velocity = section["Initial velocity"].data(zero);
  draft.flow_boundaries.otherwise.value = {zero, "Flow/Boundary default/Value", flow.force.origin};
  if (flow.model == Flow::Model::stokes) {
    read_stokes(section, draft);
  } else {
    read_prescribed_flow(section, flow);
  }
}

void read_transport(const Section& top, Draft& draft) {
  const Section section = top.section("Transport");
  if (!section.is_present()) return;
  Transport& transport = draft.result.problem.transport.emplace();
  transport.diffusion = section["Diffusion"].scalar();
  transport.reaction = section["Reaction"].scalar();
  read_storage(section, transport);
  if (section["Exact solution"].is_set()) {
    transport.exact_solution = section["Exact solution"].scalar();
  }
  transport.source = read_source(section["Source"], transport, draft);
  transport.initial_value = scalar_or_exact(section["Initial value"], transport);
  transport.discretisation = read_discretisation(section, 2);
  transport.discretisation.time_cells_per_slab = section["Time cells per slab"].integer();
  transport.dual_degree = read_dual_degree(section, transport.discretisation.degree);
  transport.supg_factor = section["SUPG factor"].optional_number();

  NamedConditions<TransportBoundary>& boundaries = draft.transport_boundaries;
  const Origin& origin = section.settings().origin;
  boundaries.otherwise.value = {{0.0}, "Transport/Boundary default/Value", origin};
  boundaries.otherwise.coefficient = {{0.0}, "Transport/Boundary default/Coefficient", origin};
  for (const Section& boundary : section.all("Boundary")) {
    boundaries.names.push_back({boundary.settings().name(), boundary.settings().origin});
    boundaries.conditions.push_back(read_transport_boundary(boundary, transport));
  }
}

}  // namespace slabflow::problem::case_file
