#include "slabflow/flow/stokes.h"
#include "slabflow/goal/boundary_goal.h"

namespace slabflow::goal {
namespace {

using formula::Formula;
using slab::Form;
using slab::Operator;
using slab::Region;
using slab::Times;

std::vector<Formula> weighted_direction(const problem::Problem& problem) {
  std::vector<Formula> weight(problem.dim);
  for (int d = 0; d < problem.dim; ++d)
    weight[d] =
        problem.goal.weight.components.front() * (problem.goal.direction[d] / problem.end_time);
  return weight;
}

/// The time average of the fluid's force on a boundary: -(nu (grad v + grad v^T) - p) n.
class ForceGoal : public BoundaryGoal {
 public:
  explicit ForceGoal(const Setting& setting)
      : BoundaryGoal(setting, weighted_direction(setting.problem)) {}

  std::optional<double> exact_value(slab::Slabs& slabs) const override {
    const problem::Flow& flow = setting_.problem.flow;
    if (!flow.exact_velocity || !flow.exact_pressure) return {};
    const auto gradient = [&](int c, int d) {
      return flow.exact_velocity->components[c].derivative(static_cast<formula::Variable>(d));
    };
    std::vector<Formula> stress;
    for (int c = 0; c < equation().dim; ++c)
      for (int d = 0; d < equation().dim; ++d)
        stress.push_back(flow.viscosity * (gradient(c, d) + gradient(d, c)) -
                         (c == d ? flow.exact_pressure->components.front() : 0.));
    return -integral_of_normal(stress, slabs);
  }

 private:
  void add_known_flux(const slab::Step& step, const slab::Accuracy& accuracy,
                      std::vector<double>& cell_values) const override {
    dynamic_cast<const flow::Stokes&>(equation())
        .known_pressure.add_force(step, weight_, settings().on_patch, accuracy, cell_values);
  }

  /// -nu (grad v)^T n. As div v = 0, it takes derivatives along the boundary only.
  Forms extra(const slab::Step& /*step*/) const override {
    return [this](const Region& region, const Times& /*times*/) {
      const slab::Geometry& geometry = region.geometry;
      std::vector<Form> forms(1);
      for (int c = 0; c < equation().dim; ++c)
        for (int e = 0; e < equation().dim; ++e) {
          Operator trial = geometry.normal()[c] * geometry.tangential(e);
          trial.add(-1. * geometry.normal()[e], geometry.tangential(c));
          forms[0].push_back({c, Operator::identity(*equation().viscosity), e, trial});
        }
      return forms;
    };
  }

  std::vector<Form> flux(const Region& region, const Times& /*times*/) const override {
    const slab::VectorValues& normal = region.geometry.normal();
    const int pressure = equation().dim;
    std::vector<Form> forms(1);
    for (int c = 0; c < equation().dim; ++c) {
      forms[0].push_back(
          {c, Operator::identity(*equation().viscosity), c, region.geometry.along(normal)});
      forms[0].push_back({c, Operator::identity(-1), pressure, Operator::identity(normal[c])});
    }
    return forms;
  }
};

}  // namespace

std::unique_ptr<Goal> make_force_goal(const Setting& setting) {
  return std::make_unique<ForceGoal>(setting);
}

}  // namespace slabflow::goal
