// Cells with positive Jacobians that do not fold can still overlap, but then a boundary face
// passes through a cell. So we look for the centres of boundary faces in other cells.

#include <fmt/core.h>

#include <algorithm>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {
namespace {

struct Probe {
  Point position;
  unsigned cell;
  int face;
};
using Iterator = std::vector<Probe>::iterator;

/// Arranges the probes as a k-d tree: the middle one divides its range along `axis`.
void arrange(Iterator begin, Iterator end, int axis, int dim) {
  if (end - begin < 2) return;
  const auto middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end, [axis](const Probe& a, const Probe& b) {
    return a.position[axis] < b.position[axis];
  });
  arrange(begin, middle, (axis + 1) % dim, dim);
  arrange(middle + 1, end, (axis + 1) % dim, dim);
}

void collect(Iterator begin, Iterator end, int axis, int dim, const Box& box,
             std::vector<Probe>& found) {
  if (begin == end) return;
  const auto middle = begin + (end - begin) / 2;
  if (box.contains(middle->position)) found.push_back(*middle);
  const int next = (axis + 1) % dim;
  if (box.low[axis] <= middle->position[axis]) collect(begin, middle, next, dim, box, found);
  if (box.high[axis] >= middle->position[axis]) collect(middle + 1, end, next, dim, box, found);
}

void check_probe(const Draft& draft, const Probe& probe, unsigned cell) {
  const CoarseMesh& mesh = draft.mesh;
  const std::optional<Preimage> found = invert(mesh.dim, mesh.cells[cell], probe.position);
  if (!found) return;
  bool touches = false;
  for (int face = 0; face < 2 * mesh.dim; ++face) {
    const double depth = std::abs(found->reference[face / 2] - face % 2);
    touches = touches || (depth < 1e-6 && mesh.cells[cell].patches[face] >= 0);
  }
  if (touches) {
    // A copy of a cell touches it too, from the same side.
    const Point inside = position(mesh, {probe.cell, cell_center(mesh.dim)});
    touches = !invert(mesh.dim, mesh.cells[cell], inside);
  }
  const std::string place = to_text(probe.position, mesh.dim);
  if (!touches) {
    throw InputError(draft.origin_of(probe.cell),
                     fmt::format("this cell overlaps another at {}. Cut holes out of the domain, "
                                 "and unite parts that overlap, before meshing.",
                                 place));
  }
  if (mesh.patches[mesh.cells[probe.cell].patches[probe.face]].id == 0) {
    throw InputError(
        draft.origin_of(probe.cell),
        fmt::format("this cell touches another at {} without sharing its nodes, so nothing could "
                    "pass between them. Join the parts (in Gmsh: Coherence) and avoid hanging "
                    "nodes; if a thin wall is meant, give both its sides a physical group.",
                    place));
  }
}

}  // namespace

void check_overlaps(const Draft& draft) {
  const CoarseMesh& mesh = draft.mesh;
  std::vector<Probe> probes;
  for (int face = 0; face < 2 * mesh.dim; ++face) {
    ChartSampler centers(mesh.dim, face_center(mesh.dim, face));
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      if (mesh.cells[c].patches[face] < 0) continue;
      probes.push_back({centers.positions(mesh.cells[c]).front(), c, face});
    }
  }
  arrange(probes.begin(), probes.end(), 0, mesh.dim);
  std::vector<Probe> near;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    near.clear();
    collect(probes.begin(), probes.end(), 0, mesh.dim, bounds(mesh.cells[c]), near);
    for (const Probe& probe : near) {
      if (probe.cell != c) check_probe(draft, probe, c);
    }
  }
}

}  // namespace slabflow::problem::mesh
