#pragma once

#include <vector>

#include "slabflow/slab/mesh.h"
#include "slabflow/slab/tables.h"
#include "slabflow/slab/times.h"

namespace slabflow::slab {

/// Nodal coefficients cell by cell, at one or more time nodes. It holds a function, or a covector:
/// a functional's values at each cell's own basis functions.
struct Field {
  Field() = default;
  /// Zero.
  Field(MeshPtr on, const Rule1D& basis, int n_layers);

  int nodes_per_cell() const { return nodes_per_cell_; }
  int degree() const { return size_of(*nodes) - 1; }
  /// The [time node][node] array of four cells.
  const Lanes* batch(int index) const { return &data[index * batch_size()]; }
  Lanes* batch(int index) { return &data[index * batch_size()]; }
  std::size_t batch_size() const { return std::size_t(layers) * nodes_per_cell_; }
  /// `entry` is time node * nodes_per_cell() + node.
  double at(int cell, int entry) const {
    return batch(cell / Lanes::count)[entry][cell % Lanes::count];
  }
  double& at(int cell, int entry) { return batch(cell / Lanes::count)[entry][cell % Lanes::count]; }

  MeshPtr mesh;
  const Rule1D* nodes = nullptr;
  int layers = 0;
  std::vector<Lanes> data;

 private:
  int nodes_per_cell_ = 0;
};

/// A Field for each component, on one time cell. The time nodes are the right Radau points.
using Function = std::vector<Field>;

inline const Rule1D& time_nodes(const Field& field) { return gauss_radau(field.layers); }

/// Applies a matrix along each direction of each cell; the result has the basis `nodes`.
Field map_space(const Field& field, const Dense& matrix, const Rule1D& nodes);
/// The cell-wise interpolant in another basis.
Field interpolate(const Field& field, const Rule1D& nodes);
/// A covector's values at the functions of a smaller basis.
Field restrict_covector(const Field& covector, const Rule1D& nodes);

/// Applies a matrix to the time nodes.
Field map_time(const Field& field, const Dense& matrix);
Function map_time(const Function& function, const Dense& matrix);
/// The value at a time in [0, 1], with one time node.
Function at_time(const Function& function, double time);
/// The interpolant in time of another degree.
Function with_time_degree(const Function& function, int time_degree);

/// y += factor * x
void add_to(Field& y, double factor, const Field& x);
void add_to(Function& y, double factor, const Function& x);
Function difference(Function a, const Function& b);

/// A covector applied to a function, on each of this rank's cells.
std::vector<double> cell_products(const Function& covector, const Function& function);
/// The sum over all cells. Collective.
double product(const Function& covector, const Function& function);

/// A covector applied to the constant one. Collective.
double at_one(const Field& covector);

/// The basis functions of one cell at a point of the unit cube.
std::vector<double> basis_at(const Field& field, const Point& reference);

}  // namespace slabflow::slab
