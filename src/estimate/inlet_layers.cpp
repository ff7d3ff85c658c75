#include "slabflow/estimate/inlet_layers.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/transfer.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/phases.h"
#include "slabflow/transport/face_terms.h"
#include "slabflow/transport/inlet_lumping.h"

namespace slabflow::estimate {
namespace {

using slab::Step;
using transport::Opening;

/// With c the inward speed, the thickness obeys -dm/dt = kappa (eps / m - c) / capacity. That is
/// exact for a steady layer, eps / c, and with this kappa also for one that only diffuses.
constexpr double kappa = 2 / M_PI;

/// An implicit Euler step of that equation, backwards in time.
double earlier_thickness(double later, double eps, double inward, double length) {
  const double b = later - kappa * length * inward;
  const double product = 4 * kappa * length * eps;
  const double root = std::sqrt(b * b + product);
  return b >= 0 ? (b + root) / 2 : product / (2 * (root - b));
}

VectorizedDouble mean_on_faces(const Region& region, const Values& values) {
  VectorizedDouble means = region.integrals(values);
  const VectorizedDouble areas = region.integrals(1);
  for (int lane = 0; lane < region.batch.used; ++lane) means[lane] /= areas[lane];
  return means;
}

/// The values, each cut down to the size of its limit.
Values clamped(Values values, const Values& limits, int points) {
  values.expand(points);
  for (int q = 0; q < points; ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
      const double limit = std::abs(limits[q][lane]);
      values.data()[q][lane] = std::clamp(values[q][lane], -limit, limit);
    }
  return values;
}

Batch opposite(Batch faces) {
  faces.face ^= 1;
  return faces;
}

}  // namespace

InletLayers::InletLayers(const problem::Goal& goal, const transport::Transport& transport,
                         slab::Slabs& slabs)
    : transport_(transport), accuracy_(transport.accuracy(transport.order)) {
  if (!transport::has_weak_inlet(transport)) return;
  const Phase phase("estimate");
  if (goal.type == problem::Goal::Type::outflow) goal_weight_ = {goal.weight, transport.dim};
  const std::vector<Step> steps = steps_of(slabs);
  // The field's time nodes stand for a cell's faces. Interpolation keeps the values on faces.
  Field thicknesses(steps.back().mesh(), element_nodes(1), 2 * transport.dim);
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    thicknesses = transfer(thicknesses, step->mesh(), *thicknesses.nodes, Mapping::interpolate);
    const flow::StepVelocity velocity = transport.carrier(*step);
    std::vector<Layer>& layers = layers_[step->start];
    for_inlets(*step, [&](const Region& region) {
      layers.push_back(step_back(*step, velocity, region, thicknesses));
    });
  }
}

void InletLayers::for_inlets(const Step& step, const RegionTask& task) const {
  const auto is_inlet = [&](int patch) { return transport_.openings[patch] == Opening::inlet; };
  for_faces(*step.mesh(), gauss(accuracy_.points), is_inlet, task);
}

InletLayers::Layer InletLayers::step_back(const Step& step, const flow::StepVelocity& velocity,
                                          const Region& region, Field& thicknesses) const {
  const Times times = step.times(gauss(accuracy_.time_points));
  const auto velocities = velocity.at(region, times, {});
  const auto tensors = transport_.diffusion_tensors(region, times, velocities);
  const Samples stored = transport_.capacity.sample(region, times);
  Values capacity;
  Values inward;
  Values eps;
  for (int m = 0; m < times.size(); ++m) {
    inward.add_product(times.rule->weights[m],
                       transport::inward_speed(entry_at(velocities, m), region));
    eps.add_product(times.rule->weights[m], entry_at(tensors, m).across(region.geometry.normal()));
    capacity.add_product(times.rule->weights[m], stored(0, m));
  }
  capacity = mean_on_faces(region, capacity);
  inward = mean_on_faces(region, inward);
  eps = mean_on_faces(region, eps);
  const Values width = mean_on_faces(region, region.width_across());

  SLABFLOW_ASSERT(region.batch.is_face() && region.batch.face < thicknesses.n_time_nodes);
  const std::vector<int> nodes = slab::face_nodes(transport_.dim, 1, region.batch.face);
  const int first = region.batch.face * thicknesses.nodes_per_cell();
  Layer layer;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const int cell = region.batch.cells[lane];
    double later = 0;
    for (const int node : nodes)
      later += thicknesses.at(cell, first + node) / static_cast<double>(nodes.size());
    const double m =
        earlier_thickness(later, eps[0][lane], inward[0][lane], step.length() / capacity[0][lane]);
    for (const int node : nodes) thicknesses.at(cell, first + node) = m;
    if (!(m > 0)) continue;
    layer.thickness[lane] = m;
    layer.share[lane] = std::max(0., 1 - std::pow(4 * m / width[0][lane], 2));
    layer.excess_flux[lane] = kappa * (eps[0][lane] / layer.thickness[lane] - inward[0][lane]);
  }
  return layer;
}

