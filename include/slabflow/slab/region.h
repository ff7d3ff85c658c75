#pragma once

#include <functional>
#include <vector>

#include "slabflow/slab/field.h"
#include "slabflow/slab/geometry.h"

namespace slabflow::slab {

/// The times at which an integral over a time cell samples.
struct Times {
  double start = 0;
  double end = 0;
  /// On [0, 1].
  const Rule1D* rule = nullptr;

  int size() const { return size_of(*rule); }
  double length() const { return end - start; }
  /// Keeps a hair inside the time cell, so that data which jump at its ends are read from within.
  double at(double reference) const;
  std::vector<double> instants() const;
};

/// A batch of cells or faces with a quadrature rule.
struct Region {
  Region(const Mesh& on, const Batch& part, const Rule1D& axis)
      : mesh(on), batch(part), rule(on.dim, axis, part.face), geometry(on, part, rule) {}

  /// The integral of the values over each of the cells or faces; zero in unused lanes.
  Lanes integrals(const Values& values) const;
  /// Adds those integrals to the entries of the batch's cells.
  void add_integrals(const Values& values, double factor, std::vector<double>& cell_values) const;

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

/// One layer of a field whose nodes are the points of a region of cells.
Values at_own_nodes(const Field& field, const Region& region, int layer);

/// A field at the points of a region.
class Evaluator {
 public:
  Evaluator(const Field& field, const Region& region);

  /// A reference derivative of one layer.
  const Values& derivative(int slot, int layer);
  Values apply(const Operator& op, int layer);
  /// The same at a time in [0, 1].
  Values derivative_at(int slot, double time);
  Values value_at(double time) { return derivative_at(0, time); }
  Values apply_at(const Operator& op, double time);

 private:
  const Field& field_;
  const Region& region_;
  std::vector<Lanes> gathered_;
  std::vector<Values> derivatives_;
};

/// Collects integrals over a region against the basis of a covector.
class Integrator {
 public:
  Integrator(Field& covector, const Region& region);

  /// Tests `values` with `op` applied to the basis functions of one layer.
  void add(const Operator& op, const Values& values, int layer);
  /// The same for all layers, by the time basis at a time in [0, 1].
  void add_at(const Operator& op, const Values& values, double time, double weight);
  /// Adds what was collected to the covector.
  void finish();

 private:
  Field& covector_;
  const Region& region_;
  std::vector<Values> fluxes_;
};

/// The Lagrange basis in time with this many Radau nodes, at a time in [0, 1].
std::array<double, 12> time_basis(int layers, double time);

}  // namespace slabflow::slab
