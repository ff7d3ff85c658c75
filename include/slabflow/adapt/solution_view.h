#pragma once

#include <vector>

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/solution.h"

namespace slabflow::adapt {

/// The solved slabs, as an observer sees them.
class SolutionView : public Solution {
 public:
  SolutionView(CoupledProblem& coupled, const std::vector<LoopRow>& rows);

  std::vector<double> slab_ends(Part part) const override;
  Snapshot snapshot(Part part, double time) const override;
  LoopState state() const override;

 private:
  const CoupledProblem& coupled_;
  const std::vector<LoopRow>& rows_;
  std::vector<slab::Step> flow_steps_, transport_steps_;
};

}  // namespace slabflow::adapt