/// With w the layer's profile and z_b the computed dual less its boundary value, rho(-z_b w) is
///   z_b ((datum - u_h) (excess flux - penalty) + m (du_h/dt + v.grad u_h + alpha u_h - g))
/// integrated over the inlet, where du_h/dt includes the jump and the capacity.
///
/// Nitsche's terms tilt the computed dual across the inlet's cell. The true dual has no such tilt,
/// so its part of the lumping's term is taken out again. With [.] the change across the cell, it is
///   h [du_h/dt] [z] / 6,   with |[z]| cut down to 2 penalty m |z_b| / eps
void InletLayers::add_term(const slab::DualStep& step, slab::Indicators& indicators) const {
  if (layers_.empty()) return;
  const Step& cell = step.of.step;
  const Times times = cell.times(gauss(accuracy_.time_points));
  const flow::StepVelocity velocity = transport_.carrier(cell);
  const BlockField before = start_value(transport_, cell, accuracy_);
  constexpr auto primal = transport::Stabilisation::primal;
  const transport::InletLumping lumping(
      transport_, *cell.mesh(), supg_parameters(transport_, cell, velocity, primal), primal);
  auto layer = layers_.at(cell.start).begin();
  for_inlets(cell, [&](const Region& region) {
    SLABFLOW_ASSERT(layer != layers_.at(cell.start).end());
    const int patch = region.batch.patch;
    const auto [thickness, excess_flux, share] = *layer++;
    const auto sampled = [&](const Datum& datum) { return datum.sample(region, times); };
    const Samples datum = transport_.boundaries[patch].datum.sample(region, times, accuracy_.data);
    const Samples alpha = sampled(transport_.reaction);
    const Samples injection = sampled(transport_.injection);
    const Samples capacity = sampled(transport_.capacity);
    const Samples source = sampled(transport_.source);
    const Samples dual_datum = transport_.is_measured[patch]
                                   ? goal_weight_.sample(region, times, accuracy_.data)
                                   : Samples(1, 1);
    const auto velocities = velocity.at(region, times, {});
    const auto tensors = transport_.diffusion_tensors(region, times, velocities);
    const Values relative_penalty =
        transport::inlet_penalty(region, transport::DiffusionTensor(1), transport_.dual_degree);
    Evaluator u(cell.solution().front(), region);
    Evaluator z(step.dual.front(), region);
    const auto rate_on = [&](const Region& faces) {
      return 1 / cell.length() *
             (Evaluator(cell.solution().front(), faces).value_at(1) -
              Evaluator(before.front(), faces).value(0));
    };
    const Values rate = rate_on(region);
    const Region inside(region.mesh, opposite(region.batch), gauss(accuracy_.points));
    Evaluator z_inside(step.dual.front(), inside);
    const Values lumped = 1. / 6 * Values(lumping.across(region.batch)) * region.width_across() *
                          (rate_on(inside) - rate);
    for (int m = 0; m < times.size(); ++m) {
      const double time = times.reference(m);
      const Values value = u.value_at(time);
      const Values strong = capacity(0, m) * rate + (alpha(0, m) + injection(0, m)) * value -
                            source(0, m) +
                            u.apply_at(region.geometry.along(entry_at(velocities, m)), time);
      const Values penalty =
          transport::inlet_penalty(region, entry_at(tensors, m), transport_.dual_degree);
      const Values weighted =
          (datum(0, m) - value) * (Values(excess_flux) - penalty) + Values(thickness) * strong;
      const Values z_b = z.value_at(time) - dual_datum(0, m);
      const Values tilt =
          clamped(z_inside.value_at(time) - z.value_at(time),
                  2. * Values(thickness) * relative_penalty * z_b, region.rule.size());
      region.add_integrals(Values(share) * (z_b * weighted - capacity(0, m) * lumped * tilt),
                           times.weight(m), indicators.cells);
    }
  });
}

}  // namespace slabflow::estimate
