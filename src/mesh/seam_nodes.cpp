#include "slabflow/mesh/seam_nodes.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>
#include <unordered_map>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

using Piece = Seam::Piece;
using Weights = std::map<unsigned, double>;

/// The nodes in the seam, from the cells of all ranks.
class SeamNodes {
 public:
  SeamNodes(const Seam& seam, const Rule& nodes, const std::vector<CellKey>& cells,
            const std::vector<unsigned>& dofs)
      : seam_(seam), dim_(nodes.dim), per_cell_(nodes.size()), points_(nodes.axes[0]->points) {
    SLABFLOW_ASSERT(dofs.size() == cells.size() * per_cell_);
    auto dof = dofs.begin();
    for (const CellKey& cell : cells) {
      for (const Piece& piece : Seam::rim_of(cell))
        if (const auto name = seam.name(cell.tree, piece)) entities_.insert(*name);
      const Piece whole = Seam::piece_of(cell);
      for (int node = 0; node < per_cell_; ++node, ++dof) {
        const auto name = seam.name(cell.tree, node_in(whole, node));
        if (!name) continue;
        unsigned& lowest = lowest_dofs_.try_emplace(*name, *dof).first->second;
        lowest = std::min(lowest, *dof);
        sites_.try_emplace(*dof, Site{cell, node, &lowest});
      }
    }
  }

  bool holds(unsigned dof) const { return sites_.count(dof) > 0; }

  /// The lowest number of the node's images.
  unsigned joined(unsigned dof) const {
    const auto site = sites_.find(dof);
    return site == sites_.end() ? dof : *site->second.lowest_dof;
  }

  /// Adds the nodes that make up its value and do not hang in the seam.
  void add_masters(unsigned dof, double weight, Weights& masters) const {
    const auto site = sites_.find(dof);
    if (site == sites_.end())
      masters[dof] += weight;
    else
      add_masters(site->second.cell, site->second.node, weight, masters);
  }

 private:
  struct Site {
    CellKey cell;
    int node;
    const unsigned* lowest_dof;
  };

  int degree() const { return static_cast<int>(points_.size()) - 1; }

  int index_along(int node, int axis) const {
    for (int a = 0; a < axis; ++a) node /= degree() + 1;
    return node % (degree() + 1);
  }

  Piece node_in(Piece cell, int node) const {
    for (int axis = 0; axis < dim_; ++axis) {
      const int i = index_along(node, axis);
      if (i % degree() == 0)
        cell[axis] = {cell[axis].start + i / degree() * cell[axis].length};
      else
        cell[axis].node = 2 * i - degree();
    }
    return cell;
  }

  /// The cell's largest ancestor that has the node inside an edge or a face of some leaf.
  std::optional<CellKey> carrier(const CellKey& cell, const Piece& node) const {
    for (int level = 0; level < cell.level; ++level) {
      Piece around = Seam::piece_of(cell.ancestor(level));
      int ends = 0;
      for (int axis = 0; axis < dim_; ++axis) {
        if (node[axis].length != 0 || node[axis].start % around[axis].length != 0) continue;
        around[axis] = node[axis];
        ++ends;
      }
      if (ends == dim_) break;
      if (entities_.count(seam_.name(cell.tree, around).value()) > 0) return cell.ancestor(level);
    }
    return {};
  }

  /// Masters may hang in turn, since only faces are balanced across the seam.
  void add_masters(const CellKey& cell, int node, double weight, Weights& masters) const {
    const Piece piece = node_in(Seam::piece_of(cell), node);
    const std::optional<CellKey> larger = carrier(cell, piece);
    if (!larger) {
      masters[lowest_dofs_.at(seam_.name(cell.tree, piece).value())] += weight;
      return;
    }
    const Place place = cell.place(larger->level);
    std::array<std::vector<double>, 3> factors;
    for (int axis = 0; axis < dim_; ++axis)
      factors[axis] = lagrange(points_, place[axis].at(points_[index_along(node, axis)]));
    for (int master = 0; master < per_cell_; ++master) {
      double share = 1;
      for (int axis = 0; axis < dim_; ++axis) share *= factors[axis][index_along(master, axis)];
      if (std::abs(share) > 1e-14) add_masters(*larger, master, weight * share, masters);
    }
  }

  const Seam& seam_;
  int dim_, per_cell_;
  const std::vector<double>& points_;
  /// The vertices, edges and faces of the leaves.
  std::set<Seam::Name> entities_;
  std::map<Seam::Name, unsigned> lowest_dofs_;
  std::unordered_map<unsigned, Site> sites_;
};

}  // namespace

void join_nodes(const Seam& seam, int dim, NumberedMesh& mesh) {
  const Rule rule(dim, element_nodes(mesh.degree));
  const std::ptrdiff_t per_cell = rule.size();
  std::vector<CellKey> cells;
  std::vector<unsigned> dofs;
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    if (!seam.touches(mesh.cells[cell])) continue;
    cells.push_back(mesh.cells[cell]);
    const auto first = mesh.dofs.begin() + cell * per_cell;
    dofs.insert(dofs.end(), first, first + per_cell);
  }
  cells = ranks::joined(ranks::all_gather(cells));
  dofs = ranks::joined(ranks::all_gather(dofs));
  const auto nodes = std::make_shared<const SeamNodes>(seam, rule, cells, dofs);

  mesh.cells.insert(mesh.cells.end(), cells.begin(), cells.end());
  mesh.dofs.insert(mesh.dofs.end(), dofs.begin(), dofs.end());
  for (unsigned& dof : mesh.dofs) dof = nodes->joined(dof);
  mesh.masters_of =
      [nodes, on_own_side = std::move(mesh.masters_of),
       masters = NumberedMesh::Masters()](unsigned dof) mutable -> const NumberedMesh::Masters* {
    Weights weights;
    if (nodes->holds(dof)) {
      nodes->add_masters(dof, 1, weights);
      if (weights.count(dof) > 0) return nullptr;
    } else if (const auto* own_masters = on_own_side(dof)) {
      for (const auto& [master, weight] : *own_masters) nodes->add_masters(master, weight, weights);
    } else {
      return nullptr;
    }
    masters.assign(weights.begin(), weights.end());
    return &masters;
  };
}

}  // namespace slabflow
