#include "slabflow/mesh/mesh.h"

#include <algorithm>

#include "slabflow/mesh/counterpart.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow {

Partition::Partition(const std::vector<CellKey>& cells) {
  SLABFLOW_ASSERT(std::is_sorted(cells.begin(), cells.end()));
  const ranks::Mail<CellKey> firsts =
      ranks::all_gather(cells.empty() ? cells : std::vector{cells.front()});
  for (int rank = 0; rank < ranks::count(); ++rank)
    for (const CellKey& cell : firsts[rank]) first_cells_.emplace_back(cell, rank);
}

/// A cell is the stretch of the Morton order from its path to that path with all lower bits set.
/// A place in that order belongs to the last rank that starts at or before it.
std::vector<int> Partition::ranks_of(const CellKey& cell) const {
  const auto after = [&](std::uint64_t path) {
    return std::partition_point(first_cells_.begin(), first_cells_.end(), [&](const auto& first) {
      return std::tie(first.first.tree, first.first.path) <= std::tie(cell.tree, path);
    });
  };
  std::vector<int> result;
  const auto end = after(cell.path | cell.below(cell.level));
  SLABFLOW_ASSERT(after(cell.path) != first_cells_.begin());
  for (auto holder = after(cell.path) - 1; holder != end; ++holder)
    result.push_back(holder->second);
  return result;
}

Batch Mesh::batch(int index) const {
  SLABFLOW_ASSERT(0 <= index && index < batches());
  Batch result;
  result.used = std::min(VectorizedDouble::count, size() - index * VectorizedDouble::count);
  for (int lane = 0; lane < VectorizedDouble::count; ++lane)
    result.cells[lane] = index * VectorizedDouble::count + std::min(lane, result.used - 1);
  return result;
}

std::pair<int, int> overlapping(const std::vector<CellKey>& cells, const CellKey& cell) {
  // Descendants follow a cell without a gap, and an ancestor can only be the entry just before it.
  auto first = std::lower_bound(cells.begin(), cells.end(), cell);
  auto last = first;
  while (last != cells.end() && cell.contains(*last)) ++last;
  if (first == last && first != cells.begin() && first[-1].contains(cell)) --first;
  return {first - cells.begin(), last - cells.begin()};
}

std::pair<int, int> Mesh::overlapping(const CellKey& cell) const {
  return slabflow::overlapping(cells, cell);
}

bool Mesh::starts_family(int index) const {
  SLABFLOW_ASSERT(0 <= index && index < size());
  const CellKey& cell = cells[index];
  const int last = index + cell.children() - 1;
  // Were a sibling refined, its leaves would push the last child further back.
  return cell.level > 0 && cell.child_number(cell.level) == 0 && last < size() &&
         cells[last] == cell.parent().child(cell.children() - 1);
}

/// Exactly one leaf holds the point's cell of the deepest level, also for a point on a face.
/// The point's coarse cell is one of the whole mesh.
std::optional<std::pair<int, Point>> Mesh::locate(const problem::CellPoint& point) const {
  const std::optional<std::uint32_t> tree = tree_on(*forest, point.cell);
  if (!tree) return {};
  const auto descend = [&, root = CellKey{*tree, std::uint16_t(dim)}](int level) {
    std::pair<CellKey, Point> place{root, point.reference};
    while (place.first.level < level) {
      int number = 0;
      for (int d = 0; d < dim; ++d) {
        const int half = place.second[d] >= 0.5 ? 1 : 0;
        number |= half << d;
        place.second[d] = 2 * place.second[d] - half;
      }
      place.first = place.first.child(number);
    }
    return place;
  };
  const auto [first, last] = overlapping(descend(CellKey::deepest_level(dim)).first);
  if (first == last) return {};
  return std::pair{first, descend(cells[first].level).second};
}

}  // namespace slabflow
