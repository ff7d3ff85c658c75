#include "slabflow/estimate/velocity_derivative.h"

#include <algorithm>
#include <optional>

#include "slabflow/field/transfer.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/transport/step_diffusion.h"

namespace slabflow::estimate {
namespace {

/// At one time and in one region, the derivative is (factors . psi) times `test` of phi.
struct Kernel {
  double time, weight;
  VectorValues factors;
  Operator test;
  /// If set, it is applied to factors . psi: to the polynomial through a cell's points.
  std::optional<Operator> outer{};
};

/// A reference derivative of that polynomial, or its transpose times the rule's weights.
Values differentiated(const Rule& rule, int slot, Direction direction, Values values) {
  Factors tables{};
  for (int d = 0; d < rule.dim; ++d) {
    const Rule1D& axis = *rule.axes[d];
    const int order = Operator::orders[slot][d];
    tables[d] = direction == Direction::primal ? &value_table(axis, axis, order)
                                               : &test_table(axis, axis, order);
  }
  values.expand(rule.size());
  Values result = Values::uninitialised(rule.size());
  contract(rule.dim, tables, values.data(), result.data());
  return result;
}

Values applied(const Operator& op, const Region& region, const Values& values) {
  Values sum;
  for (int slot = 0; slot < Operator::slots; ++slot)
    if (!op.coefficients[slot].is_zero())
      sum.add_product(op.coefficients[slot],
                      differentiated(region.rule, slot, Direction::primal, values));
  return sum;
}

/// The adjoint of applied() under the region's integral.
Values adjoint_applied(const Operator& op, const Region& region, const Values& values) {
  const Values& measure = region.geometry.measure();
  Values sum;
  for (int slot = 0; slot < Operator::slots; ++slot)
    if (!op.coefficients[slot].is_zero())
      sum.add_product(1, differentiated(region.rule, slot, Direction::dual,
                                        op.coefficients[slot] * measure * values));
  for (int q = 0; q < static_cast<int>(sum.size()); ++q)
    sum.data()[q] = sum[q] / (region.rule.weight(q) * measure[q]);
  return sum;
}

/// Entry k of `fluxes` is F for the unit vector k.
void add_dispersion(const Region& region, Kernel convection, const transport::TensorValues& fluxes,
                    std::vector<Kernel>& kernels) {
  Operator& stabilising = convection.test;
  stabilising.coefficients[0] = {};
  const bool is_stabilised =
      !std::all_of(stabilising.coefficients.begin(), stabilising.coefficients.end(),
                   std::mem_fn(&Values::is_zero));
  for (int d = 0; d < region.rule.dim; ++d) {
    const VectorValues factors{fluxes[0][d], fluxes[1][d], fluxes[2][d]};
    Operator divergence = region.geometry.partial(d);
    kernels.push_back({convection.time, convection.weight, factors, divergence});
    if (!is_stabilised) continue;
    divergence.coefficients[0] = region.geometry.inverse_radius(d);
    kernels.push_back(
        {convection.time, -convection.weight, factors, stabilising, std::move(divergence)});
  }
}

using KernelTask = std::function<void(const Region&, const std::vector<Kernel>&)>;

void for_interior(const transport::Transport& transport, const slab::StepEquation& of,
                  const Field& psi, const Field& phi, const KernelTask& task) {
  const Field& u = of.step.solution().front();
  // The degrees in time of psi, v, u_h and phi add up.
  const int degree = psi.n_time_nodes - 1 + std::max(psi.n_time_nodes - 2, 0) + u.n_time_nodes +
                     phi.n_time_nodes - 2;
  const Times times = of.step.times(gauss(degree / 2 + 1));
  const transport::StepDiffusion diffusion(transport, of.step);
  for_cells(*u.mesh, *psi.nodes, [&](const Region& region) {
    const auto tests = of.integrands.tests(region, times, {});
    const auto tensors = transport.has_dispersion ? diffusion.at(region, times)
                                                  : std::vector<transport::DiffusionTensor>();
    Evaluator solution(u, region);
    std::vector<Kernel> kernels;
    for (int m = 0; m < times.size(); ++m) {
      Kernel convection{times.reference(m),
                        -transport.fluid_capacity * times.weight(m),
                        {},
                        entry_at(tests, m).front()};
      VectorValues& grad_u = convection.factors;
      for (int d = 0; d < region.rule.dim; ++d)
        grad_u[d] = solution.apply_at(region.geometry.partial(d), times.reference(m));
      if (transport.has_dispersion)
        add_dispersion(region, convection, entry_at(tensors, m).derivatives_by_velocity(grad_u),
                       kernels);
      kernels.push_back(std::move(convection));
    }
    task(region, kernels);
  });
}

/// The upwind flux of weak inlets and of Danckwerts's.
void for_inlets(const transport::Transport& transport, const slab::Step& step, const Field& psi,
                const KernelTask& task) {
  const auto is_inlet = [](transport::Opening opening) {
    return opening == transport::Opening::inlet || opening == transport::Opening::danckwerts;
  };
  if (std::none_of(transport.openings.begin(), transport.openings.end(), is_inlet)) return;
  const flow::StepVelocity velocity = transport.velocity.on(step);
  const slab::Accuracy accuracy = transport.accuracy({psi.degree(), psi.n_time_nodes});
  const Times times = step.times(gauss(accuracy.time_points));
  const auto on_faces = [&](const Region& region) {
    const VectorValues& normal = region.geometry.normal();
    const Samples datum =
        transport.boundaries[region.batch.patch].datum.sample(region, times, accuracy.data);
    const auto velocities = velocity.at(region, times, {});
    Evaluator solution(step.solution().front(), region);
    std::vector<Kernel> kernels;
    for (int m = 0; m < times.size(); ++m) {
      const Values outwards = dot(entry_at(velocities, m), normal);
      Values excess = solution.value_at(times.reference(m)) - datum(0, m);
      excess.expand(region.rule.size());
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < VectorizedDouble::count; ++lane)
          if (outwards[q][lane] >= 0) excess.data()[q][lane] = 0;
      kernels.push_back({times.reference(m),
                         transport.fluid_capacity * times.weight(m),
                         {excess * normal[0], excess * normal[1], excess * normal[2]},
                         Operator::identity()});
    }
    task(region, kernels);
  };
  for_faces(
      *step.mesh(), gauss(accuracy.points),
      [&](int patch) { return is_inlet(transport.openings[patch]); }, on_faces);
}

}  // namespace

