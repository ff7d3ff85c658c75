#pragma once

#include <vector>

#include "slabflow/basis/tables.h"
#include "slabflow/basis/times.h"
#include "slabflow/mesh/mesh.h"

namespace slabflow {

/// Nodal coefficients cell by cell, at one or more time nodes. It holds a function, or a covector:
/// a functional's values at each cell's own basis functions.
struct Field {
  Field() = default;
  /// Zero.
  Field(MeshPtr on, const Rule1D& basis, int time_node_count);

  int nodes_per_cell() const { return nodes_per_cell_; }
  int degree() const { return size_of(*nodes) - 1; }
  /// The [time node][node] array of four cells.
  const VectorizedDouble* batch(int index) const { return &data[index * batch_size()]; }
  VectorizedDouble* batch(int index) { return &data[index * batch_size()]; }
  std::size_t batch_size() const { return std::size_t(n_time_nodes) * nodes_per_cell_; }
  /// `entry` is time node * nodes_per_cell() + node.
  double at(int cell, int entry) const {
    return batch(cell / VectorizedDouble::count)[entry][cell % VectorizedDouble::count];
  }
  double& at(int cell, int entry) {
    return batch(cell / VectorizedDouble::count)[entry][cell % VectorizedDouble::count];
  }

  MeshPtr mesh;
  const Rule1D* nodes = nullptr;
  int n_time_nodes = 0;
  std::vector<VectorizedDouble> data;

 private:
  int nodes_per_cell_ = 0;
};

/// A Field for each component, on one time cell. The time nodes are the right Radau points.
using BlockField = std::vector<Field>;

inline const Rule1D& time_nodes(const Field& field) { return gauss_radau(field.n_time_nodes); }

/// Applies a matrix along each direction of each cell; the result has the basis `nodes`.
Field map_space(const Field& field, const Dense& matrix, const Rule1D& nodes);
/// The cell-wise interpolant in another basis.
Field interpolate(const Field& field, const Rule1D& nodes);
/// A covector's values at the functions of a smaller basis.
Field restrict_covector(const Field& covector, const Rule1D& nodes);

/// Applies a matrix to the time nodes.
Field map_time(const Field& field, const Dense& matrix);
BlockField map_time(const BlockField& function, const Dense& matrix);
/// The value at a time in [0, 1], with one time node.
BlockField at_time(const BlockField& function, double time);
/// The interpolant in time of another degree.
BlockField with_time_degree(const BlockField& function, int time_degree);

BlockField zero_like(const BlockField& function);
/// y += factor * x
void add_to(Field& y, double factor, const Field& x);
void add_to(BlockField& y, double factor, const BlockField& x);
BlockField difference(BlockField a, const BlockField& b);

/// A covector applied to a function, on each of this rank's cells.
std::vector<double> cell_products(const BlockField& covector, const BlockField& function);
/// The sum over all cells. Collective.
double product(const BlockField& covector, const BlockField& function);

/// A covector applied to the constant one. Collective.
double at_one(const Field& covector);

/// The basis functions of one cell at a point of the unit cube.
std::vector<double> basis_at(const Field& field, const Point& reference);

}  // namespace slabflow
