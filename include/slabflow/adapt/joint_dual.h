#pragma once

#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/estimate/weights.h"
#include "slabflow/gauge/goal_set.h"

namespace slabflow::adapt {

/// One dual marks for all goals: that of a sum in which their estimated errors add up, in units of
/// their tolerances. What it shows to be in doubt is then shared out among them.
class JointDual {
 public:
  /// The goals have their deviations. `before` is the row of the loop before, or null.
  JointDual(const problem::Problem& problem, const gauge::GoalSet& goals, const LoopRow* before);

  const std::vector<gauge::GoalSet::Pull>& pulls() const { return pulls_; }
  /// A goal's part of the joint dual's evidence, in its own units.
  Evidence evidence_of(std::size_t goal, const Evidence& joint, const estimate::Trust& trust) const;

 private:
  struct Member {
    double value = 0;
    /// The largest over its readings, of the error that they show, of their doubts and their reach.
    double error = 0, doubt = 0, reach = 0;
    /// What its error is measured by, and how much it counts then.
    double unit = 1, urgency = 1;
    /// The factor on the doubts with a cause in the data.
    double margin = 1;

    /// Its error, as far as that can serve as a unit.
    double seen() const;
    double weight() const { return urgency / unit; }
  };

  void choose_weights(const problem::Problem& problem, const LoopRow* before);

  std::vector<Member> members_;
  std::vector<gauge::GoalSet::Pull> pulls_;
};

}  // namespace slabflow::adapt
