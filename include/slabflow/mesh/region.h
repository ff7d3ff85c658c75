#pragma once

#include <functional>
#include <vector>

#include "slabflow/mesh/geometry.h"

namespace slabflow {

/// A batch of cells or faces with a quadrature rule.
struct Region {
  Region(const Mesh& on, const Batch& part, const Rule1D& axis)
      : mesh(on), batch(part), rule(on.dim, axis, part.face), geometry(on, part, rule) {}

  /// The integral of the values over each of the cells or faces; zero in unused lanes.
  VectorizedDouble integrals(const Values& values) const;
  /// Adds those integrals to the entries of the batch's cells.
  void add_integrals(const Values& values, double factor, std::vector<double>& cell_values) const;

  /// Of faces: h, the cells' width across them.
  Values width_across() const;

  const Mesh& mesh;
  Batch batch;
  Rule rule;
  Geometry geometry;
};

using RegionTask = std::function<void(const Region&)>;

/// Runs on several threads, so `task` may write only to what belongs to its own cells.
void for_cells(const Mesh& mesh, const Rule1D& axis, const RegionTask& task);
/// The boundary faces of the chosen patches, on one thread.
void for_faces(const Mesh& mesh, const Rule1D& axis, const std::function<bool(int patch)>& chosen,
               const RegionTask& task);

/// The integral over all ranks' cells. Collective.
double integral(const Mesh& mesh, const Rule1D& axis,
                const std::function<Values(const Region&)>& integrand);
/// The sum over all ranks' cells. Collective.
double total(const std::vector<double>& cell_values);

}  // namespace slabflow
