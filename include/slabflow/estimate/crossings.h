#pragma once

#include "slabflow/formula/program.h"
#include "slabflow/slab/slab.h"

namespace slabflow::estimate {

/// Where two good conductors touch in a point, as on a checkerboard of contrast C, the solution is
/// like r^s with s near 4 / (pi sqrt(C)), and one more degree sees only about 2 s of the error.
class Crossings {
 public:
  explicit Crossings(const formula::Formula& diffusion);

  /// Adds the rest to the doubts of the cells around such points. Collective.
  void raise_doubts(const slab::Step& step, slab::Indicators& indicators) const;

 private:
  double contrast_around(const Mesh& mesh, const CellKey& cell, double time) const;

  formula::Program diffusion_;
  bool varies_;
};

}  // namespace slabflow::estimate
