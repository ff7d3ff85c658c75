#pragma once

#include <functional>
#include <memory>

#include "slabflow/flow/known_pressure.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/equation.h"

namespace slabflow::flow {

/// It may be a mere view of a slab's solution, or of what else it was made from.
using SharedFields = std::shared_ptr<const BlockField>;
/// Adds to a covector.
using CovectorTask = std::function<void(BlockField&)>;

/// The equation of a computed flow, in any model.
///
/// Its fields are vx, vy, in 3D vz, and p: what goals, the transport and the output read. They are
/// an affine function of its unknowns, and by default the unknowns themselves.
class Flow : public slab::Equation {
 public:
  /// What finer rules would add to a velocity that is derived from the unknowns, in the enriched
  /// space. Each is empty for zero.
  struct Remainder {
    BlockField in_space, in_time;
  };

  const Rule1D& datum_times(int time_degree) const override;

  /// Of one time cell of a solved slab.
  virtual SharedFields fields(const slab::Slab& slab, int index) const;
  /// What a change of the unknowns, of any order, changes in them.
  virtual SharedFields change_of_fields(const slab::Step& step, const BlockField& change) const;
  /// The basis of the velocity in such a change of that degree.
  virtual const Rule1D& velocity_nodes(int degree) const { return element_nodes(degree); }
  /// The transpose: `add` gives a covector on the fields, and `covector` is one on the unknowns.
  virtual void add_through_fields(const slab::Step& /*step*/, const CovectorTask& add,
                                  BlockField& covector) const {
    add(covector);
  }
  virtual Remainder remainder(const slab::Step& /*step*/) const { return {}; }
  /// -Storage dp/dt at Gauss points; without a mesh if there is no storage. Collective.
  virtual Field released_from_storage(const slab::Step& /*step*/) const { return {}; }

  /// Zero, in the basis that change_of_fields() gives for unknowns like these.
  BlockField zero_fields(const BlockField& unknowns) const;

  /// The true pressure is the sum of this and the solution's.
  KnownPressure known_pressure;

 protected:
  explicit Flow(const problem::Problem& problem);
};

/// For a problem that solves its flow.
std::unique_ptr<const Flow> make_flow(const problem::Problem& problem);

/// As Flow's, for any equation.
SharedFields fields_of(const slab::Equation& equation, const slab::Step& step);
SharedFields change_of_fields(const slab::Equation& equation, const slab::Step& step,
                              const BlockField& change);

/// The interpolant of as many components as `model` has, in its bases in space and time.
BlockField in_basis_of(const BlockField& model, const BlockField& function);

}  // namespace slabflow::flow
