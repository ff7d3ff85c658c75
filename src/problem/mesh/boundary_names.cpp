#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem {

using namespace mesh;
using case_file::folded;

namespace {

/// The kinds of name, strongest first.
enum class Claim { formula, physical, id, fallback, none };

bool is_among(const std::string& name, const std::vector<std::string>& names) {
  return std::any_of(names.begin(), names.end(), [key = folded(name)](const std::string& other) {
    return folded(other) == key;
  });
}

std::vector<unsigned> ids_of(const BoundaryPatch& patch) {
  std::vector<unsigned> ids = patch.further_ids;
  ids.push_back(patch.id);
  return ids;
}

Claim claim(const std::string& name, const BoundaryPatch& patch) {
  if (!patch.formula_name.empty() && is_among(name, {patch.formula_name})) return Claim::formula;
  if (is_among(name, patch.physical_names)) return Claim::physical;
  for (const unsigned id : ids_of(patch)) {
    if (parse_number(folded(name)) == static_cast<double>(id)) return Claim::id;
  }
  return folded(name) == "default" ? Claim::fallback : Claim::none;
}

[[noreturn]] void refuse(const CoarseMesh& mesh, const BoundaryName& missing) {
  std::vector<std::string> names = mesh.matching_names;
  std::set<unsigned> ids;
  for (const BoundaryPatch& patch : mesh.patches) {
    for (const std::string& name : patch.physical_names) {
      if (!is_among(name, names)) names.push_back(name);
    }
    for (const unsigned id : ids_of(patch)) ids.insert(id);
  }
  names.emplace_back("default");
  std::string advice;
  if (is_among(missing.name, mesh.idle_names)) {
    advice = " Its formula in Mesh/Boundaries holds at the centre of no boundary face; change it.";
  } else {
    advice = case_file::suggestion(missing.name, names);
    if (advice.empty()) advice = " Use one of its boundaries, or name one in Mesh/Boundaries.";
  }
  throw InputError(
      missing.origin,
      fmt::format("the mesh has no boundary '{}'.{} It has: {}, and the id{} {}.", missing.name,
                  advice, fmt::join(names, ", "), ids.size() > 1 ? "s" : "", fmt::join(ids, ", ")));
}

bool holds(const MeshDescription::NamedBoundary& boundary, const Point& center, int dim) {
  const double value = boundary.condition(center[0], center[1], center[2]);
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
        if (!holds(boundary, center, mesh.dim)) continue;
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
    bool exists = is_among(names[n].name, mesh.matching_names);
    for (std::size_t p = 0; p < mesh.patches.size(); ++p) {
      const Claim kind = claim(names[n].name, mesh.patches[p]);
      exists = exists || kind != Claim::none;
      if (kind < strongest[p]) {
        strongest[p] = kind;
        matches[p] = static_cast<int>(n);
      }
    }
    if (!exists) refuse(mesh, names[n]);
  }
  return matches;
}

}  // namespace slabflow::problem
