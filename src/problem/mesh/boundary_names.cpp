#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "slabflow/formula/substitution.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/problem/mesh/periodic.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem {

using namespace mesh;
using case_file::folded;

bool mesh::is_among(const std::string& name, const std::vector<std::string>& names) {
  return std::any_of(names.begin(), names.end(), [key = folded(name)](const std::string& other) {
    return folded(other) == key;
  });
}

bool mesh::has_id(const BoundaryPatch& patch, unsigned id) {
  return patch.id == id || std::count(patch.further_ids.begin(), patch.further_ids.end(), id) > 0;
}

bool mesh::spells_id(const std::string& name, unsigned id) {
  return parse_number(folded(name)) == static_cast<double>(id);
}

std::string mesh::label_of(const MeshGroup& group) {
  return group.name.empty() ? fmt::format("the id {}", group.id)
                            : fmt::format("the physical group '{}'", group.name);
}

bool mesh::has_lost_its_groups(const CoarseMesh& mesh) {
  return !mesh.groups.empty() &&
         std::all_of(mesh.groups.begin(), mesh.groups.end(),
                     [](const MeshGroup& group) { return group.elements == 0; });
}

Claim mesh::claim(const std::string& name, const BoundaryPatch& patch) {
  if (patch.on_solid) return Claim::none;
  if (!patch.formula_name.empty() && is_among(name, {patch.formula_name})) return Claim::formula;
  if (is_among(name, patch.physical_names)) return Claim::physical;
  const auto is_meant = [&](unsigned id) { return spells_id(name, id); };
  if (is_meant(patch.id) ||
      std::any_of(patch.further_ids.begin(), patch.further_ids.end(), is_meant)) {
    return Claim::id;
  }
  return folded(name) == "default" ? Claim::fallback : Claim::none;
}

bool mesh::is_wall_of(const std::string& solid, const BoundaryPatch& patch) {
  return patch.on_solid && is_among(solid, patch.physical_names);
}

namespace {

/// Why a group that the file knows by this name is no boundary; empty if there is no such group.
std::string fate_of_group(const CoarseMesh& mesh, const std::string& name) {
  const MeshGroup* group = nullptr;
  for (const MeshGroup& other : mesh.groups) {
    if (!is_among(name, {other.name}) && !spells_id(name, other.id)) continue;
    if (group == nullptr || other.dim == mesh.dim - 1) group = &other;
  }
  if (group == nullptr) return "";
  if (has_lost_its_groups(mesh)) return fmt::format(" The file names it, but {}", lost_groups);
  if (group->elements == 0) {
    return " The file names it, but no element carries it; check what the group selects.";
  }
  if (group->dim != mesh.dim - 1) {
    constexpr std::array kinds{"points", "curves", "surfaces", "volumes"};
    return fmt::format(" That is a group of {}, and a boundary in {}D needs a Physical {}.",
                       kinds[group->dim], mesh.dim, mesh.dim == 2 ? "Curve" : "Surface");
  }
  if (group->interior_faces > 0) {
    return fmt::format(
        " Its faces are interior ones, between two cells, as at {}, and take no condition or "
        "goal. {}",
        to_text(group->interior_place, mesh.dim), interior_remedy);
  }
  return " Its elements are not faces of any cell that is kept; check the group, and 'Keep cells "
         "where'.";
}

[[noreturn]] void refuse(const CoarseMesh& mesh, const BoundaryName& missing) {
  std::vector<std::string> names = mesh.matching_names;
  std::set<unsigned> ids;
  for (const BoundaryPatch& patch : mesh.patches) {
    if (patch.on_solid) continue;
    for (const std::string& name : patch.physical_names) {
      if (!is_among(name, names)) names.push_back(name);
    }
    ids.insert(patch.id);
    ids.insert(patch.further_ids.begin(), patch.further_ids.end());
  }
  if (ids.empty()) {
    throw InputError(missing.origin,
                     fmt::format("the mesh has no boundary '{}', nor any other: Mesh/Periodic "
                                 "joins all its sides. Remove the name, or a pair.",
                                 missing.name));
  }
  names.emplace_back("default");
  std::string advice;
  if (is_among(missing.name, mesh.idle_names)) {
    advice = " Its formula in Mesh/Boundaries holds at the centre of no boundary face; change it.";
  } else {
    advice = fate_of_group(mesh, missing.name);
    if (advice.empty()) advice = case_file::suggestion(missing.name, names);
    if (advice.empty()) advice = " Use one of its boundaries, or name one in Mesh/Boundaries.";
  }
  throw InputError(
      missing.origin,
      fmt::format("the mesh has no boundary '{}'.{} It has: {}, and the id{} {}.", missing.name,
                  advice, fmt::join(names, ", "), ids.size() > 1 ? "s" : "", fmt::join(ids, ", ")));
}

/// An earlier formula may have taken a name's faces, and a periodic domain may have no boundary.
void check_name_without_faces(const CoarseMesh& mesh, const BoundaryName& name) {
  if (const PeriodicPair* pair = pair_with(mesh, name.name)) {
    throw InputError(
        name.origin,
        fmt::format("the boundary '{}' is joined by Mesh/Periodic, in the pair '{}'. Its faces lie "
                    "inside the periodic domain, and take no condition or goal. Remove one of the "
                    "two. Flow/Force drives a periodic flow, and the integral of the velocity over "
                    "the period's length is its flow rate.",
                    name.name, label_of(*pair)));
  }
  if (is_among(name.name, mesh.matching_names) || folded(name.name) == "default") return;
  for (const BoundaryPatch& patch : mesh.patches) {
    if (!is_wall_of(name.name, patch)) continue;
    throw InputError(
        name.origin,
        fmt::format("'{}' is a solid, and no boundary. Its faces to the fluid are no-slip walls, "
                    "which the transport passes, so only goals of the flow take that name. Name "
                    "its outer faces in Mesh/Boundaries, or read it with Weight = in({}).",
                    name.name, name.name));
  }
  refuse(mesh, name);
}

bool holds(const MeshDescription::NamedBoundary& boundary, const Point& center,
           const formula::Zone& zone, int dim) {
  const double value = within(boundary.condition, zone)(center[0], center[1], center[2]);
  if (std::isnan(value)) {
    throw InputError(boundary.origin,
                     fmt::format("the formula of the boundary '{}' is not a number at {}. Change "
                                 "it so that it has a value on every boundary face.",
                                 boundary.name, to_text(center, dim)));
  }
  return value != 0;
}

}  // namespace

