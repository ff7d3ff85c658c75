#pragma once

#include <optional>
#include <vector>

#include "slabflow/transport/transport.h"

namespace slabflow::transport {

/// D on one step, for those who have no other use for the velocity.
class StepDiffusion {
 public:
  /// Collective.
  StepDiffusion(const Transport& transport, const slab::Step& step) : transport_(transport) {
    if (transport.has_dispersion) velocity_ = transport.carrier(step);
  }

  /// One entry for each time, or one for all.
  std::vector<DiffusionTensor> at(const Region& region, const Times& times,
                                  const Search& search = {}) const {
    return transport_.diffusion_tensors(
        region, times,
        velocity_ ? velocity_->at(region, times, search) : std::vector<VectorValues>(), search);
  }

 private:
  const Transport& transport_;
  std::optional<flow::StepVelocity> velocity_;
};

}  // namespace slabflow::transport
