#pragma once

#include <memory>
#include <optional>

#include "slabflow/adapt/records.h"
#include "slabflow/adapt/sensitivities.h"
#include "slabflow/flow/flow.h"
#include "slabflow/mesh/forest.h"

namespace slabflow::adapt {

/// One of the two problems. Where it is not solved for, it has no sweeper and no slabs.
struct Subproblem {
  Part part = Part::flow;
  problem::Discretisation settings;
  /// Whether its meshes keep their patches of siblings.
  bool in_patches = false;
  /// Whether all its slabs have the same mesh; see one_mesh.h.
  bool has_one_mesh = false;
  /// In space; zero if no dual is solved.
  int dual_degree = 0;
  std::unique_ptr<const slab::Sweeper> sweeper;
  slab::Slabs slabs;

  double unknowns() const;
};

/// Flow and transport on their slabs, with the goals. All calls are collective.
class CoupledProblem {
 public:
  CoupledProblem(const problem::Problem& of, slab::Reporter report_to,
                 const std::vector<CustomGoal>& custom_goals = {});

  void solve_flow();
  void solve_transport();
  /// Sets the figures of the meshes, the goals and their errors.
  void evaluate_goal(LoopRow& row);
  /// Solves the duals, and sets the slabs' indicators and the figures of the estimates. `before`
  /// is the row of the loop before, or null.
  void estimate_error(LoopRow& row, const LoopRow* before = nullptr);

  bool has_estimate() const {
    return problem.has_goal() && problem.adaptivity.weights != problem::Adaptivity::Weights::none;
  }
  bool has_unsteady_inertia() const {
    return flow_equation_ && !flow_equation_->is_linear && flow_equation_->evolves(0);
  }
  double unknowns() const { return flow.unknowns() + transport.unknowns(); }
  const Subproblem& part(Part which) const { return which == Part::flow ? flow : transport; }
  const Forest& forest_of(Part which) const {
    return which == Part::flow && fluid_forest ? *fluid_forest : forest;
  }
  const flow::Velocity& velocity() const { return *velocity_; }
  /// Null for a prescribed flow.
  const flow::Flow* flow_equation() const { return flow_equation_.get(); }
  /// Null in a run without transport.
  const transport::Transport* transport_equation() const {
    return transport_equation_ ? &*transport_equation_ : nullptr;
  }

  const problem::Problem& problem;
  const slab::Reporter reporter;
  const Forest forest;
  /// Null unless the case has solids.
  const std::unique_ptr<const Forest> fluid_forest;
  Subproblem flow, transport;

 private:
  estimate::Sweepers sweepers();
  /// Both set the goals' rows, and return the estimate of the leading one.
  estimate::Estimate estimate_by_own_dual(LoopRow& row);
  estimate::Estimate estimate_by_error(LoopRow& row, const LoopRow* before);

  std::unique_ptr<const flow::Flow> flow_equation_;
  std::optional<flow::Velocity> velocity_;
  std::optional<transport::Transport> transport_equation_;
  std::optional<gauge::GoalSet> goals_;
  std::optional<Sensitivities> sensitivities_;
};

}  // namespace slabflow::adapt
