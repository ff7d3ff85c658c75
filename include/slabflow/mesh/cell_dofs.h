#pragma once

#include <deal.II/dofs/dof_handler.h>

#include <vector>

#include "slabflow/mesh/topology.h"

namespace slabflow {

/// deal.II's continuous Q_p on a topology.
template <int dim>
struct CellDofs {
  dealii::DoFHandler<dim> handler;
  /// The degrees of freedom of each of this rank's leaves, lexicographic.
  std::vector<unsigned> indices;
};

/// What every Topology of that dimension is.
template <int dim>
class TopologyWithDofs : public Topology {
 public:
  /// Lasts as long as the topology. Several threads may read it at once.
  virtual const CellDofs<dim>& dofs(int degree) const = 0;
};

}  // namespace slabflow
