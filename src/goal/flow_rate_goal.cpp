#include "slabflow/flow/darcy.h"
#include "slabflow/goal/boundary_goal.h"
#include "slabflow/goal/stiff_walls.h"

namespace slabflow::goal {
namespace {

using slab::Step;

/// The time average of what leaves a porous medium through a boundary: Weight * k (f - grad p).n.
class FlowRateGoal : public BoundaryGoal {
 public:
  explicit FlowRateGoal(const Setting& setting)
      : BoundaryGoal(setting, {setting.goal.weight.components.front() /
                               (setting.emphasis ? 1 : setting.problem.end_time)}),
        darcy_(dynamic_cast<const flow::Darcy&>(equation())) {
    if (const auto& velocity = setting.problem.flow.exact_velocity)
      set_exact_flux(velocity->components);
  }

 private:
  std::vector<char> find_stiff_walls(const Step& step) const override {
    return stiff_walls(darcy_, step);
  }

  Forms extra(const Step& /*step*/) const override {
    return [](const Region& /*region*/, const Times& /*times*/) { return std::vector<Form>(1); };
  }

  Forms flux(const Step& /*step*/) const override {
    return [this](const Region& region, const Times& times) {
      Symbols at(region, times, {});
      return at.for_times(!darcy_.mobility_varies_in_time(), [&](int /*time*/) {
        return dot(at.normal(), darcy_.pressure_flux(at)) * at.test(0);
      });
    };
  }

  Samples given_flux(const Region& region, const Times& times) const override {
    const Samples driven = darcy_.drive.sample(region, times);
    Samples inwards(1, driven.times());
    for (int m = 0; m < driven.times(); ++m)
      for (int d = 0; d < darcy_.dim; ++d)
        inwards(0, m).add_product(-1. * region.geometry.normal()[d], driven(d, m));
    return inwards;
  }

  const flow::Darcy& darcy_;
};

}  // namespace

std::unique_ptr<BoundaryGoal> make_flow_rate_goal(const Setting& setting) {
  return std::make_unique<FlowRateGoal>(setting);
}

}  // namespace slabflow::goal
