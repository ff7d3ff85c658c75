#include "slabflow/goal/boundary_goal.h"
#include "slabflow/goal/stiff_walls.h"

namespace slabflow::goal {
namespace {

using slab::Form;
using slab::Operator;
using slab::Region;
using slab::Step;
using slab::Times;

/// The amount that leaves through a boundary: Weight * (u v.n - eps du/dn).
class OutflowGoal : public BoundaryGoal {
 public:
  explicit OutflowGoal(const Setting& setting)
      : BoundaryGoal(setting, setting.problem.goal.weight.components) {}

  std::optional<double> exact_value(slab::Slabs& slabs) const override {
    const problem::Problem& problem = setting_.problem;
    const auto u = exact_concentration();
    if (!u || (problem.solves_flow() && !problem.flow.exact_velocity)) return {};
    const problem::Data& v =
        problem.solves_flow() ? *problem.flow.exact_velocity : problem.flow.prescribed_velocity;
    const formula::Formula& diffusion = problem.transport->diffusion.components.front();
    std::vector<formula::Formula> flux(problem.dim);
    for (int d = 0; d < problem.dim; ++d)
      flux[d] = *u * v.components[d] - diffusion * u->derivative(static_cast<formula::Variable>(d));
    return integral_of_normal(flux, slabs);
  }

  void add_velocity_derivative(const Step& step, slab::Function& covector) const override {
    const slab::Accuracy accuracy = equation().fine_accuracy(covector.front().degree());
    const Times times = step.times(gauss(accuracy.time_points));
    for_own_faces(step, accuracy, [&](const Region& region) {
      const slab::Samples weight = weight_.sample(region, times, accuracy.data);
      slab::Evaluator u(step.solution().front(), region);
      for (int d = 0; d < equation().dim; ++d) {
        slab::Integrator integrator(covector[d], region);
        for (int m = 0; m < times.size(); ++m)
          integrator.add_at(Operator::identity(region.geometry.normal()[d]),
                            weight(0, m) * u.value_at(times.reference(m)), times.reference(m),
                            times.weight(m));
        integrator.finish();
      }
    });
  }

 private:
  /// The published weights need the goal as it is written.
  std::vector<char> find_stiff_walls(const Step& step) const override {
    if (setting_.problem.adaptivity.weights == problem::Adaptivity::Weights::reconstructed)
      return {};
    return stiff_walls(*setting_.transport, step);
  }

  Forms extra(const Step& step) const override {
    return [velocity = setting_.transport->velocity.on(step),
            search = equation().fine_accuracy(0).data](const Region& region, const Times& times) {
      std::vector<Form> forms;
      for (const slab::VectorValues& v : velocity.at(region, times, search))
        forms.push_back({{0, Operator::identity(), 0,
                          Operator::identity(slab::dot(v, region.geometry.normal()))}});
      return forms;
    };
  }

  std::vector<Form> flux(const Region& region, const Times& times) const override {
    const slab::Samples diffusion = setting_.transport->diffusion.sample(region, times);
    std::vector<Form> forms(diffusion.times());
    for (int m = 0; m < diffusion.times(); ++m)
      forms[m].push_back({0, Operator::identity(diffusion(0, m)), 0,
                          region.geometry.along(region.geometry.normal())});
    return forms;
  }
};

}  // namespace

std::unique_ptr<Goal> make_outflow_goal(const Setting& setting) {
  return std::make_unique<OutflowGoal>(setting);
}

}  // namespace slabflow::goal
