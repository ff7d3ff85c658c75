#include "slabflow/problem/mesh/patches.h"

#include <map>

namespace slabflow::problem::mesh {

std::vector<std::size_t> count_faces(const CoarseMesh& mesh) {
  std::vector<std::size_t> faces(mesh.patches.size());
  for (const CoarseCell& cell : mesh.cells)
    for (const int patch : cell.patches)
      if (patch >= 0) ++faces[patch];
  return faces;
}

void set_faces_apart(CoarseMesh& mesh, const std::vector<int*>& faces) {
  const std::vector<std::size_t> counts = count_faces(mesh);
  std::map<int, std::vector<int*>> by_patch;
  for (int* face : faces) by_patch[*face].push_back(face);
  for (const auto& [patch, chosen] : by_patch) {
    if (chosen.size() == counts.at(patch)) continue;
    for (int* face : chosen) *face = static_cast<int>(mesh.patches.size());
    mesh.patches.push_back(BoundaryPatch(mesh.patches[patch]));
  }
}

}  // namespace slabflow::problem::mesh
