#pragma once

#include <memory>
#include <vector>

#include "slabflow/algebra/distribution.h"
#include "slabflow/field/field.h"
#include "slabflow/mesh/space.h"

namespace slabflow {

using algebra::Vector;

/// The unknowns of several components, one after the other, and the way between vectors of them
/// and cell-wise functions. All calls but expand() and share() are collective.
class SystemDoFs {
 public:
  SystemDoFs(MeshPtr mesh, const std::vector<int>& degrees);

  const MeshPtr& mesh() const { return mesh_; }
  int components() const { return static_cast<int>(spaces_.size()); }
  const Space& space(int component) const { return *spaces_[component]; }
  int offset(int component) const { return offsets_[component]; }
  int size() const { return offsets_.back(); }
  const algebra::Distribution& distribution() const { return distribution_; }
  double degrees_of_freedom() const;

  /// A covector's values at the continuous basis functions.
  Vector sum(const BlockField& covector) const;
  /// A function's values at the unknowns.
  Vector values(const BlockField& function) const;
  BlockField expand(const Vector& vector, int n_time_nodes) const;
  /// Makes hanging nodes follow their masters.
  BlockField conforming(const BlockField& function) const;
  /// Shares each unknown's product of `a` and `b` among its cells.
  void share(const Vector& a, const Vector& b, int n_time_nodes, double factor,
             std::vector<double>& cell_values) const;

 private:
  /// Calls visit(component, space, cell, node).
  template <typename Visit>
  void for_nodes(const Visit& visit) const;

  MeshPtr mesh_;
  std::vector<std::shared_ptr<const Space>> spaces_;
  std::vector<int> offsets_{0};
  algebra::Distribution distribution_;
};

}  // namespace slabflow
