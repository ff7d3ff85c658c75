#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case/equation_keys.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;

Data velocity_or_exact(const Value& value, const Flow& flow) {
  if (!value.is("exact")) return value.vector();
  return value.data(known(flow.exact_velocity, "Flow/Exact velocity", value));
}

Data pressure_or_exact(const Value& value, const Flow& flow) {
  if (!value.is("exact")) return value.scalar();
  return value.data(known(flow.exact_pressure, "Flow/Exact pressure", value));
}

void refuse_darcy_keys(const Section& section) {
  for (const char* key : {"Storage", "Source", "Initial pressure"})
    section[key].refuse_if_set(section["Model"], "Remove it, or set Model = darcy.");
}

void read_permeability(const Value& value, Flow& flow) {
  if (!value.is_set() || value.is("none")) {
    if (flow.is_darcy()) {
      value.refuse(
          "is missing, and Model = darcy needs it. Add 'set Permeability = ...' to the subsection "
          "Flow.");
    }
    return value.record("", "");
  }
  flow.permeability = value.is_vector() ? value.vector() : value.scalar();
  const Formulas& k = flow.permeability->components;
  const auto is_free = [](const Formula& f) { return f.is_constant() && f() == HUGE_VAL; };
  if (!flow.is_darcy() && std::all_of(k.begin(), k.end(), is_free)) flow.permeability.reset();
}

Data read_force(const Value& force, const Draft& draft) {
  if (!force.is("manufactured")) return force.vector();
  const Flow& flow = draft.result.problem.flow;
  const Formula p = flow.exact_pressure ? flow.exact_pressure->components[0] : 0.0;
  const Formulas& v = known(flow.exact_velocity, "Flow/Exact velocity", force);
  return force.data(manufactured_force(flow, v, p, axes_of(draft)));
}

/// The Value of an open boundary. Only in Darcy's model is that the pressure alone.
Data read_boundary_pressure(const Section& section, const FlowBoundary& boundary,
                            const Flow& flow) {
  const Value value = section["Value"];
  if (flow.is_darcy() && (value.is("manufactured") || value.is("exact"))) {
    const Formula p = known(flow.exact_pressure, "Flow/Exact pressure", value)[0];
    if (boundary.type != FlowBoundary::Type::robin) return value.data({p});
    if (value.is("exact"))
      value.refuse(
          "cannot be 'exact' for robin, where it is not the pressure. Write manufactured.");
    const Formulas& v = known(flow.exact_velocity, "Flow/Exact velocity", value);
    return value.data({manufactured_level(boundary, v, p)});
  }
  // The velocity of a boundary that an override opens is not its pressure.
  const bool is_left_over = section["Type"].overrides(value) && value.is_vector();
  return value.is_set() && !is_left_over ? value.scalar() : value.data({0.0});
}

FlowBoundary read_flow_boundary(const Section& section, const Flow& flow) {
  using Type = FlowBoundary::Type;
  const Value type = section["Type"];
  const Value value = section["Value"];
  const Value coefficient = section["Coefficient"];
  FlowBoundary boundary{type.choice<Type>(), value.data(Formulas(section.context().dim))};
  if (boundary.type != Type::robin) {
    coefficient.refuse_if_set(type, "Remove it, or set Type = robin.");
  } else if (flow.is_darcy()) {
    boundary.coefficient = coefficient.scalar();
  } else {
    type.refuse("= robin is for Darcy flow. Set Flow/Model = darcy, or Type = pressure.");
  }
  if (boundary.type == Type::velocity) {
    boundary.value = value.is("manufactured")
                         ? value.data(known(flow.exact_velocity, "Flow/Exact velocity", value))
                         : velocity_or_exact(value, flow);
  } else if (boundary.type == Type::flow_rate) {
    boundary.value = value.data({value.formula("t")});
  } else if (boundary.is_open()) {
    boundary.value = read_boundary_pressure(section, boundary, flow);
  } else {
    value.refuse_if_set(type, "Remove it, or set Type = velocity, flow rate, pressure or outflow.");
  }
  return boundary;
}

/// A creeping flow has none, and takes the origin of its Density for it.
Data read_initial_velocity(const Section& section, const Flow& flow) {
  const Value initial = section["Initial velocity"];
  if (flow.density > 0) return velocity_or_exact(initial, flow);
  initial.note_if_set(section["Density"]);
  return section["Density"].data(Formulas(section.context().dim));
}

/// Stokes's and Navier and Stokes's equations, with or without Brinkman's term.
void read_viscous_flow(const Section& section, Draft& draft) {
  Flow& flow = draft.result.problem.flow;
  refuse_darcy_keys(section);
  if (flow.discretisation.degree < 2) {
    section["Degree"].refuse(
        "must be from 2 to 8 for Taylor-Hood elements, but is 1. Only Model = darcy takes 1.");
  }
  flow.density = section["Density"].number();
  flow.force = read_force(section["Force"], draft);
  flow.initial_velocity = read_initial_velocity(section, flow);
  flow.divergence_free_projection = section["Projection"].keyword() == 1;
  if (flow.divergence_free_projection && flow.has_inertia()) {
    section["Projection"].refuse(
        "= divergence-free works with Model = stokes only. Set Projection = none: the error bar "
        "covers the divergence that is left.");
  }
}