void mesh::name_boundaries(CoarseMesh& mesh, const MeshDescription& description,
                           const std::vector<BoundaryName>& settled) {
  std::vector<BoundaryPatch> patches;
  std::map<std::pair<int, std::string>, int> numbers;
  std::set<std::string> matching;
  for (int face = 0; face < 2 * mesh.dim; ++face) {
    ChartSampler centers(mesh.dim, face_center(mesh.dim, face));
    for (CoarseCell& cell : mesh.cells) {
      if (cell.patches[face] < 0) continue;
      BoundaryPatch patch = mesh.patches[cell.patches[face]];
      if (std::none_of(settled.begin(), settled.end(), [&](const BoundaryName& name) {
            return claim(name.name, patch) == Claim::formula;
          })) {
        patch.formula_name.clear();
      }
      const Point center = centers.positions(cell).front();
      for (const MeshDescription::NamedBoundary& boundary : description.boundaries) {
        if (!holds(boundary, center, mesh.zones[cell.zone], mesh.dim)) continue;
        matching.insert(boundary.name);
        if (patch.formula_name.empty()) patch.formula_name = boundary.name;
      }
      matching.insert(patch.formula_name);
      const auto [number, is_new] =
          numbers.try_emplace({cell.patches[face], patch.formula_name}, patches.size());
      if (is_new) patches.push_back(patch);
      cell.patches[face] = number->second;
    }
  }
  mesh.patches = patches;
  mesh.matching_names.clear();
  mesh.idle_names.clear();
  for (const MeshDescription::NamedBoundary& boundary : description.boundaries) {
    (matching.count(boundary.name) > 0 ? mesh.matching_names : mesh.idle_names)
        .push_back(boundary.name);
  }
}

std::vector<int> match_boundaries(const CoarseMesh& mesh, const std::vector<BoundaryName>& names) {
  std::vector<int> matches(mesh.patches.size(), -1);
  std::vector<Claim> strongest(mesh.patches.size(), Claim::none);
  for (std::size_t n = 0; n < names.size(); ++n) {
    bool exists = false;
    for (std::size_t p = 0; p < mesh.patches.size(); ++p) {
      const Claim kind = claim(names[n].name, mesh.patches[p]);
      exists = exists || kind != Claim::none;
      if (kind < strongest[p]) {
        strongest[p] = kind;
        matches[p] = static_cast<int>(n);
      }
    }
    if (!exists) check_name_without_faces(mesh, names[n]);
  }
  return matches;
}

}  // namespace slabflow::problem
