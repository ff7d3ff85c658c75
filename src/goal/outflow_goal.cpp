#include "slabflow/form/symbols.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/goal/boundary_goal.h"
#include "slabflow/goal/stiff_walls.h"
#include "slabflow/problem/case/manufactured.h"
#include "slabflow/transport/step_diffusion.h"

namespace slabflow::goal {
namespace {

using slab::Step;

/// The amount that leaves through a boundary: Weight * (c_f u v.n - n.D grad u), with the fluid's
/// capacity c_f.
class OutflowGoal : public BoundaryGoal {
 public:
  explicit OutflowGoal(const Setting& setting)
      : BoundaryGoal(setting, setting.goal.weight.components) {
    const problem::Problem& problem = setting_.problem;
    const auto u = exact_concentration();
    if (!u || (problem.solves_flow() && !problem.flow.exact_velocity)) return;
    const problem::Data& v =
        problem.solves_flow() ? *problem.flow.exact_velocity : problem.flow.prescribed_velocity;
    std::vector<formula::Formula> flux = problem::case_file::diffusive_flux(
        *problem.transport, v.components, *u, {problem.dim, problem.mesh.radial});
    for (int d = 0; d < problem.dim; ++d)
      flux[d] = problem.transport->fluid_capacity * *u * v.components[d] - flux[d];
    set_exact_flux(flux);
  }

  void add_velocity_derivative(const Step& step, BlockField& covector) const override {
    const slab::Accuracy accuracy = equation().fine_accuracy(covector.front().degree());
    const Times times = step.times(gauss(accuracy.time_points));
    const flow::StepVelocity velocity = setting_.transport->carrier(step);
    for_own_faces(step, accuracy, [&](const Region& region) {
      const Samples weight = weight_on(step, region, times, accuracy.data);
      const std::vector<Values> carried = carried_values(step, velocity, region, times, accuracy);
      for (int d = 0; d < equation().dim; ++d) {
        Integrator integrator(covector[d], region);
        for (int m = 0; m < times.size(); ++m)
          integrator.add_at(Operator::identity(region.geometry.normal()[d]),
                            weight(0, m) * carried[m], times.reference(m),
                            setting_.transport->fluid_capacity * times.weight(m));
        integrator.finish();
      }
    });
    if (setting_.transport->has_dispersion)
      add_neighbours_dispersion(step, velocity, accuracy, covector);
  }

 private:
  /// The dispersive flux through the goal's own boundary is data, or in the residual. Only that
  /// through its neighbours, which is taken out, reads the velocity.
  void add_neighbours_dispersion(const Step& step, const flow::StepVelocity& velocity,
                                 const slab::Accuracy& accuracy, BlockField& covector) const {
    const transport::Transport& transport = *setting_.transport;
    const Times times = step.times(gauss(accuracy.time_points));
    for_neighbours(step, accuracy, [&](const Region& region, const Samples& psi) {
      std::vector<transport::TensorValues> conormals;
      for (const transport::DiffusionTensor& tensor :
           transport.diffusion_tensors(region, times, velocity.at(region, times, {})))
        conormals.push_back(tensor.derivatives_by_velocity(region.geometry.normal()));
      Evaluator u(step.solution().front(), region);
      for (int d = 0; d < transport.dim; ++d) {
        Integrator integrator(covector[d], region);
        for (int m = 0; m < times.size(); ++m)
          integrator.add_at(
              Operator::identity(psi(0, m)),
              u.apply_at(region.geometry.along(entry_at(conormals, m)[d]), times.reference(m)),
              times.reference(m), transport.fluid_capacity * times.weight(m));
        integrator.finish();
      }
    });
  }

  /// What the fluid carries across, at each of the times: u, or the datum where it enters through
  /// an `inflow`.
  std::vector<Values> carried_values(const Step& step, const flow::StepVelocity& velocity,
                                     const Region& region, const Times& times,
                                     const slab::Accuracy& accuracy) const {
    Evaluator u(step.solution().front(), region);
    std::vector<Values> carried(times.size());
    for (int m = 0; m < times.size(); ++m) carried[m] = u.value_at(times.reference(m));
    const int patch = region.batch.patch;
    if (setting_.transport->openings[patch] != transport::Opening::danckwerts) return carried;
    const Samples datum = equation().boundaries[patch].datum.sample(region, times, accuracy.data);
    const auto velocities = velocity.at(region, times, {});
    for (int m = 0; m < times.size(); ++m) {
      const Values outwards = dot(entry_at(velocities, m), region.geometry.normal());
      carried[m].expand(region.rule.size());
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < region.batch.used; ++lane)
          if (outwards[q][lane] < 0) carried[m].data()[q][lane] = datum(0, m)[q][lane];
    }
    return carried;
  }

  /// The published weights need the goal as it is written.
  std::vector<char> find_stiff_walls(const Step& step) const override {
    if (setting_.problem.adaptivity.weights == problem::Adaptivity::Weights::reconstructed)
      return {};
    return stiff_walls(*setting_.transport, step);
  }

  Forms extra(const Step& step) const override {
    return [velocity = setting_.transport->carrier(step),
            search = equation().fine_accuracy(0).data](const Region& region, const Times& times) {
      Symbols at(region, times, search);
      std::vector<Form> forms;
      for (const VectorValues& v : velocity.at(region, times, search))
        forms.push_back(dot(v, at.normal()) * at.unknown(0) * at.test(0));
      return forms;
    };
  }

  Forms flux(const Step& step) const override {
    return [diffusion = transport::StepDiffusion(*setting_.transport, step)](const Region& region,
                                                                             const Times& times) {
      Symbols at(region, times, {});
      std::vector<Form> forms;
      for (const transport::DiffusionTensor& tensor : diffusion.at(region, times))
        forms.push_back(tensor.conormal(at.normal(), at.unknown(0)) * at.test(0));
      return forms;
    };
  }
};

}  // namespace

std::unique_ptr<BoundaryGoal> make_outflow_goal(const Setting& setting) {
  return std::make_unique<OutflowGoal>(setting);
}

}  // namespace slabflow::goal