const Rule1D& points_for_velocity(int dual_degree, const slab::Slab& flow) {
  return gauss(std::max(dual_degree, flow.solution.front().front().degree()) + 2);
}

BlockField unseen_velocity(const transport::Transport& transport, const slab::Step& step,
                           const slab::Slab& flow, const BlockField& velocity,
                           const Rule1D& points) {
  const int time_degree = velocity.front().n_time_nodes - 1;
  const algebra::Dense to_step = flow::step_in_slab(step, flow, time_degree);
  const BlockField seen = with_time_degree(transport.velocity.on(step).computed(), time_degree);
  BlockField unseen;
  for (int d = 0; d < transport.dim; ++d) {
    unseen.push_back(
        transfer(map_time(velocity[d], to_step), step.mesh(), points, Mapping::project));
    add_to(unseen.back(), -1, interpolate(seen[d], points));
  }
  return unseen;
}

void add_sensitivity_to_velocity(const transport::Transport& transport, const slab::DualStep& step,
                                 BlockField& covector) {
  const KernelTask task = [&](const Region& region, const std::vector<Kernel>& kernels) {
    Evaluator dual(step.dual.front(), region);
    std::vector<Values> tested(kernels.size());
    for (std::size_t m = 0; m < kernels.size(); ++m) {
      tested[m] = dual.apply_at(kernels[m].test, kernels[m].time);
      if (const std::optional<Operator>& outer = kernels[m].outer)
        tested[m] = adjoint_applied(*outer, region, tested[m]);
    }
    for (int d = 0; d < region.rule.dim; ++d) {
      Integrator integrator(covector[d], region);
      for (std::size_t m = 0; m < kernels.size(); ++m)
        integrator.add_at(Operator::identity(), kernels[m].factors[d] * tested[m], kernels[m].time,
                          kernels[m].weight);
      integrator.finish();
    }
  };
  for_interior(transport, step.of, covector.front(), step.dual.front(), task);
  for_inlets(transport, step.of.step, covector.front(), task);
}

void add_effect_of_velocity(const transport::Transport& transport, const slab::StepEquation& of,
                            const BlockField& change, Field& covector) {
  const KernelTask task = [&](const Region& region, const std::vector<Kernel>& kernels) {
    std::vector<Values> sums(kernels.size());
    for (int d = 0; d < region.rule.dim; ++d) {
      Evaluator component(change[d], region);
      for (std::size_t m = 0; m < kernels.size(); ++m)
        sums[m].add_product(kernels[m].factors[d], component.value_at(kernels[m].time));
    }
    Integrator integrator(covector, region);
    for (std::size_t m = 0; m < kernels.size(); ++m) {
      if (const std::optional<Operator>& outer = kernels[m].outer)
        sums[m] = applied(*outer, region, sums[m]);
      integrator.add_at(kernels[m].test, sums[m], kernels[m].time, kernels[m].weight);
    }
    integrator.finish();
  };
  for_interior(transport, of, change.front(), covector, task);
  for_inlets(transport, of.step, change.front(), task);
}

}  // namespace slabflow::estimate
