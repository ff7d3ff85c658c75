#include "slabflow/transport/history.h"

#include <algorithm>
#include <cmath>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::transport {
namespace {

using slab::Step;

void set_extremes(const Field& field, Moment& moment) {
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

/// `instant` is one end of a time cell, from within which the capacity is read.
Moment moment_of(const Transport& transport, const Field& field, const Times& instant,
                 const std::vector<problem::CellPoint>& probes) {
  SLABFLOW_ASSERT(field.n_time_nodes == 1);
  Moment moment;
  slab::Accuracy accuracy = transport.accuracy(transport.order);
  accuracy.data.variables &= ~Search::time;
  moment.time = instant.reference(0) == 0 ? instant.start : instant.end;
  moment.mass = integral(*field.mesh, gauss(accuracy.points), [&](const Region& region) -> Values {
    return transport.capacity.sample(region, instant, accuracy.data)(0, 0) *
           Evaluator(field, region).value(0);
  });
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
Field initial_nodal_values(const Transport& transport, const Field& given) {
  const MeshPtr& mesh = given.mesh;
  Field field = interpolate(given, element_nodes(transport.order.space));
  const Rule nodes(mesh->dim, *field.nodes);
  std::vector<double> values(nodes.size());
  const double start = 0;
  for (int cell = 0; cell < mesh->size(); ++cell) {
    const CellKey& key = mesh->cells[cell];
    const Coordinates x = mesh->forest->chart(key.tree).positions(key.place(), nodes);
    transport.initial_value.within(*mesh, cell)
        .program()
        .evaluate({x[0].data(), x[1].data(), x[2].data()}, values.size(), &start, 1, values.data());
    for (int node = 0; node < nodes.size(); ++node)
      if (std::isfinite(values[node])) field.at(cell, node) = values[node];
  }
  return field;
}

/// The mass is what the solver was given; the other figures are the formula's own, without the
/// overshoots of a projection.
Moment initial_moment(const Transport& transport, const Step& first,
                      const std::vector<problem::CellPoint>& probes) {
  const MeshPtr& mesh = first.mesh();
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const Field given = initial_samples(transport, mesh, accuracy).front();
  Moment moment = moment_of(transport, given, first.times(end_point(0)), {});
  set_extremes(initial_nodal_values(transport, given), moment);
  for (const problem::CellPoint& probe : probes) {
    const Point x = position(mesh->forest->coarse(), probe);
    const double start = 0;
    transport.initial_value.within(mesh->forest->coarse().zone_of(probe.cell))
        .program()
        .evaluate({&x[0], &x[1], &x[2]}, 1, &start, 1, &moment.probes.emplace_back());
  }
  return moment;
}

}  // namespace

std::vector<Moment> history(const Transport& transport, slab::Slabs& slabs,
                            const std::vector<problem::CellPoint>& probes) {
  SLABFLOW_ASSERT(!slabs.empty());
  const std::vector<Step> steps = steps_of(slabs);
  if (transport.is_steady)
    return {moment_of(transport, steps.front().solution().front(),
                      steps.front().times(end_point(0)), probes)};
  std::vector<Moment> moments(steps.size() + 1);
  moments.front() = initial_moment(transport, steps.front(), probes);
  threads::for_each(steps.size(), [&](std::size_t n) {
    moments[n + 1] = moment_of(transport, at_time(steps[n].solution(), 1).front(),
                               steps[n].times(end_point(1)), probes);
  });
  return moments;
}

}  // namespace slabflow::transport
