#pragma once

#include <memory>

#include "slabflow/goal/target.h"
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

/// How far an estimate can be believed, beside the slabs' doubts.
struct Trust {
  /// See resolution.h.
  double unresolved = 0;
  /// See noise.h.
  double noise = 0;
  /// The sum of the doubts that any goal has in proportion to its indicators.
  double common_doubts = 0;
  /// That of the doubts which have a cause in the data, and of the sizes of the terms that no
  /// weighted residual holds.
  double special_doubts = 0;

  void add(const Trust& other);
};

/// May add to a step's indicators and its trust, and returns what must be done in order, or null.
using StepHook =
    std::function<std::function<void()>(const slab::DualStep&, slab::Indicators&, Trust&)>;

/// Is shown each step of each dual, several at once. For a flow that carries the transport, the
/// last argument is the Coupling's covector on that step, and else it is null. Collective.
using DualWatcher = std::function<void(const slab::Sweeper&, const slab::DualStep&,
                                       const slab::DualData&, const BlockField*)>;

/// The sum of a step's doubts. Collective.
double total_of(const slab::Doubts& doubts);

/// A goal that knows its error needs no doubts, and gets an empty Trust.
enum class Scrutiny { none, full };

/// Solves the dual, and sets each slab's indicators and its dual for output. Collective.
Trust weigh_slabs(const slab::Sweeper& sweeper, const Weights& weights, const slab::DualData& data,
                  const StepHook& hook, Scrutiny scrutiny, slab::Slabs& slabs);

}  // namespace slabflow::estimate
