#include "slabflow/field/interpolation.h"

#include <deal.II/grid/intergrid_map.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <algorithm>

#include "slabflow/field/system_dofs.h"
#include "slabflow/field/transfer.h"
#include "slabflow/mesh/cell_dofs.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

/// Makes the hanging nodes follow their masters.
BlockField made_continuous(const BlockField& function) {
  const Field& first = function.front();
  return SystemDoFs(first.mesh, std::vector<int>(function.size(), first.degree()))
      .conforming(function);
}

/// Calls visit(the field's coefficient, its degree of freedom) for one time node.
template <typename SomeField, typename Visit>
void for_dofs(SomeField& field, int time_node, const std::vector<unsigned>& dofs,
              const Visit& visit) {
  const int nodes = field.nodes_per_cell();
  SLABFLOW_ASSERT(dofs.size() == field.mesh->cells.size() * nodes);
  auto dof = dofs.begin();
  for (int cell = 0; cell < field.mesh->size(); ++cell)
    for (int node = 0; node < nodes; ++node)
      visit(field.at(cell, time_node * nodes + node), *dof++);
}

/// The components and time nodes go one by one as scalars, and share the map between the meshes.
template <int dim>
BlockField nodal_values(const BlockField& function, const MeshPtr& mesh) {
  const Field& first = function.front();
  const auto source_topology = mesh->forest->topology(*first.mesh);
  const auto target_topology = mesh->forest->topology(*mesh);
  const auto dofs_of = [&](const Topology& topology) -> const CellDofs<dim>& {
    return dynamic_cast<const TopologyWithDofs<dim>&>(topology).dofs(first.degree());
  };
  const CellDofs<dim>& source = dofs_of(*source_topology);
  const CellDofs<dim>& target = dofs_of(*target_topology);

  dealii::InterGridMap<dealii::DoFHandler<dim>> cell_map;
  cell_map.make_mapping(source.handler, target.handler);
  // The mesh's Space has the hanging nodes already, so they are not worked out again.
  dealii::AffineConstraints<double> no_constraints;
  no_constraints.close();
  dealii::Vector<double> given(source.handler.n_dofs());
  dealii::Vector<double> found(target.handler.n_dofs());

  BlockField result;
  for (const Field& field : function) {
    SLABFLOW_ASSERT(field.mesh == first.mesh && field.nodes == &element_nodes(first.degree()));
    Field& interpolant = result.emplace_back(mesh, *field.nodes, field.n_time_nodes);
    for (int time_node = 0; time_node < field.n_time_nodes; ++time_node) {
      for_dofs(field, time_node, source.indices,
               [&](double value, unsigned dof) { given[dof] = value; });
      dealii::VectorTools::interpolate_to_different_mesh(cell_map, given, no_constraints, found);
      for_dofs(interpolant, time_node, target.indices,
               [&](double& value, unsigned dof) { value = found[dof]; });
    }
  }
  return result;
}

}  // namespace

BlockField interpolate_to_mesh(const BlockField& function, const MeshPtr& mesh) {
  if (function.front().mesh == mesh) return function;
  return deal_ii_can_interpolate(function, *mesh) ? interpolate_by_deal_ii(function, mesh)
                                                  : interpolate_by_keys(function, mesh);
}

bool deal_ii_can_interpolate(const BlockField& function, const Mesh& mesh) {
  if (ranks::count() > 1 || function.front().mesh->forest != mesh.forest) return false;
  if (function.front().degree() <= 2) return true;
  const std::vector<CellKey>& cells = function.front().mesh->cells;
  return std::all_of(cells.begin(), cells.end(), [&](const CellKey& cell) {
    return cell.level <= mesh.cells[mesh.overlapping(cell).first].level + 1;
  });
}

BlockField interpolate_by_deal_ii(const BlockField& function, const MeshPtr& mesh) {
  SLABFLOW_ASSERT(deal_ii_can_interpolate(function, *mesh));
  return made_continuous(mesh->dim == 2 ? nodal_values<2>(function, mesh)
                                        : nodal_values<3>(function, mesh));
}

BlockField interpolate_by_keys(const BlockField& function, const MeshPtr& mesh) {
  BlockField result;
  for (const Field& field : function)
    result.push_back(transfer(field, mesh, *field.nodes, Mapping::interpolate));
  return made_continuous(result);
}

}  // namespace slabflow
