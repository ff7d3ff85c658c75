#pragma once

#include <vector>

#include "slabflow/field/field.h"
#include "slabflow/mesh/region.h"

/// From a field's coefficients to the points of a region, and from there to a covector.
namespace slabflow {

/// One time node of a field whose nodes in space are the points of a region of cells.
Values at_own_nodes(const Field& field, const Region& region, int time_node);

/// A field at the points of a region.
class Evaluator {
 public:
  Evaluator(const Field& field, const Region& region);

  /// A reference derivative at one time node.
  const Values& derivative(int slot, int time_node);
  const Values& value(int time_node) { return derivative(0, time_node); }
  Values apply(const Operator& op, int time_node);
  /// The same at a time in [0, 1].
  Values derivative_at(int slot, double time);
  Values value_at(double time) { return derivative_at(0, time); }
  Values apply_at(const Operator& op, double time);

 private:
  const Field& field_;
  const Region& region_;
  std::vector<VectorizedDouble> gathered_;
  std::vector<Values> derivatives_;
};

/// Collects integrals over a region against the basis of a covector.
class Integrator {
 public:
  Integrator(Field& covector, const Region& region);

  /// Tests `values` with `op` applied to the basis functions of one time node.
  void add(const Operator& op, const Values& values, int time_node);
  /// The same for all time nodes, by the time basis at a time in [0, 1].
  void add_at(const Operator& op, const Values& values, double time, double weight);
  /// Adds what was collected to the covector.
  void finish();

 private:
  Field& covector_;
  const Region& region_;
  std::vector<Values> fluxes_;
};

/// covector's first time node += the integral of values times its basis functions.
void add_tested(const Values& values, const Region& region, Field& covector);

}  // namespace slabflow
