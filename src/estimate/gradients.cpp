#include "slabflow/estimate/gradients.h"

namespace slabflow::estimate {
namespace {

VectorValues gradient_of(const Field& function, const Region& region, double time) {
  Evaluator evaluator(function, region);
  VectorValues gradient;
  for (int d = 0; d < region.rule.dim; ++d)
    gradient[d] = evaluator.apply_at(region.geometry.partial(d), time);
  return gradient;
}

}  // namespace

VectorValues Gradients::of_solution(const Region& region, double time) const {
  VectorValues gradient = gradient_of(step.of.step.solution().front(), region, time);
  if (force == nullptr) return gradient;
  const double instant = step.of.step.times(gauss(1)).at(time);
  const Samples samples = force->sample(region, {instant, instant, &end_point(0)});
  for (int d = 0; d < region.rule.dim; ++d) gradient[d].add_product(-1., samples(d, 0));
  return gradient;
}

VectorValues Gradients::of_dual(const Region& region, double time) const {
  VectorValues gradient = gradient_of(step.dual.front(), region, time);
  for (std::size_t d = 0; d < weight.size(); ++d)
    gradient[d].add_product(1., Evaluator(weight[d], region).value_at(time));
  return gradient;
}

}  // namespace slabflow::estimate
