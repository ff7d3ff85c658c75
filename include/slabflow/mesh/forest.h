#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "slabflow/mesh/chart.h"
#include "slabflow/mesh/mesh.h"
#include "slabflow/mesh/space.h"
#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/support/bounded_cache.h"

namespace slabflow {

class Seam;
class Topology;

/// Makes the meshes of one run and their spaces. Only a mesh's leaves last; its deal.II
/// triangulation and its spaces are built when needed. Making either is collective.
class Forest {
 public:
  explicit Forest(const problem::CoarseMesh& coarse);

  const problem::CoarseMesh& coarse() const { return coarse_; }
  /// Trees are the coarse cells in p4est's order.
  unsigned coarse_cell(std::uint32_t tree) const { return coarse_cells_[tree]; }
  std::uint32_t tree(unsigned coarse_cell) const { return trees_[coarse_cell]; }
  const Chart& chart(std::uint32_t tree) const { return charts_[tree]; }
  /// Null unless the mesh is periodic.
  const Seam* seam() const { return seam_.get(); }

  MeshPtr uniform_mesh(int level) const;
  /// The coarsest mesh, with neighbours at most one level apart, in which no leaf is larger than a
  /// requested cell. Any rank may hold any request. With `in_patches`, all siblings of a leaf are
  /// leaves.
  MeshPtr mesh(std::vector<CellKey> requested_cells, bool in_patches = false) const;

  std::shared_ptr<const Space> space(const Mesh& mesh, int degree) const;
  std::shared_ptr<const Topology> topology(const Mesh& mesh) const;

 private:
  MeshPtr share(const std::shared_ptr<const Topology>& topology) const;
  std::vector<Batch> boundary_batches(const Mesh& mesh) const;

  const problem::CoarseMesh& coarse_;
  std::vector<unsigned> coarse_cells_;
  std::vector<std::uint32_t> trees_;
  std::vector<Chart> charts_;
  mutable std::mutex mutex_;
  mutable std::map<std::uint64_t, std::weak_ptr<const Mesh>> meshes_;
  mutable BoundedCache<std::uint64_t, const Topology> topologies_;
  mutable BoundedCache<std::pair<std::uint64_t, int>, const Space> spaces_;
  std::shared_ptr<const Seam> seam_;
};

}  // namespace slabflow
