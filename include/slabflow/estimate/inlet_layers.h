#pragma once

#include <map>
#include <vector>

#include "slabflow/slab/sweep.h"
#include "slabflow/transport/transport.h"

namespace slabflow::estimate {

/// The true dual falls to its boundary value in a layer at the inlet, which weighs what diffuses in
/// there. At a weak inlet the computed dual leaves out a layer that the cells do not resolve, so a
/// model of it is added to the weight. All calls are collective.
class InletLayers {
 public:
  /// Follows the layers backwards through the slabs.
  InletLayers(const problem::Goal& goal, const transport::Transport& transport, slab::Slabs& slabs);

  /// Adds the residual, weighted with the layer, to the cells at the inlets.
  void add_term(const slab::DualStep& step, slab::Indicators& indicators) const;

 private:
  /// On a batch of faces, in one step.
  struct Layer {
    /// m, the integral across the layer of a profile that falls from 1 to 0.
    VectorizedDouble thickness = 0;
    /// The profile's diffusive flux at the boundary, less the inward speed.
    VectorizedDouble excess_flux = 0;
    /// How much of the layer the computed dual leaves out.
    VectorizedDouble share = 0;
  };

  void for_inlets(const slab::Step& step, const RegionTask& task) const;
  Layer step_back(const slab::Step& step, const flow::StepVelocity& velocity, const Region& region,
                  Field& thicknesses) const;

  const transport::Transport& transport_;
  slab::Accuracy accuracy_;
  /// The dual's boundary value on the patches of an outflow goal.
  Datum goal_weight_;
  /// By the step's start, for each batch of faces. Empty without weak inlets.
  std::map<double, std::vector<Layer>> layers_;
};

}  // namespace slabflow::estimate
