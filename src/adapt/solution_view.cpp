#include "slabflow/adapt/solution_view.h"

#include <algorithm>

#include "slabflow/adapt/slab_state.h"

namespace slabflow::adapt {
namespace {

/// Writes a region's values to one component of a list that has `width` numbers for each node.
void store(const Values& values, const Region& region, int width, int component, double* list) {
  const std::size_t nodes = region.rule.size();
  for (int lane = 0; lane < region.batch.used; ++lane)
    for (std::size_t q = 0; q < nodes; ++q)
      list[(region.batch.cells[lane] * nodes + q) * width + component] = values[q][lane];
}

}  // namespace

SolutionView::SolutionView(CoupledProblem& coupled, const std::vector<LoopRow>& rows)
    : coupled_(coupled),
      rows_(rows),
      flow_steps_(steps_of(coupled.flow.slabs)),
      transport_steps_(steps_of(coupled.transport.slabs)) {}

std::vector<double> SolutionView::slab_ends(Part part) const {
  const Subproblem& solved = coupled_.part(part);
  if (solved.sweeper && solved.sweeper->equation().is_steady) return {0};
  std::vector<double> ends;
  for (const slab::Slab& slab : solved.slabs) ends.push_back(slab.end);
  return ends;
}

Snapshot SolutionView::snapshot(Part part, double time) const {
  const bool is_flow = part == Part::flow;
  const std::vector<slab::Step>& steps = is_flow ? flow_steps_ : transport_steps_;
  const slab::Step& step = *std::partition_point(
      steps.begin(), steps.end() - 1,
      [&](const slab::Step& earlier) { return earlier.end < time * (1 - 1e-13); });
  const double reference = std::clamp((time - step.start) / step.length(), 0., 1.);
  const Mesh& mesh = *step.mesh();
  const BlockField solution =
      at_time(is_flow ? *coupled_.flow_equation()->fields(*step.slab, step.index) : step.solution(),
              reference);
  const BlockField dual = is_flow || step.slab->dual.empty()
                              ? BlockField()
                              : at_time(step.slab->dual[step.index], reference);
  flow::StepVelocity velocity =
      is_flow ? flow::StepVelocity(solution) : coupled_.velocity().on(step);
  if (!velocity.computed().empty())
    velocity = flow::StepVelocity(at_time(velocity.computed(), reference));
  const double instant = step.times(gauss(1)).at(reference);

  Snapshot snapshot;
  snapshot.dim = mesh.dim;
  snapshot.degree = step.solution().front().degree();
  snapshot.cells = mesh.size();
  const std::size_t nodes = snapshot.cells * step.solution().front().nodes_per_cell();
  std::vector<double> positions(3 * nodes);
  Snapshot::Field scalar{is_flow ? "pressure" : "concentration", 1, std::vector<double>(nodes)};
  Snapshot::Field vector{"velocity", 3, std::vector<double>(3 * nodes)};
  Snapshot::Field weight{"dual", 1, std::vector<double>(dual.empty() ? 0 : nodes)};
  const Rule1D& points = equally_spaced(snapshot.degree + 1);
  Field values = interpolate(solution.back(), points);
  if (is_flow)
    add_to(values, 1,
           coupled_.flow_equation()->known_pressure.values(step.mesh(), points, instant));
  for_cells(mesh, points, [&](const Region& region) {
    const auto velocities = velocity.at(region, {instant, instant, &end_point(0)}, {});
    for (int d = 0; d < mesh.dim; ++d) {
      store(region.geometry.position()[d], region, 3, d, positions.data());
      store(velocities.front()[d], region, 3, d, vector.values.data());
    }
    store(at_own_nodes(values, region, 0), region, 1, 0, scalar.values.data());
    if (!dual.empty())
      store(Evaluator(dual.front(), region).value(0), region, 1, 0, weight.values.data());
  });
  for (std::size_t i = 0; i < nodes; ++i)
    snapshot.nodes.push_back({positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]});
  snapshot.node_fields.push_back(std::move(is_flow ? vector : scalar));
  snapshot.node_fields.push_back(std::move(is_flow ? scalar : vector));
  if (!dual.empty()) snapshot.node_fields.push_back(std::move(weight));
  if (coupled_.has_estimate())
    snapshot.cell_fields.push_back({"indicator", 1, step.slab->indicators.cells});
  return snapshot;
}

LoopState SolutionView::state() const { return {rows_, slab_states(coupled_)}; }

}  // namespace slabflow::adapt
