#pragma once

#include <memory>
#include <vector>

#include "slabflow/flow/flow.h"
#include "slabflow/slab/sweep.h"

namespace slabflow::flow {

/// The velocity that the transport sees on one of its steps.
class StepVelocity {
 public:
  explicit StepVelocity(const Datum& prescribed) : prescribed_(&prescribed) {}
  explicit StepVelocity(BlockField computed) : computed_(std::move(computed)) {}

  /// The same with a factor on what at() gives.
  StepVelocity times(double factor) && {
    factor_ *= factor;
    return std::move(*this);
  }

  bool is_zero() const { return prescribed_ != nullptr && prescribed_->is_zero(); }
  /// Empty if it is no polynomial in time.
  std::optional<int> degree_in_time() const;
  /// One entry for each time, or one for all.
  std::vector<VectorValues> at(const Region& region, const Times& times,
                               const Search& search) const;
  /// On the step's mesh and time cell; empty for a prescribed flow.
  const BlockField& computed() const { return computed_; }

 private:
  const Datum* prescribed_ = nullptr;
  BlockField computed_;
  double factor_ = 1;
};

/// Brings the flow to the transport's meshes.
class Velocity {
 public:
  /// A prescribed flow has no sweeper and no slabs.
  Velocity(const problem::Problem& problem, const slab::Sweeper* sweeper, const slab::Slabs& slabs);

  /// The stamp of the flow slab that holds a transport slab; zero for a prescribed flow.
  std::uint64_t stamp(const slab::Slab& transport_slab) const;
  /// Collective.
  StepVelocity on(const slab::Step& step) const;
  /// The storage's part of div v, -Storage dp/dt, on a step's mesh and at the time nodes of on().
  /// It has no mesh if nothing is stored. Collective.
  Field released_from_storage(const slab::Step& step) const;
  /// The computed velocity on a step of the flow itself.
  StepVelocity on_flow(const slab::Step& of_flow) const {
    return StepVelocity(*flow_->fields(*of_flow.slab, of_flow.index));
  }
  /// Zero for a computed flow.
  const Datum& prescribed() const { return prescribed_; }

 private:
  BlockField on_mesh(const slab::Slab& flow, const MeshPtr& mesh) const;
  BlockField divergence_free(BlockField velocity) const;

  const slab::Sweeper* sweeper_;
  const Flow* flow_;
  const slab::Slabs& slabs_;
  Datum prescribed_;
  bool is_continuous_, projects_;
  /// So long a step that the mass term of its Stokes system hardly counts.
  double projection_step_ = 0;
  mutable BoundedCache<std::pair<std::uint64_t, std::uint64_t>, const BlockField> transferred_;
  mutable BoundedCache<std::uint64_t, const Field> released_;
};

/// The map from the time nodes of a flow slab to those of a step within it.
algebra::Dense step_in_slab(const slab::Step& step, const slab::Slab& flow, int time_degree);

}  // namespace slabflow::flow
