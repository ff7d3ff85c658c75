#pragma once

#include <memory>

#include "slabflow/goal/goal.h"
#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// A way to approximate the weights of the dual weighted residual.
class Weights {
 public:
  virtual ~Weights() = default;

  /// The space in which the dual is solved.
  virtual slab::Order dual_order() const = 0;
  /// One step's `cells` and `time`. Collective.
  virtual slab::Indicators weigh(const slab::DualStep& step, const slab::DualData& data) const = 0;
};

/// The dual has one more degree in time, and `dual_degree` in space.
std::unique_ptr<Weights> make_enriched_weights(const slab::Sweeper& sweeper, int dual_degree);

/// Bruchhäuser and Bause's: the dual keeps the degree in time, and both solutions are
/// reconstructed. Without `is_symmetric`, the error in space comes from the primal residual alone.
std::unique_ptr<Weights> make_reconstructed_weights(const slab::Sweeper& sweeper, int dual_degree,
                                                    problem::Adaptivity::Reconstruction points,
                                                    bool is_symmetric);

/// May add to a step's indicators and its noise, and returns what must be done in order, or null.
using StepHook =
    std::function<std::function<void()>(const slab::DualStep&, slab::Indicators&, double& noise)>;

/// How far an estimate can be believed, beside the slabs' doubts.
struct Trust {
  /// See resolution.h.
  double unresolved = 0;
  /// See noise.h.
  double noise = 0;
};

/// A goal that knows its error needs no doubts, and gets an empty Trust.
enum class Scrutiny { none, full };

/// Solves the dual, and sets each slab's indicators and its dual for output. Collective.
Trust weigh_slabs(const slab::Sweeper& sweeper, const Weights& weights, const slab::DualData& data,
                  const StepHook& hook, Scrutiny scrutiny, slab::Slabs& slabs);

}  // namespace slabflow::estimate
