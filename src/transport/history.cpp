#include "slabflow/transport/history.h"

#include <algorithm>
#include <cmath>

#include "slabflow/slab/forest.h"
#include "slabflow/slab/time_samples.h"
#include "slabflow/support/ranks.h"

namespace slabflow::transport {
namespace {

using slab::Region;
using slab::Step;

void set_extremes(const slab::Field& field, Moment& moment) {
  std::array<double, 2> highest{-HUGE_VAL, -HUGE_VAL};
  for (int cell = 0; cell < field.mesh->size(); ++cell)
    for (int node = 0; node < field.nodes_per_cell(); ++node) {
      highest[0] = std::max(highest[0], -field.at(cell, node));
      highest[1] = std::max(highest[1], field.at(cell, node));
    }
  ranks::max(highest.data(), highest.size());
  moment.minimum = -highest[0];
  moment.maximum = highest[1];
}

/// `field` has one layer.
Moment moment_of(const slab::Field& field, double time, int points,
                 const std::vector<problem::CellPoint>& probes) {
  Moment moment;
  moment.time = time;
  std::vector<double> masses(field.mesh->size());
  for_cells(*field.mesh, gauss(points), [&](const Region& region) {
    region.add_integrals(slab::Evaluator(field, region).derivative(0, 0), 1, masses);
  });
  moment.mass = slab::total(masses);
  set_extremes(field, moment);
  for (const problem::CellPoint& probe : probes) {
    double& value = moment.probes.emplace_back();
    const auto place = field.mesh->locate(probe);
    if (!place) continue;
    const std::vector<double> basis = basis_at(field, place->second);
    for (int node = 0; node < field.nodes_per_cell(); ++node)
      value += basis[node] * field.at(place->first, node);
  }
  ranks::sum(moment.probes);
  return moment;
}

/// The initial value at the nodes, where the later extremes are read too. No integral sees a node,
/// so the formula may be singular there; `given` then stands in.
slab::Field initial_nodal_values(const Transport& transport, const slab::Field& given) {
  const slab::MeshPtr& mesh = given.mesh;
  slab::Field field = interpolate(given, slab::element_nodes(transport.order.space));
  const slab::Rule nodes(mesh->dim, *field.nodes);
  std::vector<double> values(nodes.size());
  const double start = 0;
  for (int cell = 0; cell < mesh->size(); ++cell) {
    const slab::CellKey& key = mesh->cells[cell];
    const slab::Coordinates x = mesh->forest->chart(key.tree).positions(key.place(), nodes);
    transport.initial_value.program().evaluate({x[0].data(), x[1].data(), x[2].data()},
                                               values.size(), &start, 1, values.data());
    for (int node = 0; node < nodes.size(); ++node)
      if (std::isfinite(values[node])) field.at(cell, node) = values[node];
  }
  return field;
}

/// The mass is what the solver was given; the other figures are the formula's own, without the
/// overshoots of a projection.
Moment initial_moment(const Transport& transport, const slab::MeshPtr& mesh,
                      const std::vector<problem::CellPoint>& probes) {
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const slab::Field given = initial_samples(transport, mesh, accuracy).front();
  Moment moment = moment_of(given, 0, accuracy.points, {});
  set_extremes(initial_nodal_values(transport, given), moment);
  for (const problem::CellPoint& probe : probes) {
    const Point x = position(mesh->forest->coarse(), probe);
    const double start = 0;
    transport.initial_value.program().evaluate({&x[0], &x[1], &x[2]}, 1, &start, 1,
                                               &moment.probes.emplace_back());
  }
  return moment;
}

/// The integral over a step of factor * u in cells or on faces, where `factors` gives an entry for
/// each time or one for all.
template <typename Factors>
void add_loss(const Step& step, const Region& region, const slab::Times& times,
              const Factors& factors, std::vector<double>& losses) {
  slab::Evaluator u(step.solution().front(), region);
  slab::Values sum;
  for (int m = 0; m < times.size(); ++m)
    sum.add_product(times.rule->weights[m] * factors(m), u.value_at(times.rule->points[m]));
  region.add_integrals(sum, step.length(), losses);
}

double reacted(const Transport& transport, const Step& step) {
  if (transport.reaction.is_zero()) return 0;
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const slab::Times times = step.times(gauss(accuracy.time_points));
  std::vector<double> losses(step.mesh()->size());
  for_cells(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const slab::Samples rate = transport.reaction.sample(region, times);
    add_loss(
        step, region, times, [&](int m) { return rate(0, m); }, losses);
  });
  return slab::total(losses);
}

/// By convection and by Robin conditions.
double carried_out(const Transport& transport, const Step& step) {
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const slab::Times times = step.times(gauss(accuracy.time_points));
  const flow::StepVelocity velocity = transport.velocity.on(step);
  std::vector<double> losses(step.mesh()->size());
  const auto all = [](int /*patch*/) { return true; };
  for_faces(*step.mesh(), gauss(accuracy.points), all, [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    const slab::Samples robin =
        transport.robin_coefficients[region.batch.patch].sample(region, times);
    const auto rate = [&](int m) {
      return robin(0, m) + slab::dot(slab::entry_at(velocities, m), region.geometry.normal());
    };
    add_loss(step, region, times, rate, losses);
  });
  return slab::total(losses);
}

}  // namespace

std::vector<Moment> history(const Transport& transport, slab::Slabs& slabs,
                            const std::vector<problem::CellPoint>& probes) {
  const std::vector<Step> steps = steps_of(slabs);
  std::vector<Moment> moments(steps.size() + 1);
  moments.front() = initial_moment(transport, slabs.front().mesh, probes);
  threads::for_each(steps.size(), [&](std::size_t n) {
    moments[n + 1] = moment_of(at_time(steps[n].solution(), 1).front(), steps[n].end,
                               transport.accuracy(transport.order).points, probes);
  });
  return moments;
}

double mass_defect(const Transport& transport, slab::Slabs& slabs,
                   const std::vector<Moment>& history) {
  const std::array<double, 6> losses{
      history.back().mass,
      -history.front().mass,
      sum_over_steps(slabs, [](const Step& step) { return -step.slab->supply[step.index].data; }),
      sum_over_steps(slabs, [](const Step& step) { return step.slab->supply[step.index].outflux; }),
      sum_over_steps(slabs, [&](const Step& step) { return reacted(transport, step); }),
      sum_over_steps(slabs, [&](const Step& step) { return carried_out(transport, step); })};
  // Where u changes sign, all terms may vanish together; they then stand against the size of u.
  const slab::Field& last = slabs.back().solution.back().front();
  std::vector<double> volumes(last.mesh->size());
  for_cells(*last.mesh, gauss(2),
            [&](const Region& region) { region.add_integrals(1, 1, volumes); });
  double size = 0;
  for (const Moment& moment : history) size = std::max({size, -moment.minimum, moment.maximum});
  const bool changes_sign = std::any_of(history.begin(), history.end(), [&](const Moment& moment) {
    return std::min(-moment.minimum, moment.maximum) > 0.5 * size;
  });
  double largest = changes_sign ? 1e-3 * size * slab::total(volumes) : 0;
  double sum = 0;
  for (const double loss : losses) {
    sum += loss;
    largest = std::max(largest, std::abs(loss));
  }
  return largest > 0 ? std::abs(sum) / largest : 0;
}

}  // namespace slabflow::transport
