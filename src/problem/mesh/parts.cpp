// What hangs together. Continuous elements pass flow and substance through every shared vertex,
// but in the equations only faces let anything through.

#include <fmt/core.h>

#include <boost/pending/disjoint_sets.hpp>
#include <map>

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

void copy_shared_vertices(Draft& draft) {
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
          draft.first_numbers.push_back(draft.first_numbers[vertex]);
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

/// An edge with more than two boundary faces is a contact. It is still there if other cells hold
/// both its ends together.
void warn_of_pinched_edges(Draft& draft) {
  CoarseMesh& mesh = draft.mesh;
  std::map<Key, int> faces_at;
  for (const CoarseCell& cell : mesh.cells) {
    for (int face = 0; face < 6; ++face) {
      if (cell.patches[face] < 0) continue;
      const std::vector<unsigned> cycle = face_cycle(3, cell, face);
      for (std::size_t i = 0; i < 4; ++i) ++faces_at[key_of({cycle[i], cycle[(i + 1) % 4]})];
    }
  }
  for (const auto& [edge, faces] : faces_at) {
    if (faces <= 2) continue;
    mesh.warnings.push_back(fmt::format(
        "{}: cells touch only in an edge at {}, and cannot be taken apart, since other cells join "
        "them at both its ends. Flow and substance leak through it, which the error bar does not "
        "include. Open or close the gap, or put two cells along that edge.",
        draft.origin.text(), to_text(0.5 * (mesh.vertices[edge[0]] + mesh.vertices[edge[1]]), 3)));
    return;
  }
}

}  // namespace

void separate_contacts(Draft& draft) {
  copy_shared_vertices(draft);
  if (draft.mesh.dim == 3) warn_of_pinched_edges(draft);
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
