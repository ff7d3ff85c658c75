#pragma once

#include <map>
#include <vector>

#include "slabflow/transport/supg.h"

namespace slabflow::transport {

/// The part of the stabilisation that acts on a weak inlet's layer while that is thinner than the
/// cells. The mass matrix of Q1 answers such a layer with -0.27 times the inlet's value at the next
/// node, whatever delta_K is. With s the reference coordinate across the inlet, the test function
/// phi + (2 s - 1) dphi/ds is orthogonal to the other node's, and so lumps the mass across the
/// inlet. It tests the whole equation, as SUPG does, which keeps consistency and mass.
class InletLumping {
 public:
  /// Lumps the inlets' cells that have a delta_K, and only in the primal Q1: in a higher degree
  /// that test would make the mass singular.
  InletLumping(const Transport& transport, const Mesh& mesh, const std::vector<Values>& deltas,
               Stabilisation stabilisation);

  /// Adds (2 s - 1) d/ds in the region's lumped cells.
  void add_to_test(const Region& region, Operator& test) const;
  /// One in the lanes whose cell is lumped across this face, and zero in the others.
  VectorizedDouble across(const Batch& faces) const;

 private:
  /// The reference direction across the inlet, by cell.
  std::map<int, int> directions_;
};

}  // namespace slabflow::transport
