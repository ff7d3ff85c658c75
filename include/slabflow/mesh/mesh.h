#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "slabflow/algebra/vectorized.h"
#include "slabflow/mesh/cell_key.h"
#include "slabflow/problem/coarse_mesh.h"

namespace slabflow {

using algebra::VectorizedDouble;

class Forest;

/// Up to four cells, or the same face of each, that a kernel takes at once. Unused lanes repeat the
/// last cell.
struct Batch {
  std::array<int, VectorizedDouble::count> cells{};
  int used = 0;
  int face = -1;
  int patch = -1;

  bool is_face() const { return face >= 0; }
  /// Of a batch of cells, its place among the mesh's.
  int index() const { return cells[0] / VectorizedDouble::count; }
};

/// Which rank holds which stretch of the Morton order.
class Partition {
 public:
  Partition() = default;
  /// Collective; `cells` are this rank's, sorted.
  explicit Partition(const std::vector<CellKey>& cells);

  /// The ranks that hold some part of the cell.
  std::vector<int> ranks_of(const CellKey& cell) const;

 private:
  std::vector<std::pair<CellKey, int>> first_cells_;
};

/// The leaves of a forest. Immutable, and shared by all slabs that have these leaves.
struct Mesh {
  const Forest* forest = nullptr;
  int dim = 2;
  /// Equal for equal leaves, on all ranks.
  std::uint64_t id = 0;
  /// This rank's, sorted.
  std::vector<CellKey> cells;
  double global_cells = 0;
  Partition partition;
  std::vector<Batch> boundary_batches;

  int size() const { return static_cast<int>(cells.size()); }
  int batches() const { return (size() + VectorizedDouble::count - 1) / VectorizedDouble::count; }
  /// The cells from 4 * index on.
  Batch batch(int index) const;

  /// This rank's cells that lie in `cell` or contain it, as a range of indices.
  std::pair<int, int> overlapping(const CellKey& cell) const;
  /// Whether all children of one parent follow from that index on.
  bool starts_family(int index) const;
  /// The cell that holds a point and the point's place in it, on the one rank that has it.
  std::optional<std::pair<int, Point>> locate(const problem::CellPoint& point) const;
};

using MeshPtr = std::shared_ptr<const Mesh>;

/// The indices of the sorted, disjoint `cells` that lie in `cell` or contain it.
std::pair<int, int> overlapping(const std::vector<CellKey>& cells, const CellKey& cell);

}  // namespace slabflow
