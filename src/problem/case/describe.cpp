#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "slabflow/formula/table.h"
#include "slabflow/problem/case.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/patches.h"
#include "slabflow/problem/mesh/periodic.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/regions.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem {
namespace {

/// The keyword that stands for `choice` in the key at this path.
template <typename Enum>
const std::string& keyword(std::initializer_list<const char*> sections, const char* key,
                           Enum choice) {
  const case_file::SectionDeclaration* section = &case_file::declarations();
  for (const char* name : sections) {
    section = &*std::find_if(section->sections.begin(), section->sections.end(),
                             [&](const auto& child) { return child.name == name; });
  }
  return section->find_key(key)->keywords.at(static_cast<std::size_t>(choice));
}

/// A constant's value, or the variables that the data depend on.
std::string summary(const Data& data) {
  const formula::VariableSet used = formula::Program(data.components).variables();
  std::vector<std::string> parts;
  for (unsigned i = 0; i < 4; ++i) {
    if (((used >> i) & 1U) != 0) parts.emplace_back(1, "xyzt"[i]);
  }
  if ((used & formula::region_bit) != 0) parts.emplace_back("region");
  if (used != 0) return fmt::format("f({})", fmt::join(parts, ", "));
  for (const auto& component : data.components) parts.push_back(fmt::format("{:g}", component()));
  return parts.size() == 1 ? parts[0] : fmt::format("({})", fmt::join(parts, ", "));
}

/// ", name value", or nothing for the usual value.
std::string unless(const char* usual, const char* name, const Data& data) {
  const std::string value = summary(data);
  return value == usual ? "" : fmt::format(", {} {}", name, value);
}

std::string row(const std::string& label, const std::string& text) {
  return fmt::format("{:<12}{}\n", label, text);
}

std::string patch_name(const BoundaryPatch& patch) {
  std::vector<std::string> names = patch.physical_names;
  if (!patch.formula_name.empty()) names.insert(names.begin(), patch.formula_name);
  if (patch.on_solid) return fmt::to_string(fmt::join(names, ", "));
  if (names.empty()) return fmt::format("id {}", patch.id);
  return fmt::format("{} (id {})", fmt::join(names, ", "), patch.id);
}

std::string start_of(const Discretisation& discretisation, bool is_steady) {
  const std::string refinements = counted(discretisation.initial_refinements, "refinement");
  if (is_steady) return ", steady, " + refinements;
  return fmt::format("-dG({}), {}, {}", discretisation.time_degree, refinements,
                     counted(discretisation.initial_slabs, "slab"));
}

std::string describe_mesh(const CoarseMesh& coarse) {
  mesh::Box box(case_file::nodes_of(coarse));
  for (Point* corner : {&box.low, &box.high})
    for (double& coordinate : *corner)
      if (std::abs(coordinate) < box.tolerance(1e-12)) coordinate = 0;  // not -2.2e-16
  const auto curved = std::count_if(coarse.cells.begin(), coarse.cells.end(),
                                    [](const CoarseCell& cell) { return cell.chart_degree > 1; });
  return row("Mesh",
             fmt::format("{}{}{}, from {} to {}", counted(coarse.cells.size(), "coarse cell"),
                         curved > 0 ? fmt::format(" ({} curved)", curved) : "",
                         coarse.parts > 1 ? fmt::format(" in {} separate parts", coarse.parts) : "",
                         mesh::to_text(box.low, coarse.dim), mesh::to_text(box.high, coarse.dim)));
}

std::string describe_regions(const CoarseMesh& coarse) {
  std::string text;
  for (const MeshRegion& region : coarse.regions) {
    text += row(text.empty() ? "Regions" : "",
                fmt::format("{}, {}", mesh::label_of(region),
                            counted(mesh::cells_in(coarse, region.key()), "cell")));
  }
  return text;
}

std::string describe_tables(const std::vector<NamedTable>& tables) {
  std::string text;
  for (const NamedTable& named : tables) {
    const formula::Table& table = *named.table;
    text += row(text.empty() ? "Tables" : "",
                fmt::format("{}, {}, {}", named.name, counted(table.values().size(), "row"),
                            table.axis(0).is_step ? "step" : "linear"));
    for (int column = 0; column <= table.arguments(); ++column) {
      const bool is_value = column == table.arguments();
      const std::vector<double>& numbers = is_value ? table.values() : table.axis(column).knots;
      const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
      text += row("", fmt::format("  {} '{}', from {:g} to {:g}", is_value ? "value" : "argument",
                                  named.headings[column], *least, *most));
    }
  }
  return text;
}

std::string describe_solids(const Problem& problem) {
  if (problem.flow.solids.empty()) return "";
  const CoarseMesh* fluid = problem.flow.fluid_mesh.get();
  std::string text = fmt::format("none in {}", fmt::join(problem.flow.solids, ", "));
  if (fluid != nullptr) text += "; the fluid has " + counted(fluid->cells.size(), "coarse cell");
  if (fluid != nullptr && fluid->parts > 1)
    text += fmt::format(" in {} separate parts", fluid->parts);
  return row("", text);
}

std::string describe_darcy_flow(const Problem& problem) {
  const Flow& flow = problem.flow;
  const bool stores = !flow.storage.components.front().is_zero();
  return row("Flow",
             fmt::format("Darcy, permeability {}, viscosity {:g}, force {}{}, source {}{}{}",
                         summary(flow.permeability.value()), flow.viscosity, summary(flow.force),
                         unless("0", "storage", flow.storage), summary(flow.source),
                         stores ? ", initial pressure " + summary(flow.initial_pressure) : "",
                         flow.exact_pressure ? ", exact pressure known" : "")) +
         row("", fmt::format("cG({}){}", flow.discretisation.degree,
                             start_of(flow.discretisation, problem.has_steady_flow())));
}

std::string describe_flow(const Problem& problem) {
  const Flow& flow = problem.flow;
  if (!problem.solves_flow()) {
    return row("Flow", "prescribed, velocity " + summary(flow.prescribed_velocity));
  }
  if (flow.is_darcy()) return describe_darcy_flow(problem);
  const int k = flow.discretisation.degree;
  return row("Flow",
             fmt::format("{}Stokes{}, viscosity {:g}{}, force {}, initial velocity {}{}",
                         flow.model == Flow::Model::navier_stokes ? "Navier-" : "",
                         unless("1", "density", {{flow.density}, "", {}}), flow.viscosity,
                         flow.permeability ? ", permeability " + summary(*flow.permeability) : "",
                         summary(flow.force), summary(flow.initial_velocity),
                         flow.exact_velocity ? ", exact velocity known" : "")) +
         row("",
             fmt::format("Q{}/Q{}{}{}", k, k - 1,
                         start_of(flow.discretisation, problem.has_steady_flow()),
                         flow.divergence_free_projection ? ", divergence-free projection" : ""));
}

std::string describe_dispersion(const Transport& transport, int dim) {
  if (!transport.has_dispersion()) return "";
  return fmt::format(", dispersivities {} along the flow and {} across{}",
                     summary(transport.longitudinal_dispersivity),
                     summary(transport.transverse_dispersivity),
                     dim == 3 ? ", vertically " + summary(transport.vertical_dispersivity) : "");
}

std::string describe_transport(const Problem& problem) {
  const std::optional<Transport>& transport = problem.transport;
  if (!transport) return row("Transport", "none");
  const std::string storage = unless("1", "capacity", transport->capacity) +
                              unless("1", "fluid capacity", {{transport->fluid_capacity}, "", {}}) +
                              unless("0", "decay", transport->decay);
  const int time_cells = transport->discretisation.time_cells_per_slab;
  return row("Transport",
             fmt::format("diffusion {}{}{}, reaction {}, source {}{}, initial value {}{}",
                         summary(transport->diffusion),
                         describe_dispersion(*transport, problem.dim), storage,
                         summary(transport->reaction), summary(transport->source),
                         unless("0", "source concentration", transport->source_concentration),
                         summary(transport->initial_value),
                         transport->exact_solution ? ", exact solution known" : "")) +
         row("", fmt::format("cG({}){}{}, dual degree {}, SUPG factor {}",
                             transport->discretisation.degree,
                             start_of(transport->discretisation, problem.is_steady()),
                             time_cells > 1 ? " of " + counted(time_cells, "time cell") : "",
                             transport->dual_degree,
                             transport->supg_factor ? fmt::format("{:g}", *transport->supg_factor)
                                                    : "automatic"));
}

std::string describe_conditions(const Problem& problem, std::size_t patch, bool borders_fluid) {
  if (problem.mesh.patches[patch].on_axis) return "on the axis";
  if (problem.mesh.patches[patch].on_solid) return "a solid's wall";
  std::vector<std::string> parts;
  if (!borders_fluid) {
    parts.emplace_back("solid");
  } else if (problem.solves_flow()) {
    const FlowBoundary& flow = problem.flow.boundaries[patch];
    std::string text = keyword({"Flow", "Boundary"}, "Type", flow.type);
    if (flow.type == FlowBoundary::Type::outflow) text += " at pressure";
    if (flow.type != FlowBoundary::Type::no_slip && flow.type != FlowBoundary::Type::slip)
      text += " " + summary(flow.value);
    if (flow.type == FlowBoundary::Type::robin)
      text += " with coefficient " + summary(flow.coefficient);
    parts.push_back(text);
  }
  if (problem.transport) {
    const TransportBoundary& transport = problem.transport->boundaries[patch];
    std::string text = keyword({"Transport", "Boundary"}, "Type", transport.type);
    if (transport.type != TransportBoundary::Type::no_flux) text += " " + summary(transport.value);
    if (transport.type == TransportBoundary::Type::robin) {
      text += " with coefficient " + summary(transport.coefficient);
    }
    parts.push_back(text);
  }
  return fmt::to_string(fmt::join(parts, "; "));
}

std::string describe_boundaries(const Problem& problem) {
  const std::vector<std::size_t> faces = mesh::count_faces(problem.mesh);
  const std::vector<std::size_t> fluid_faces = mesh::count_faces(problem.flow_mesh());
  std::string text;
  for (std::size_t patch = 0; patch < faces.size(); ++patch) {
    text += row(patch == 0 ? "Boundaries" : "",
                fmt::format("{}, {}: {}", patch_name(problem.mesh.patches[patch]),
                            counted(std::max(faces[patch], fluid_faces[patch]), "face"),
                            describe_conditions(problem, patch, fluid_faces[patch] > 0)));
  }
  const char* label = "Periodic";
  for (const PeriodicPair& pair : problem.mesh.periodic_pairs) {
    text +=
        row(std::exchange(label, ""), fmt::format("{}, {} each, {} apart", mesh::label_of(pair),
                                                  counted(pair.faces.size(), "face"),
                                                  mesh::to_text(pair.translation, problem.dim)));
  }
  return text;
}

std::string describe_goal(const Problem& problem, const Goal& goal) {
  std::string text = (goal.name.empty() ? "" : goal.name + ": ") + goal.type_name;
  if (goal.type == Goal::Type::formula) text += " " + goal.expression_text;
  if (!goal.quantity.text.empty()) text += " of " + goal.quantity.text;
  if (goal.type == Goal::Type::point) {
    text += (goal.quantity.text.empty() ? " " : " at ") +
            mesh::to_text(position(problem.mesh, goal.point), problem.dim);
  }
  if (goal.type == Goal::Type::force)
    text += " along " + mesh::to_text(goal.direction, problem.dim);
  const char* link = " on ";
  for (std::size_t patch = 0; patch < goal.on_patch.size(); ++patch) {
    if (!goal.on_patch[patch]) continue;
    text += link + patch_name(problem.mesh.patches[patch]);
    link = " and ";
  }
  if (goal.at_final_time && !goal.is_error()) text += " at the end time";
  if (goal.is_curve()) text += ", a curve at " + counted(goal.curve_times.size(), "time");
  if (summary(goal.weight) != "1") text += ", weight " + summary(goal.weight);
  if (goal.tolerance > 0) text += fmt::format(", tolerance {:g}", goal.tolerance);
  if (goal.relative_tolerance > 0) {
    text += fmt::format(", relative tolerance {:g}", goal.relative_tolerance);
  }
  if (goal.reference_value) text += fmt::format(", reference value {}", *goal.reference_value);
  if (!goal.sensitivities.empty())
    text += fmt::format(", sensitivities to {}", fmt::join(goal.sensitivities, ", "));
  return text;
}

std::string describe_goals(const Problem& problem) {
  const char* label = problem.goals.size() > 1 ? "Goals" : "Goal";
  std::string text;
  for (const Goal& goal : problem.goals)
    text += row(std::exchange(label, ""), describe_goal(problem, goal));
  return text;
}

std::string describe_adaptivity(const Problem& problem) {
  const Adaptivity& adaptivity = problem.adaptivity;
  std::string method = fmt::format("strategy {}, weights {}",
                                   keyword({"Adaptivity"}, "Strategy", adaptivity.strategy),
                                   keyword({"Adaptivity"}, "Weights", adaptivity.weights));
  if (adaptivity.flow_indicator != Adaptivity::FlowIndicator::dual) {
    method +=
        ", flow indicator " + keyword({"Adaptivity"}, "Flow indicator", adaptivity.flow_indicator);
  }
  std::string limits =
      fmt::format("at most {} of {:g} unknowns", counted(adaptivity.maximum_loops, "loop"),
                  adaptivity.maximum_unknowns);
  if (adaptivity.maximum_wall_time)
    limits += fmt::format(", {:g} s", *adaptivity.maximum_wall_time);
  limits +=
      fmt::format("; the first has {}{:.10g}", adaptivity.break_times.empty() ? "" : "at least ",
                  case_file::initial_unknowns(problem));
  std::string text = row("Adaptivity", method) + row("", limits);
  if (adaptivity.break_times.empty()) return text;
  constexpr std::size_t most_shown = 200;
  const std::vector<double>& times = adaptivity.break_times;
  return text + row("Break times", times.size() > most_shown
                                       ? fmt::format("{}, from {:g} to {:g}", times.size(),
                                                     times.front(), times.back())
                                       : fmt::format("{:g}", fmt::join(times, ", ")));
}

std::string describe_output(const Problem& problem) {
  const Output& output = problem.output;
  const std::string times =
      output.times.empty() ? "each slab's end" : counted(output.times.size(), "time");
  return row("Output", fmt::format("fields: {}{}; {}", keyword({"Output"}, "Fields", output.fields),
                                   problem.is_steady() ? "" : ", at " + times,
                                   counted(output.probes.size(), "probe")));
}

}  // namespace

std::string describe(const Problem& problem) {
  const int radial = problem.mesh.radial;
  return row("Case",
             fmt::format("{}, in {}D{}, {}", problem.name, problem.dim,
                         radial < 0 ? "" : fmt::format(" turned about the {} axis", "yx"[radial]),
                         problem.is_steady()
                             ? "steady"
                             : fmt::format("from t = 0 to {:g}", problem.end_time))) +
         describe_mesh(problem.mesh) + describe_regions(problem.mesh) +
         describe_tables(problem.tables) + describe_flow(problem) + describe_solids(problem) +
         describe_transport(problem) + describe_boundaries(problem) + describe_goals(problem) +
         describe_adaptivity(problem) + describe_output(problem);
}

}  // namespace slabflow::problem
