#include "slabflow/problem/case/draft.h"

#include <algorithm>
#include <filesystem>
#include <utility>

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

}  // namespace

Draft read_draft(const std::string& bytes, const std::string& path,
                 const std::vector<std::string>& overrides,
                 const std::vector<std::string>& custom_goals, const FileReader& read_file,
                 const FileReader& read_table_file) {
  Settings settings;
  read_settings(settings, bytes, path, overrides, read_file);
  refuse_empty_case(settings);
  Context context;
  context.case_file = settings.origin;
  const Section top(settings, context);

  Draft draft;
  Problem& problem = draft.result.problem;
  problem.name = std::filesystem::path(path).stem().string();
  read_tables(top, read_table_file, problem);
  read_definitions(top);
  problem.dim = context.dim = top["Dimension"].integer();
  read_time(top, problem);
  draft.steady_origin = top["Steady"].origin();
  read_symmetry(top, draft);
  read_mesh(top, draft);
  read_flow(top, draft);
  if (!problem.is_steady()) context.why_timeless.clear();
  read_transport(top, draft);
  if (!problem.solves_flow() && !problem.transport) {
    top.section("Flow")["Model"].refuse(
        "= prescribed leaves nothing to solve without a Transport section. Add one, or set "
        "Model = stokes.");
  }
  read_goal(top, custom_goals, draft);
  drop_keys_of_time(top, problem);
  check_axial_goal(top, draft);
  read_adaptivity(top, problem);
  choose_flow_degree(top, problem);
  check_combinations(top, problem);
  read_solver_and_output(top, draft);

  draft.mesh.region_uses = std::move(context.region_uses);
  draft.size_origin = size_origin(top);
  draft.result.parameters = used_parameters(settings);
  draft.result.identity = used_identity(settings);
  draft.result.notes = std::move(context.notes);
  return draft;
}

}  // namespace slabflow::problem::case_file
