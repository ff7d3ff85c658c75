#pragma once

#include <array>
#include <vector>

#include "slabflow/field/datum.h"

namespace slabflow::flow {

/// Brinkman's viscosity / permeability: one component for all axes, one for each, or none.
///
/// Where it jumps inside a cell, a few tight samples would lock the polynomials, and each rule in
/// another way. Such a cell gets its mean instead.
class Drag {
 public:
  /// What a cell holds of one component over a step.
  struct Cell {
    bool is_cut = false;
    /// Then the estimate takes the mean too, and estimate/drag_doubts.h has what that misses.
    bool is_tightly_cut = false;
    /// Of a cut cell: whether the mean is exact for a flow across it.
    bool is_layered = false;
    double least = 0;
    double mean = 0;
    /// Of a cut cell, if it has two materials.
    double open_share = 0;
  };
  using Cells = std::array<Cell, VectorizedDouble::count>;

  Drag() = default;
  Drag(problem::Data permeability, double viscosity, int dim);

  const Datum& datum() const { return datum_; }
  bool is_zero() const { return datum_.is_zero(); }
  int components() const { return datum_.components(); }
  int component_along(int axis) const { return components() > 1 ? axis : 0; }

  /// Both are for a region of cells. The first gives each component, whatever the rule.
  std::vector<Cells> cells(const Region& region, const Times& step) const;
  Samples sample(const Region& region, const Times& times, const Search& search = {}) const;

 private:
  Datum datum_;
  std::vector<Datum> components_;
  double viscosity_ = 1;
};

}  // namespace slabflow::flow
