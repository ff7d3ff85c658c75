#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "slabflow/slab/weak_form.h"

/// The part of a flux that comes from the residual. All calls are collective.
namespace slabflow::goal {

/// The residual at `psi`, without the fluxes through the stiff walls. Those may be null.
double residual_at(const slab::Equation& equation, const slab::Step& step,
                   const std::vector<char>* stiff_walls, const BlockField& psi);

/// The same for many test functions of one equation, from any thread.
class KeptResiduals {
 public:
  explicit KeptResiduals(const slab::Equation& equation) : equation_(equation) {}

  double at(const slab::Step& step, const std::vector<char>* stiff_walls, const BlockField& psi);
  /// Before the solution changes.
  void clear() { residuals_.clear(); }

 private:
  const slab::Equation& equation_;
  std::mutex mutex_;
  /// By the number of the step.
  std::map<std::size_t, BlockField> residuals_;
};

}  // namespace slabflow::goal
