#include "slabflow/problem/mesh/fluid.h"

#include <algorithm>
#include <map>
#include <utility>

#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/problem/mesh/patches.h"
#include "slabflow/support/assertion.h"

namespace slabflow::problem::mesh {
namespace {

using Names = std::vector<std::string>;
using Faces = PeriodicPair::Faces;

/// For each zone, the solids that hold it: as the case names them, and as the mesh file does.
std::vector<Names> solids_of_zones(const CoarseMesh& mesh, const Names& solids) {
  std::vector<Names> all;
  for (const formula::Zone& zone : mesh.zones) {
    Names& names = all.emplace_back();
    for (const std::string& solid : solids) {
      if (zone.count(solid) == 0) continue;
      names.push_back(solid);
      for (const MeshRegion& region : mesh.regions)
        if (region.id && spells_id(solid, *region.id) && !region.name.empty())
          names.push_back(region.name);
    }
  }
  return all;
}

/// The two sides of each face that two cells share.
std::vector<Faces> interior_faces(const CoarseMesh& mesh) {
  std::vector<Faces> all;
  std::map<Key, std::pair<unsigned, int>> first_sides;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      if (mesh.cells[c].patches[face] >= 0) continue;
      const auto [first, is_new] =
          first_sides.try_emplace(key_of(face_cycle(mesh.dim, mesh.cells[c], face)), c, face);
      if (!is_new) all.push_back({{first->second.first, c}, {first->second.second, face}, {}});
    }
  }
  return all;
}

/// Takes the solids' cells out of a copy of the whole mesh.
class FluidCutter {
 public:
  FluidCutter(const CoarseMesh& whole, std::vector<Names> solids, const Origin& origin)
      : whole_(whole), solids_(std::move(solids)), numbers_(whole.cells.size()) {
    draft_.origin = origin;
    CoarseMesh& fluid = draft_.mesh = whole;
    fluid.cells.clear();
    fluid.warnings.clear();
    fluid.periodic_pairs.clear();
    for (unsigned c = 0; c < whole.cells.size(); ++c) {
      if (!solids_of(c).empty()) continue;
      numbers_[c] = fluid.cells.size();
      fluid.cells.push_back(whole.cells[c]);
      fluid.whole_cells.push_back(c);
    }
    SLABFLOW_ASSERT(!fluid.cells.empty());
    draft_.ranks.resize(whole.vertices.size());
    draft_.first_numbers.resize(whole.vertices.size());
  }

  CoarseMesh cut() && {
    for (Faces faces : interior_faces(whole_))
      if (join_or_wall(faces)) draft_.neighbours.push_back(faces.cells);
    // The seam's faces share no vertices, so they must not hold cells together at one.
    std::vector<std::array<unsigned, 2>> across_seam;
    for (const PeriodicPair& pair : whole_.periodic_pairs) {
      PeriodicPair rest{pair.names, pair.translation, {}, pair.patches};
      for (Faces faces : pair.faces) {
        if (!join_or_wall(faces)) continue;
        rest.faces.push_back(faces);
        across_seam.push_back(faces.cells);
      }
      if (!rest.faces.empty()) draft_.mesh.periodic_pairs.push_back(std::move(rest));
    }
    drop_unused_vertices(draft_);
    separate_contacts(draft_);
    draft_.neighbours.insert(draft_.neighbours.end(), across_seam.begin(), across_seam.end());
    number_parts(draft_);
    return std::move(draft_.mesh);
  }

 private:
  const Names& solids_of(unsigned cell) const { return solids_[whole_.cells[cell].zone]; }

  /// Whether both sides are fluid; their cells then get their new numbers. If one is, its face
  /// becomes a wall.
  bool join_or_wall(Faces& faces) {
    const std::array<unsigned, 2> cells = faces.cells;
    for (int side = 0; side < 2; ++side) {
      faces.cells[side] = numbers_[cells[side]];
      const Names& beyond = solids_of(cells[1 - side]);
      if (solids_of(cells[side]).empty() && !beyond.empty())
        draft_.mesh.cells[faces.cells[side]].patches[faces.faces[side]] = wall_of(beyond);
    }
    return solids_of(cells[0]).empty() && solids_of(cells[1]).empty();
  }

  int wall_of(const Names& solids) {
    std::vector<BoundaryPatch>& patches = draft_.mesh.patches;
    const auto [wall, is_new] = walls_.try_emplace(solids, static_cast<int>(patches.size()));
    if (is_new) {
      patches.emplace_back().physical_names = solids;
      patches.back().on_solid = true;
    }
    return wall->second;
  }

  const CoarseMesh& whole_;
  /// By zone.
  std::vector<Names> solids_;
  /// Of the whole mesh's fluid cells, in the fluid's mesh.
  std::vector<unsigned> numbers_;
  std::map<Names, int> walls_;
  Draft draft_;
};

}  // namespace

CoarseMesh cut_out_fluid(CoarseMesh& whole, const Names& solids, const Origin& origin) {
  std::vector<Names> of_zones = solids_of_zones(whole, solids);
  std::vector<int*> outer_faces;
  for (CoarseCell& cell : whole.cells)
    for (int& patch : cell.patches)
      if (patch >= 0 && !of_zones[cell.zone].empty()) outer_faces.push_back(&patch);
  set_faces_apart(whole, outer_faces);
  CoarseMesh fluid = FluidCutter(whole, std::move(of_zones), origin).cut();
  whole.patches = fluid.patches;
  return fluid;
}

}  // namespace slabflow::problem::mesh
