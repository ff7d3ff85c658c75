#pragma once

#include <memory>

#include "slabflow/flow/known_pressure.h"
#include "slabflow/problem/problem.h"
#include "slabflow/slab/equation.h"

namespace slabflow::flow {

/// The equation of a computed flow, in any model.
class Flow : public slab::Equation {
 public:
  /// The true pressure is the sum of this and the solution's.
  KnownPressure known_pressure;

 protected:
  explicit Flow(const problem::Problem& problem);
};

/// For a problem that solves its flow.
std::unique_ptr<const Flow> make_flow(const problem::Problem& problem);

}  // namespace slabflow::flow
