// Names that are valid, but may cover other faces than the user thinks.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::mesh {
namespace {

using Patches = std::set<std::size_t>;

/// Each thing that the name could stand for, in words, with its patches.
std::map<std::string, Patches> meanings_of(const CoarseMesh& mesh, const std::string& name) {
  std::map<std::string, Patches> meanings;
  const std::string formula = "a formula in Mesh/Boundaries";
  if (is_among(name, mesh.matching_names) || is_among(name, mesh.idle_names)) meanings[formula];
  for (std::size_t p = 0; p < mesh.patches.size(); ++p) {
    const BoundaryPatch& patch = mesh.patches[p];
    if (patch.on_solid) continue;
    if (claim(name, patch) == Claim::formula) meanings[formula].insert(p);
    for (const std::string& physical : patch.physical_names) {
      if (is_among(name, {physical})) meanings[label_of({physical})].insert(p);
    }
    std::vector<unsigned> ids = patch.further_ids;
    ids.push_back(patch.id);
    for (const unsigned id : ids) {
      if (spells_id(name, id)) meanings[label_of({"", id})].insert(p);
    }
    if (is_among(name, {"default"})) meanings["all faces that are left over"].insert(p);
  }
  return meanings;
}

std::optional<std::string> clash(const CoarseMesh& mesh, const BoundaryName& name) {
  std::vector<std::string> labels;
  std::set<Patches> covered;
  for (const auto& [label, patches] : meanings_of(mesh, name.name)) {
    labels.push_back(label);
    covered.insert(patches);
  }
  if (covered.size() < 2) return std::nullopt;
  return fmt::format(
      "{}: the boundary name '{}' is taken more than once: by {}. It covers the faces of all of "
      "them. Give each a name of its own, which is no number and differs by more than letter case.",
      name.origin.text(), name.name, fmt::join(labels, " and by "));
}

/// Id 0 is both an id like any other and that of faces without one.
std::optional<std::string> unnamed_faces(const CoarseMesh& mesh, const BoundaryName& name,
                                         const Patches& patches) {
  std::map<IdSource, std::size_t> faces;
  std::map<IdSource, CellPoint> places;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    for (int f = 0; f < 2 * mesh.dim; ++f) {
      const CoarseCell& cell = mesh.cells[c];
      if (cell.patches[f] < 0 || patches.count(cell.patches[f]) == 0) continue;
      ++faces[cell.id_sources[f]];
      places.try_emplace(cell.id_sources[f], CellPoint{c, face_center(mesh.dim, f)});
    }
  }
  // On a mesh without ids, 0 can only mean the whole boundary.
  const bool has_ids = std::any_of(mesh.patches.begin(), mesh.patches.end(),
                                   [](const BoundaryPatch& patch) { return patch.id != 0; });
  if (faces.size() == 1 && !has_ids) return std::nullopt;
  std::vector<std::string> kinds;
  for (const auto& [source, count] : faces) {
    if (source == IdSource::given) continue;
    kinds.push_back(fmt::format("{} that {}, as at {}", counted(count, "face"),
                                source == IdSource::laid_bare ? "'Keep cells where' lays bare"
                                                              : "the mesh file gives no id",
                                to_text(position(mesh, places[source]), mesh.dim)));
  }
  if (kinds.empty()) return std::nullopt;
  return fmt::format(
      "{}: the boundary id 0 {}covers {}. Name the faces that you mean in Mesh/Boundaries, or use "
      "'default' for all that are left over.",
      name.origin.text(), faces.count(IdSource::given) > 0 ? "also " : "",
      fmt::join(kinds, ", and "));
}

}  // namespace

std::vector<std::string> doubts_about(const CoarseMesh& mesh,
                                      const std::vector<BoundaryName>& names) {
  const std::vector<int> matches = match_boundaries(mesh, names);
  std::vector<std::string> doubts;
  for (std::size_t n = 0; n < names.size(); ++n) {
    const BoundaryName& name = names[n];
    if (const auto doubt = clash(mesh, name)) doubts.push_back(*doubt);
    Patches by_id_0;
    std::set<std::string> rivals;
    for (std::size_t p = 0; p < matches.size(); ++p) {
      const Claim kind = claim(name.name, mesh.patches[p]);
      if (kind >= Claim::fallback) continue;
      if (matches[p] == static_cast<int>(n)) {
        if (kind == Claim::id && spells_id(name.name, 0)) by_id_0.insert(p);
      } else if (claim(names[matches[p]].name, mesh.patches[p]) == kind) {
        rivals.insert(names[matches[p]].name);
      }
    }
    if (!by_id_0.empty()) {
      if (const auto doubt = unnamed_faces(mesh, name, by_id_0)) doubts.push_back(*doubt);
    }
    if (rivals.empty()) continue;
    doubts.push_back(fmt::format(
        "{}: the boundary '{}' shares faces with '{}', whose subsection comes first and holds "
        "there. Put each face into one of these groups only.",
        name.origin.text(), name.name, fmt::join(rivals, "' and '")));
  }
  return doubts;
}

}  // namespace slabflow::problem::mesh
