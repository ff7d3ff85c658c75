#pragma once

#include <map>

#include "slabflow/goal/target.h"
#include "slabflow/slab/sweep.h"

namespace slabflow::estimate {

/// How the goal changes with the velocity: psi -> -(psi . grad u_h, z + delta_K v . grad z) +
/// dJ/dv (psi), collected from the transport's steps as a covector on each flow slab.
class Coupling {
 public:
  using Weight = std::function<BlockField(const slab::Step& of_flow)>;

  /// With a `weight`, each covector is applied to it once it is complete, and then dropped.
  Coupling(const flow::Flow& flow, slab::Slabs& flow_slabs, const slab::Order& order,
           Weight weight = nullptr);

  /// Adds to the cells what bringing the velocity onto the transport mesh loses, and returns
  /// the task that adds the step's part of the covector. Collective.
  std::function<void()> add_step(const slab::DualStep& step, const goal::Sum& goal,
                                 const transport::Transport& transport,
                                 slab::Indicators& indicators);

  /// One field for each component of the velocity, in the basis of flow::Flow::velocity_nodes().
  const BlockField& on(const slab::Slab& flow_slab) const { return covectors_.at(&flow_slab); }
  /// The sum over the flow slabs of covector(weight).
  double weighted() const { return weighted_; }

 private:
  void collect(const slab::Step& flow, BlockField part, bool is_complete);

  const flow::Flow* flow_;
  std::vector<slab::Step> flow_steps_;
  slab::Order order_;
  Weight weight_;
  double weighted_ = 0;
  std::map<const slab::Slab*, BlockField> covectors_;
};

}  // namespace slabflow::estimate
