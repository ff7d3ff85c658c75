#pragma once

#include <list>
#include <memory>
#include <optional>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/estimate/estimator.h"
#include "slabflow/estimate/responses.h"
#include "slabflow/flow/flow.h"
#include "slabflow/gauge/goal_set.h"

namespace slabflow::adapt {

/// The goals' derivatives by constants. Each constant is moved a little in the data, and no
/// equation is solved again: the goal's dual weighs what that does to the residual.
class Sensitivities {
 public:
  /// It refers to all that these refer to.
  Sensitivities(const estimate::Sweepers& solved, const std::vector<CustomGoal>& custom_goals);

  /// Solves the duals of one goal, as estimate_by_duals() does, and sets the sensitivities in its
  /// row. Collective.
  estimate::Estimate estimate(std::size_t goal, const goal::Target& target,
                              estimate::Scrutiny scrutiny, GoalRow& row);

 private:
  struct Varied {
    Varied(const estimate::Sweepers& solved, const problem::Variation& of,
           goal::KeptResiduals* unvaried, const std::vector<CustomGoal>& custom_goals);

    const problem::Variation& variation;
    std::unique_ptr<const flow::Flow> flow;
    std::optional<flow::Velocity> velocity;
    std::optional<transport::Transport> transport;
    std::optional<gauge::GoalSet> goals;
  };

  estimate::Sweepers solved_;
  std::optional<goal::KeptResiduals> residuals_;
  std::list<Varied> varied_;
};

}  // namespace slabflow::adapt
