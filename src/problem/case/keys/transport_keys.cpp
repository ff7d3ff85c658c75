#include <fmt/core.h>

#include "slabflow/formula/separation.h"
#include "slabflow/problem/case/equation_keys.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;

Data scalar_or_exact(const Value& value, const Transport& transport) {
  if (!value.is("exact")) return value.scalar();
  return value.data(known(transport.exact_solution, "Transport/Exact solution", value));
}

/// The velocity that the keyword `manufactured` of `value` asks for.
Formulas known_velocity(const Value& value, const Problem& problem) {
  const Flow& flow = problem.flow;
  if (!problem.solves_flow()) return flow.prescribed_velocity.components;
  return known(flow.exact_velocity,
               flow.is_darcy() ? "Flow/Exact pressure or a prescribed flow"
                               : "Flow/Exact velocity or a prescribed flow",
               value);
}

Data read_source(const Value& source, const Transport& transport, const Draft& draft) {
  const Problem& problem = draft.result.problem;
  if (!source.is("manufactured")) return source.scalar();
  const Formula u = known(transport.exact_solution, "Transport/Exact solution", source)[0];
  return source.data({manufactured_source(transport, problem.flow, known_velocity(source, problem),
                                          u, axes_of(draft))});
}

TransportBoundary read_transport_boundary(const Section& section, const Transport& transport,
                                          const Draft& draft) {
  using Type = TransportBoundary::Type;
  const Value type = section["Type"];
  const Value value = section["Value"];
  const Value coefficient = section["Coefficient"];
  TransportBoundary boundary{type.choice<Type>(), value.data({0.0}), coefficient.data({0.0})};
  if (boundary.type == Type::no_flux) {
    value.refuse_if_set(type, "Remove it, or set Type = value, inflow, flux or robin.");
  } else if (!value.is("manufactured")) {
    boundary.value =
        boundary.type == Type::value ? scalar_or_exact(value, transport) : value.scalar();
  }
  if (boundary.type == Type::robin) {
    boundary.coefficient = coefficient.scalar();
  } else {
    coefficient.refuse_if_set(type, "Remove it, or set Type = robin.");
  }
  if (boundary.type != Type::no_flux && value.is("manufactured")) {
    const Formula u = known(transport.exact_solution, "Transport/Exact solution", value)[0];
    const Formulas v = known_velocity(value, draft.result.problem);
    boundary.value = value.data({manufactured_value(boundary, transport, v, u, axes_of(draft))});
  }
  return boundary;
}

void read_diffusion(const Section& top, const Section& section, Transport& transport) {
  const Value longitudinal = section["Longitudinal dispersivity"];
  const Value vertical = section["Vertical dispersivity"];
  const Value diffusion = section["Diffusion"];
  // The text decides, so that the default does not jump where a constant passes zero.
  const bool disperses = parse_number(longitudinal.text()) != 0.;
  transport.longitudinal_dispersivity = longitudinal.scalar();
  transport.transverse_dispersivity = section["Transverse dispersivity"].scalar();
  transport.vertical_dispersivity = transport.transverse_dispersivity;
  if (top.context().dim == 2) {
    vertical.refuse_if_set(top["Dimension"],
                           "In 2D, Transverse dispersivity acts across the flow.");
  } else if (vertical.is_set()) {
    transport.vertical_dispersivity = vertical.scalar();
  }
  if (disperses && section.settings().find("Diffusion") == nullptr) {
    transport.diffusion = diffusion.data({0.0});
    diffusion.record("0", "0");
  } else {
    transport.diffusion = diffusion.scalar();
  }
}

void read_source_concentration(const Section& top, const Value& value, Problem& problem) {
  const Section flow = top.section("Flow");
  if (!problem.flow.is_darcy()) {
    value.refuse_if_set(flow["Model"],
                        "It is what the water of Darcy's Flow/Source holds. Use Transport/Source.");
    return;
  }
  if (problem.flow.source.components[0].is_zero()) value.note_if_set(flow["Source"]);
  Transport& transport = problem.transport.value();
  transport.source_concentration = scalar_or_exact(value, transport);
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

void read_transport(const Section& top, Draft& draft) {
  const Section section = top.section("Transport");
  if (!section.is_present()) return;
  Transport& transport = draft.result.problem.transport.emplace();
  read_diffusion(top, section, transport);
  transport.reaction = section["Reaction"].scalar();
  read_storage(section, transport);
  if (section["Exact solution"].is_set()) {
    transport.exact_solution = section["Exact solution"].scalar();
  }
  read_source_concentration(top, section["Source concentration"], draft.result.problem);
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
    boundaries.conditions.push_back(read_transport_boundary(boundary, transport, draft));
  }
}

}  // namespace slabflow::problem::case_file
