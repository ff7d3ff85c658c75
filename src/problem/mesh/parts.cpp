// What hangs together. Continuous elements pass flow and substance through every shared vertex,
// but in the equations only faces let anything through.

#include <fmt/core.h>

#include <boost/pending/disjoint_sets.hpp>

#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::mesh {
namespace {

using DisjointSets = boost::disjoint_sets_with_storage<>;

/// Element 8 c + v stands for vertex v of cell c. Two are in one set if one can go from the one
/// cell to the other through faces at that vertex.
DisjointSets joined_corners(const Draft& draft) {
  const CoarseMesh& mesh = draft.mesh;
  DisjointSets corners(8 * mesh.cells.size());
  for (const auto& [a, b] : draft.neighbours) {
    for (std::size_t v = 0; v < 1U << mesh.dim; ++v) {
      for (std::size_t w = 0; w < 1U << mesh.dim; ++w) {
        if (mesh.cells[a].vertices[v] != mesh.cells[b].vertices[w]) continue;
        corners.union_set(std::size_t{8} * a + v, std::size_t{8} * b + w);
      }
    }
  }
  return corners;
}

}  // namespace

void separate_contacts(Draft& draft) {
  CoarseMesh& mesh = draft.mesh;
  DisjointSets corners = joined_corners(draft);
  const std::size_t first_copy = mesh.vertices.size();
  std::vector<bool> is_taken(first_copy);
  std::vector<unsigned> vertex_of_set(8 * mesh.cells.size(), no_vertex);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    for (int v = 0; v < 1 << mesh.dim; ++v) {
      unsigned& vertex = mesh.cells[c].vertices[v];
      unsigned& own = vertex_of_set[corners.find_set(8 * c + v)];
      if (own == no_vertex) {
        own = is_taken[vertex] ? mesh.vertices.size() : vertex;
        if (is_taken[vertex]) {
          mesh.vertices.push_back(mesh.vertices[vertex]);
          draft.ranks.push_back(draft.ranks[vertex]);
        }
        is_taken[vertex] = true;
      }
      vertex = own;
    }
  }
  if (mesh.vertices.size() == first_copy) return;
  mesh.warnings.push_back(fmt::format(
      "{}: cells touch only in a point{} at {}, where nothing can pass, so they are taken as "
      "apart. If there is a passage, make it at least one cell wide.",
      draft.origin.text(), mesh.dim == 3 ? " or an edge" : "",
      to_text(mesh.vertices[first_copy], mesh.dim)));
}

void number_parts(Draft& draft) {
  CoarseMesh& mesh = draft.mesh;
  DisjointSets cells(mesh.cells.size());
  for (const auto& [a, b] : draft.neighbours) cells.union_set(std::size_t{a}, std::size_t{b});
  std::vector<int> part_of_set(mesh.cells.size(), -1);
  mesh.parts = 0;
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    int& part = part_of_set[cells.find_set(c)];
    if (part < 0) part = mesh.parts++;
    mesh.cells[c].part = part;
  }
}

}  // namespace slabflow::problem::mesh
