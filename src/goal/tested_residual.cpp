#include "slabflow/goal/tested_residual.h"

#include "slabflow/goal/stiff_walls.h"

namespace slabflow::goal {
namespace {

BlockField residual_of(const slab::Equation& equation, const slab::Step& step) {
  return residual({equation, step, *equation.integrands(step, true)}, equation.order,
                  equation.accuracy(equation.order));
}

}  // namespace

double residual_at(const slab::Equation& equation, const slab::Step& step,
                   const std::vector<char>* stiff_walls, const BlockField& psi) {
  if (stiff_walls == nullptr) return product(residual_of(equation, step), psi);
  return total(residual_without(*stiff_walls, {equation, step, *equation.integrands(step, true)},
                                equation.accuracy(equation.order), psi));
}

double KeptResiduals::at(const slab::Step& step, const std::vector<char>* stiff_walls,
                         const BlockField& psi) {
  if (stiff_walls != nullptr) return residual_at(equation_, step, stiff_walls, psi);
  std::unique_lock lock(mutex_);
  BlockField& kept = residuals_[step.number];
  // Only one thread at a time works on a step.
  lock.unlock();
  if (kept.empty()) kept = residual_of(equation_, step);
  return product(kept, psi);
}

}  // namespace slabflow::goal
