#include "slabflow/mesh/forest.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/mesh/seam.h"
#include "slabflow/mesh/topology.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

constexpr double topology_cache_bytes = 10e6;
constexpr double space_cache_bytes = 30e6;

/// The last step of SplitMix64: each bit of the value changes about half of the result's.
std::uint64_t mix(std::uint64_t value) {
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
  value = (value ^ value >> 27) * 0x94d049bb133111ebU;
  return value ^ value >> 31;
}

/// A sum over the cells, so that it does not depend on the partition.
std::uint64_t hash_of(const std::vector<CellKey>& cells) {
  std::uint64_t sum = 0;
  for (const CellKey& cell : cells)
    sum += mix(cell.path ^ mix((std::uint64_t(cell.tree) << 8) + cell.level + 1));
  const auto shares = ranks::joined(ranks::all_gather(std::vector{sum}));
  return std::accumulate(shares.begin(), shares.end(), std::uint64_t{0});
}

/// A guess that is the same on all ranks: building a topology is collective, so all caches must
/// drop the same ones.
double topology_bytes(const Mesh& mesh, std::size_t coarse_cells) {
  const double cells = mesh.global_cells / ranks::count() + static_cast<double>(coarse_cells);
  return 2e4 + cells * (mesh.dim == 2 ? 400 : 1000);
}

}  // namespace

Forest::Forest(const problem::CoarseMesh& coarse)
    : coarse_(coarse),
      coarse_cells_(tree_order(coarse)),
      trees_(coarse.cells.size()),
      topologies_(topology_cache_bytes),
      spaces_(space_cache_bytes) {
  for (std::uint32_t tree = 0; tree < coarse_cells_.size(); ++tree) {
    trees_[coarse_cells_[tree]] = tree;
    charts_.emplace_back(coarse.dim, coarse.cells[coarse_cells_[tree]]);
  }
  if (!coarse.periodic_pairs.empty()) seam_ = std::make_shared<const Seam>(*this);
}

MeshPtr Forest::uniform_mesh(int level) const {
  SLABFLOW_ASSERT(level >= 0);
  const Phase phase("mesh");
  return share(make_topology(*this, {}, level));
}

MeshPtr Forest::mesh(std::vector<CellKey> requested_cells, bool in_patches) const {
  const Phase phase("mesh");
  // Refining every leaf of the parents' mesh once gives whole families, and keeps the balance.
  if (in_patches)
    for (CellKey& request : requested_cells)
      request = request.ancestor(std::max(0, request.level - 1));
  return share(make_topology(*this, std::move(requested_cells), in_patches ? 1 : 0));
}

MeshPtr Forest::share(const std::shared_ptr<const Topology>& topology) const {
  auto mesh = std::make_shared<Mesh>();
  mesh->forest = this;
  mesh->dim = coarse_.dim;
  mesh->cells = topology->leaves();
  mesh->id = hash_of(mesh->cells);
  mesh->global_cells = ranks::sum(mesh->size());
  mesh->partition = Partition(mesh->cells);
  mesh->boundary_batches = boundary_batches(*mesh);
  topologies_.get(mesh->id, topology_bytes(*mesh, charts_.size()), [&] { return topology; });

  const std::lock_guard lock(mutex_);
  std::weak_ptr<const Mesh>& known = meshes_[mesh->id];
  if (MeshPtr equal = known.lock()) return equal;
  known = mesh;
  return mesh;
}

/// The faces of a batch share one rule and one boundary condition, so they have the same number in
/// their cells and the same patch.
std::vector<Batch> Forest::boundary_batches(const Mesh& mesh) const {
  std::map<std::pair<int, int>, std::vector<int>> cells_by_patch_and_face;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    const CellKey& key = mesh.cells[cell];
    const Place place = key.place();
    const std::uint64_t last = (std::uint64_t{1} << key.level) - 1;
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      const int patch = coarse_.cells[coarse_cell(key.tree)].patches[face];
      // Face 2 a + s is side s along axis a. It lies in the tree's face if the cell is outermost.
      if (patch >= 0 && place[face / 2].offset == (face % 2) * last)
        cells_by_patch_and_face[{patch, face}].push_back(cell);
    }
  }
  std::vector<Batch> batches;
  for (const auto& [where, cells] : cells_by_patch_and_face)
    for (std::size_t first = 0; first < cells.size(); first += VectorizedDouble::count) {
      Batch& batch = batches.emplace_back();
      std::tie(batch.patch, batch.face) = where;
      batch.used = std::min(VectorizedDouble::count, static_cast<int>(cells.size() - first));
      for (int lane = 0; lane < VectorizedDouble::count; ++lane)
        batch.cells[lane] = cells[first + std::min(lane, batch.used - 1)];
    }
  return batches;
}

std::shared_ptr<const Topology> Forest::topology(const Mesh& mesh) const {
  SLABFLOW_ASSERT(mesh.forest == this);
  return topologies_.get(mesh.id, topology_bytes(mesh, charts_.size()), [&] {
    const Phase phase("mesh");
    return make_topology(*this, mesh.cells, 0);
  });
}

std::shared_ptr<const Space> Forest::space(const Mesh& mesh, int degree) const {
  SLABFLOW_ASSERT(mesh.forest == this && degree >= 1);
  const double bytes = 10 * std::pow(degree + 1, mesh.dim) * mesh.global_cells / ranks::count();
  return spaces_.get({mesh.id, degree}, bytes, [&] {
    const Phase phase("mesh");
    return std::make_shared<const Space>(topology(mesh)->make_space(degree));
  });
}

}  // namespace slabflow
