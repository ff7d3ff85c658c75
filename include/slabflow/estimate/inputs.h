#pragma once

#include <functional>
#include <vector>

#include "slabflow/goal/goal.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

/// The data of one step, each with what it multiplies in the goal. They refer to the step.
namespace slabflow::estimate {

/// A datum, and how it enters the goal.
struct Input {
  enum class Role {
    /// It multiplies the dual.
    drives,
    /// It multiplies the solution.
    reads,
    /// It multiplies both.
    couples
  };
  /// At a time in [0, 1].
  using Factor = std::function<Values(const Region&, double time)>;

  const Datum* datum;
  Role role;
  /// -1 for the domain.
  int patch;
  /// The datum counts by the integral of its product with this, less `level`.
  Factor factor;
  double level = 0;
  /// Null if the integral is over the step; else the end of the step at which it is taken.
  const Rule1D* instant = nullptr;
  /// The size of what the factor may hold beyond its polynomials; null if that does not count.
  Factor tail = nullptr;
  /// Whether the factor may be singular in time, so that its error in the step is as large as
  /// itself.
  bool is_singular = false;
};

/// The source, the initial value and the boundary data.
std::vector<Input> drivers(const slab::DualStep& step);

void add_coefficients(const transport::Transport& transport, const slab::DualStep& step,
                      std::vector<Input>& inputs);

/// Nothing if the goal has no weight, or does not read the step. `transport` may be null.
void add_weight(const goal::Weighting& weighting, bool is_final, const slab::Step& step,
                const transport::Transport* transport, std::vector<Input>& inputs);

}  // namespace slabflow::estimate
