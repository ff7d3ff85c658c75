#include "slabflow/problem/case/draft.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "slabflow/problem/case/curve_times.h"

namespace slabflow::problem::case_file {
namespace {

void refuse_empty_case(const Settings& top) {
  const auto is_present = [](const Settings& section) { return !section.origin.file.empty(); };
  if (top.all().empty() && std::none_of(top.sections.begin(), top.sections.end(), is_present)) {
    throw InputError(top.origin,
                     "the case is empty, so there is nothing to solve. Start from an example, or "
                     "from the output of 'slabflow parameters'.");
  }
}

void read_solver_and_output(const Section& top, Draft& draft) {
  Problem& problem = draft.result.problem;
  const Section solver = top.section("Solver");
  problem.solver.type = solver["Type"].choice<Solver::Type>();
  problem.solver.tolerance = solver["Tolerance"].optional_number();

  const Section output = top.section("Output");
  problem.output.fields = output["Fields"].choice<Output::Fields>();
  problem.output.times = read_times(output["Times"], top);
  const Value probes = output["Probes"];
  draft.probes = probes.points();
  draft.probes_origin = probes.origin();
  if (!draft.probes.empty() && !problem.transport) {
    probes.refuse(
        "record u, and the case has no Transport section. Add one, or remove the probes.");
  }
}

Origin size_origin(const Section& top) {
  Value latest = top.section("Adaptivity")["Maximum unknowns"];
  for (const char* equation : {"Flow", "Transport"}) {
    for (const char* key : {"Initial refinements", "Initial slabs"}) {
      const Value value = top.section(equation)[key];
      if (value.is_changed()) latest = Value::latest({latest, value});
    }
  }
  return latest.origin();
}

/// All that a constant may enter and still have a sensitivity, and what that rests on.
void read_equations_and_goals(const Section& top, Draft& draft) {
  Problem& problem = draft.result.problem;
  read_definitions(top);
  problem.dim = top.context().dim = top["Dimension"].integer();
  read_time(top, problem);
  draft.steady_origin = top["Steady"].origin();
  read_symmetry(top, draft);
  read_mesh(top, draft);
  read_flow(top, draft);
  if (!problem.is_steady()) top.context().why_timeless.clear();
  read_transport(top, draft);
  if (!problem.solves_flow() && !problem.transport) {
    top.section("Flow")["Model"].refuse(
        "= prescribed leaves nothing to solve without a Transport section. Add one, or set "
        "Model = stokes.");
  }
  read_goals(top, draft);
}

}  // namespace

Draft read_draft(const std::string& bytes, const std::string& path,
                 const std::vector<std::string>& overrides,
                 const std::vector<std::string>& custom_goals, const FileReader& read_file,
                 const FileReader& read_table_file) {
  Draft draft;
  draft.settings = std::make_shared<Settings>();
  draft.custom_goals = custom_goals;
  Settings& settings = *draft.settings;
  read_settings(settings, bytes, path, overrides, read_file);
  refuse_empty_case(settings);
  Context context;
  context.case_file = settings.origin;
  const Section top(settings, context);

  Problem& problem = draft.result.problem;
  problem.name = std::filesystem::path(path).stem().string();
  read_tables(top, read_table_file, problem);
  read_equations_and_goals(top, draft);
  drop_keys_of_time(top, problem);
  check_axial_goals(top, draft);
  read_adaptivity(top, problem);
  choose_flow_degree(top, problem);
  check_combinations(top, problem);
  read_solver_and_output(top, draft);

  draft.size_origin = size_origin(top);
  draft.result.parameters = used_parameters(settings);
  draft.result.identity = used_identity(settings);
  add_curve_times(problem, draft.result.identity);
  draft.constants = varied_constants(top, problem);
  draft.mesh.region_uses = std::move(context.region_uses);
  draft.result.notes = std::move(context.notes);
  return draft;
}

Draft read_varied_draft(const Draft& base, const std::string& constant, double value) {
  Context context;
  context.case_file = base.settings->origin;
  for (const NamedTable& named : base.result.problem.tables)
    context.tables[named.name] = named.table;
  context.definitions[constant] = value;
  Draft draft;
  draft.custom_goals = base.custom_goals;
  read_equations_and_goals({*base.settings, context}, draft);
  return draft;
}

}  // namespace slabflow::problem::case_file
