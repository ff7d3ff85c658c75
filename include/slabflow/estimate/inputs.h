#pragma once

#include <functional>
#include <vector>

#include "slabflow/estimate/gradients.h"
#include "slabflow/goal/target.h"
#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

/// The data of one step, each with what it multiplies in the goal. They refer to the step and its
/// gradients.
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

/// `goal` is empty if it does not read the step's equation. `transport` is the step's equation or
/// the one that it carries, and null if the goal reads the flow.
std::vector<Input> inputs_of(const Gradients& gradients, const goal::Sum& goal,
                             const transport::Transport* transport);

/// The largest |factor - level| over the points of each cell, as a mean over the times.
VectorizedDouble size_of_factor(const Input::Factor& of, double level, const Region& region,
                                const Rule1D& times);

/// Visits the cells or faces over which the input is integrated.
void for_regions(const Input& input, const slab::DualStep& step, const RegionTask& task);

}  // namespace slabflow::estimate
