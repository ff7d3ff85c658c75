#include "slabflow/form/symbols.h"
#include "slabflow/goal/boundary_goal.h"
#include "slabflow/goal/stiff_walls.h"

namespace slabflow::goal {
namespace {

using slab::Step;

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

  void add_velocity_derivative(const Step& step, BlockField& covector) const override {
    const slab::Accuracy accuracy = equation().fine_accuracy(covector.front().degree());
    const Times times = step.times(gauss(accuracy.time_points));
    for_own_faces(step, accuracy, [&](const Region& region) {
      const Samples weight = weight_.sample(region, times, accuracy.data);
      Evaluator u(step.solution().front(), region);
      for (int d = 0; d < equation().dim; ++d) {
        Integrator integrator(covector[d], region);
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
      Symbols at(region, times, search);
      std::vector<Form> forms;
      for (const VectorValues& v : velocity.at(region, times, search))
        forms.push_back(dot(v, at.normal()) * at.unknown(0) * at.test(0));
      return forms;
    };
  }

  std::vector<Form> flux(const Region& region, const Times& times) const override {
    const Datum& diffusion = setting_.transport->diffusion;
    Symbols at(region, times, {});
    return at.for_times(!diffusion.varies_in_time(), [&](int /*time*/) {
      return at.coefficient(diffusion) * dot(at.normal(), grad(at.unknown(0))) * at.test(0);
    });
  }
};

}  // namespace

std::unique_ptr<Goal> make_outflow_goal(const Setting& setting) {
  return std::make_unique<OutflowGoal>(setting);
}

}  // namespace slabflow::goal
