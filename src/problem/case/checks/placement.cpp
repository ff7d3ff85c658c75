#include <fmt/format.h>

#include <algorithm>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/case/manufactured.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/problem/mesh/patches.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/walls.h"

namespace slabflow::problem::case_file {
namespace {

bool is_default(const BoundaryName& name) { return folded(name.name) == "default"; }

void warn_of_doubts(const std::vector<BoundaryName>& names, Case& result) {
  for (const std::string& doubt : mesh::doubts_about(result.problem.mesh, names)) {
    result.warnings.push_back(doubt);
  }
}

/// For each patch, whether it has an area in the mesh of an equation.
std::vector<bool> patches_with_area(const CoarseMesh& coarse) {
  const std::vector<std::size_t> faces = mesh::count_faces(coarse);
  std::vector<bool> has_area(faces.size());
  for (std::size_t patch = 0; patch < faces.size(); ++patch)
    has_area[patch] = faces[patch] > 0 && !coarse.patches[patch].on_axis;
  return has_area;
}

/// Whether all patches that match the name of this index lie on the axis.
bool is_axis(const CoarseMesh& coarse, const std::vector<int>& matches, int name) {
  for (std::size_t patch = 0; patch < matches.size(); ++patch)
    if (matches[patch] == name && !coarse.patches[patch].on_axis) return false;
  return true;
}

/// `coarse` is the mesh of the conditions' equation.
template <typename Condition>
std::vector<Condition> on_patches(const NamedConditions<Condition>& named, const CoarseMesh& coarse,
                                  Case& result) {
  const std::vector<int> claims = match_boundaries(result.problem.mesh, named.names);
  const std::vector<bool> has_area = patches_with_area(coarse);
  std::vector<int> matches = claims;
  for (std::size_t patch = 0; patch < matches.size(); ++patch)
    if (!has_area[patch]) matches[patch] = -1;
  warn_of_doubts(named.names, result);
  std::vector<Condition> conditions;
  conditions.reserve(matches.size());
  for (const int i : matches) conditions.push_back(i < 0 ? named.otherwise : named.conditions[i]);
  for (std::size_t i = 0; i < named.names.size(); ++i) {
    const BoundaryName& name = named.names[i];
    if (is_default(name) || std::count(matches.begin(), matches.end(), static_cast<int>(i)) > 0) {
      continue;
    }
    const std::string start =
        fmt::format("{}: Boundary {} has no effect, since ", name.origin.text(), name.name);
    if (std::count(claims.begin(), claims.end(), static_cast<int>(i)) == 0)
      result.notes.push_back(start + "other names cover all of its faces.");
    else if (is_axis(coarse, claims, static_cast<int>(i)))
      result.warnings.push_back(start +
                                "it lies on the axis, which takes no condition. Remove it, or "
                                "check Axis.");
    else
      result.warnings.push_back(start +
                                "it borders only on Flow/Solid, where nothing flows. Remove it "
                                "from Flow, or check the solids.");
  }
  return conditions;
}

/// Formulas know no normal, so a manufactured flux needs a patch that has only one.
void give_normal(Data& value, std::size_t patch, const CoarseMesh& coarse) {
  formula::Formula& formula = value.components.front();
  if (!reads_normal(formula)) return;
  std::optional<Point> normal;
  for (const Sample& sample : boundary_samples(coarse, 3)) {
    if (sample.patch != static_cast<int>(patch)) continue;
    if (!normal) normal = sample.normal;
    if (norm(sample.normal - *normal) <= 1e-9) continue;
    throw InputError(value.origin,
                     fmt::format("{} can be 'manufactured' only on a flat boundary, and this one "
                                 "turns near {}. Name each side in Mesh/Boundaries, or write a "
                                 "formula.",
                                 value.key, mesh::to_text(sample.position, coarse.dim)));
  }
  formula = with_normal(formula, normal.value_or(Point{}));
}

bool reads_computed_flow(const Problem& problem, const Goal& goal) {
  return problem.solves_flow() && problem.is_flow_goal(goal);
}

/// Marks the walls of the solid of this name, if a goal of the flow names one.
bool mark_solid(const Problem& problem, const Goal& goal, const BoundaryName& name,
                std::vector<bool>& on_patch) {
  if (!reads_computed_flow(problem, goal)) return false;
  const std::vector<BoundaryPatch>& patches = problem.mesh.patches;
  const std::vector<bool> has_area = patches_with_area(problem.flow_mesh());
  bool is_solid = false, is_boundary = false;
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    if (mesh::is_wall_of(name.name, patches[patch])) on_patch[patch] = is_solid = true;
    is_boundary = is_boundary || (has_area[patch] &&
                                  mesh::claim(name.name, patches[patch]) < mesh::Claim::fallback);
  }
  if (is_solid && is_boundary) {
    throw InputError(name.origin,
                     fmt::format("{}/Boundary {} is both a solid and a boundary of the fluid. Give "
                                 "the one that you mean a name of its own, in Mesh/Regions and "
                                 "Flow/Solid, or in Mesh/Boundaries.",
                                 goal.section(), excerpt(name.name)));
  }
  return is_solid;
}

/// `default` means the same faces as in the equation that the goal belongs to.
std::vector<bool> goal_patches(Draft& draft, const Goal& goal, const GoalPlace& place) {
  const Problem& problem = draft.result.problem;
  std::vector<bool> on_patch(problem.mesh.patches.size());
  const bool is_of_flow = reads_computed_flow(problem, goal);
  const std::vector<bool> has_area =
      patches_with_area(is_of_flow ? problem.flow_mesh() : problem.mesh);
  for (const BoundaryName& name : place.boundaries) {
    if (mark_solid(problem, goal, name, on_patch)) continue;
    std::vector<BoundaryName> names = {name};
    if (is_default(name)) {
      const auto& others =
          is_of_flow ? draft.flow_boundaries.names : draft.transport_boundaries.names;
      std::remove_copy_if(others.begin(), others.end(), std::back_inserter(names), is_default);
    }
    const std::vector<int> matches = match_boundaries(problem.mesh, names);
    if (std::count(matches.begin(), matches.end(), 0) == 0) {
      throw InputError(name.origin,
                       fmt::format("{}/Boundary {} has no faces, since other names cover them "
                                   "all. Use those names.",
                                   goal.section(), excerpt(name.name)));
    }
    bool is_found = false;
    for (std::size_t patch = 0; patch < matches.size(); ++patch)
      if (matches[patch] == 0 && has_area[patch]) on_patch[patch] = is_found = true;
    if (is_axis(problem.mesh, matches, 0)) {
      throw InputError(name.origin, fmt::format("{}/Boundary {} lies on the axis, which has no "
                                                "area. Choose another boundary, or check Axis.",
                                                goal.section(), excerpt(name.name)));
    }
    if (!is_found) {
      throw InputError(
          name.origin,
          fmt::format("{}/Boundary {} borders only on Flow/Solid, where nothing flows. "
                      "Choose a boundary of the fluid, or the name of a solid for its "
                      "walls.",
                      goal.section(), excerpt(name.name)));
    }
    warn_of_doubts({name}, draft.result);
  }
  return on_patch;
}

CellPoint find_cell(const CoarseMesh& coarse, const Point& point, const std::string& key,
                    const Origin& origin, Case& result) {
  if (const auto found = locate(coarse, point)) return *found;
  // What rounding to three digits does to a point on a circle of radius one.
  constexpr double rounding = 4e-4;
  const CellPoint on_wall = mesh::nearest_on_boundary(coarse, point);
  const Point nearest = position(coarse, on_wall);
  const double distance = norm(nearest - point);
  if (distance <= rounding * mesh::passage_width(coarse)) {
    result.notes.push_back(fmt::format(
        "{}: {}: the point {} lies {:.2g} outside the domain, and is moved onto the wall.",
        origin.text(), key, mesh::to_text(point, coarse.dim), distance));
    return on_wall;
  }
  if (locate(result.problem.mesh, point)) {
    throw InputError(origin,
                     fmt::format("{}: the point {} lies in Flow/Solid, where nothing flows. "
                                 "Move it into the fluid; the nearest point of the wall is "
                                 "{}, at a distance of {:.3g}.",
                                 key, mesh::to_text(point, coarse.dim),
                                 mesh::to_text(nearest, coarse.dim), distance));
  }
  const mesh::Box box(nodes_of(result.problem.mesh));
  throw InputError(
      origin, fmt::format("{}: the point {} is outside the domain, which reaches from {} to {}{}. "
                          "Move it inside; the nearest point of the wall is {}, at a distance of "
                          "{:.3g}.",
                          key, mesh::to_text(point, coarse.dim), mesh::to_text(box.low, coarse.dim),
                          mesh::to_text(box.high, coarse.dim),
                          box.contains(point) ? " but does not fill that box" : "",
                          mesh::to_text(nearest, coarse.dim), distance));
}

/// In a cell of the whole mesh, which for a goal of the flow holds fluid.
CellPoint goal_point(const Goal& goal, const Point& point, const Origin& origin, Case& result) {
  const Problem& problem = result.problem;
  const CoarseMesh& coarse =
      reads_computed_flow(problem, goal) ? problem.flow_mesh() : problem.mesh;
  CellPoint found = find_cell(coarse, point, goal.section() + "/Point", origin, result);
  if (!coarse.whole_cells.empty()) found.cell = coarse.whole_cells[found.cell];
  return found;
}

}  // namespace