/// A steady flow stores nothing, so no Storage fixes the level of its pressure.
void read_storage(const Section& top, const Section& section, Problem& problem) {
  Flow& flow = problem.flow;
  const Value storage = section["Storage"];
  const Value initial = section["Initial pressure"];
  flow.storage = storage.data({0.0});
  if (problem.has_steady_flow()) {
    for (const Value& value : {storage, initial}) value.note_if_set(top["Steady"]);
    return;
  }
  flow.storage = storage.scalar();
  if (flow.storage.components[0].is_zero()) return initial.note_if_set(storage);
  flow.initial_pressure = pressure_or_exact(initial, flow);
}

void read_darcy_flow(const Section& top, const Section& section, Draft& draft) {
  Flow& flow = draft.result.problem.flow;
  const Value model = section["Model"];
  section["Initial velocity"].refuse_if_set(
      model, "Remove it: the velocity follows from the pressure, which Initial pressure gives.");
  section["Projection"].refuse_if_set(
      model, "Remove it: a Darcy flux jumps between materials, and is not projected.");
  section["Density"].note_if_set(model);
  flow.force = read_force(section["Force"], draft);
  if (flow.exact_pressure && !flow.exact_velocity) {
    flow.exact_velocity = flow.exact_pressure;
    flow.exact_velocity->components =
        darcy_velocity(flow, flow.exact_pressure->components[0], axes_of(draft));
  }
  read_storage(top, section, draft.result.problem);
  const Value source = section["Source"];
  if (!source.is("manufactured")) {
    flow.source = source.scalar();
    return;
  }
  const Formula p = known(flow.exact_pressure, "Flow/Exact pressure", source)[0];
  const Formulas& v = known(flow.exact_velocity, "Flow/Exact velocity", source);
  flow.source = source.data({manufactured_flow_source(flow, v, p, axes_of(draft))});
}

void read_computed_flow(const Section& top, const Section& section, Draft& draft) {
  Flow& flow = draft.result.problem.flow;
  section["Velocity"].refuse_if_set(
      section["Model"], "Set Model = prescribed, or give an inflow in a Boundary subsection.");
  if (section["Exact velocity"].is_set()) flow.exact_velocity = section["Exact velocity"].vector();
  if (section["Exact pressure"].is_set()) flow.exact_pressure = section["Exact pressure"].scalar();
  read_permeability(section["Permeability"], flow);
  flow.is_darcy() ? read_darcy_flow(top, section, draft) : read_viscous_flow(section, draft);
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

  refuse_darcy_keys(section);
  const std::string remedy = "Remove it, or set Model = stokes.";
  for (const char* key : {"Force", "Initial velocity", "Projection", "Permeability"}) {
    section[key].refuse_if_set(model, remedy);
  }
  for (const Section& boundary : section.all("Boundary")) {
    for (const char* key : {"Type", "Value", "Coefficient"})
      boundary[key].refuse_if_set(model, remedy);
  }
  for (const char* key : {"Density", "Viscosity", "Exact pressure", "Degree", "Time degree",
                          "Initial refinements", "Initial slabs"}) {
    section[key].note_if_set(model);
  }
}

/// It comes last: what the transport sees of the flow then vanishes in the solids.
void read_solids(const Section& section, Draft& draft) {
  const Value list = section["Solid"];
  Flow& flow = draft.result.problem.flow;
  draft.solids_origin = list.origin();
  for (const std::string& item : list.items()) {
    const std::string name(unquoted(item));
    if (std::count(flow.solids.begin(), flow.solids.end(), name) > 0)
      list.refuse(fmt::format("has {} twice. Remove one of the two.", excerpt(name)));
    flow.solids.push_back(name);
    section.context().use_region({name, list.path(), list.origin()});
  }
  if (flow.divergence_free_projection && !flow.solids.empty()) {
    section["Projection"].refuse(
        "= divergence-free solves a flow on the transport's mesh, which covers Flow/Solid too. Set "
        "Projection = none.");
  }
  flow.prescribed_velocity = in_fluid(flow, flow.prescribed_velocity);
  flow.source = in_fluid(flow, flow.source);
  if (flow.exact_velocity) flow.exact_velocity = in_fluid(flow, *flow.exact_velocity);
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
  if (draft.result.problem.solves_flow()) {
    read_computed_flow(top, section, draft);
  } else {
    read_prescribed_flow(section, flow);
  }
  read_solids(section, draft);
}

}  // namespace slabflow::problem::case_file