void place_conditions(const Draft& draft, Case& result) {
  Problem& problem = result.problem;
  problem.flow.boundaries = on_patches(draft.flow_boundaries, problem.flow_mesh(), result);
  for (std::size_t patch = 0; patch < problem.mesh.patches.size(); ++patch) {
    if (problem.mesh.patches[patch].on_axis)
      problem.flow.boundaries[patch].type = FlowBoundary::Type::slip;
    give_normal(problem.flow.boundaries[patch].value, patch, problem.flow_mesh());
  }
  if (!problem.transport) return;
  problem.transport->boundaries = on_patches(draft.transport_boundaries, problem.mesh, result);
  for (std::size_t patch = 0; patch < problem.mesh.patches.size(); ++patch)
    give_normal(problem.transport->boundaries[patch].value, patch, problem.mesh);
}

void place_on_mesh(Draft& draft) {
  Problem& problem = draft.result.problem;
  place_conditions(draft, draft.result);
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    Goal& goal = problem.goals[i];
    const GoalPlace& place = draft.goal_places[i];
    goal.on_patch = goal_patches(draft, goal, place);
    if (place.point) goal.point = goal_point(goal, *place.point, place.point_origin, draft.result);
  }
  for (const auto& curved : draft.mesh.curved_boundaries) {
    warn_of_doubts({{curved.name, curved.origin}}, draft.result);
  }
  for (const Point& probe : draft.probes) {
    problem.output.probes.push_back(
        find_cell(problem.mesh, probe, "Output/Probes", draft.probes_origin, draft.result));
  }
}

}  // namespace slabflow::problem::case_file
