#include "slabflow/estimate/outflow_layers.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "slabflow/field/evaluator.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/mesh/region.h"
#include "slabflow/support/ranks.h"

namespace slabflow::estimate {

namespace {

struct Outlet {
  int cell = 0;
  int face = 0;
  /// From 0 where the cell resolves the layer to 1 where it is far wider.
  double share = 0;
};

bool is_outflow(const problem::Goal& goal) { return goal.type == problem::Goal::Type::outflow; }

std::vector<Outlet> find_outlets(const problem::Problem& problem, const problem::Goal& goal,
                                 const transport::Transport& transport, const slab::Step& step) {
  const auto sets_u = [&](int patch) {
    using Type = problem::TransportBoundary::Type;
    const Type type = problem.transport->boundaries[patch].type;
    // A boundary's own value is right however the layer is smeared.
    const bool is_read = goal.on_patch[patch] && !is_outflow(goal);
    return type != Type::no_flux && type != Type::inflow && !is_read;
  };
  std::vector<Outlet> outlets;
  const flow::StepVelocity velocity = transport.carrier(step);
  if (velocity.is_zero()) return outlets;
  const Times times = step.times(gauss(2));
  for_faces(*step.mesh(), gauss(2), sets_u, [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    const auto tensors = transport.diffusion_tensors(region, times, velocities);
    const VectorValues& n = region.geometry.normal();
    const Values width = 0.5 / transport.order.space * region.width_across();
    VectorizedDouble peclet = 0;
    for (int m = 0; m < times.size(); ++m) {
      const Values carried = dot(entry_at(velocities, m), n) * width;
      const Values conducted = entry_at(tensors, m).across(n);
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < region.batch.used; ++lane)
          if (carried[q][lane] > 0)
            peclet[lane] = std::max(peclet[lane], carried[q][lane] / conducted[q][lane]);
    }
    for (int lane = 0; lane < region.batch.used; ++lane)
      if (peclet[lane] > 1)
        outlets.push_back({region.batch.cells[lane], region.batch.face, 1 - 1 / peclet[lane]});
  });
  return outlets;
}

/// The sum over the cell's nodes of |J'_i| |u_i - u upstream of it|, as far as u bends like a
/// layer.
double read_of_layer(const Outlet& outlet, const Field& u, const Field& derivative) {
  const int p = u.degree();
  int stride = 1;
  for (int d = 0; d < outlet.face / 2; ++d) stride *= p + 1;
  double sum = 0;
  for (int first = 0; first < u.n_time_nodes * u.nodes_per_cell(); ++first) {
    if (first / stride % (p + 1) != 0) continue;
    // The nodes of one line, counted downstream.
    const auto entry = [&](int i) { return first + stride * (outlet.face % 2 == 1 ? i : p - i); };
    const auto value = [&](int i) { return u.at(outlet.cell, entry(i)); };
    const double inner = value(1) - value(0);
    const double outer = value(p) - value(p - 1);
    if (outer == 0) continue;
    // Of the order h where u is smooth. Q1 cannot tell, but its other errors are as large.
    const double bend = p == 1 ? 1 : std::abs(outer - inner) / (std::abs(outer) + std::abs(inner));
    for (int i = 1; i <= p; ++i)
      sum += std::min(1., 3 * bend * bend) *
             std::abs(derivative.at(outlet.cell, entry(i)) * (value(i) - value(0)));
  }
  return sum;
}

/// An outflow lacks what the layer consumes, and what it still holds at the end.
Field derivative_of_losses(const transport::Transport& transport, const slab::DualStep& dual_step) {
  const slab::Step& step = dual_step.of.step;
  const Field dual = at_time(dual_step.dual, 1).front();
  Field covector(step.mesh(), *step.solution().front().nodes, 1);
  const Times end = step.times(end_point(1));
  for_cells(*step.mesh(), gauss(transport.order.space + 1), [&](const Region& region) {
    Values loss = step.length() * (transport.reaction.sample(region, end)(0, 0) +
                                   transport.injection.sample(region, end)(0, 0));
    if (step.is_last && !transport.is_steady)
      loss = loss + transport.capacity.sample(region, end)(0, 0);
    add_tested(loss * Evaluator(dual, region).apply(Operator::identity(), 0), region, covector);
  });
  return covector;
}

}  // namespace

void add_outflow_doubts(const problem::Problem& problem, const transport::Transport& transport,
                        const goal::Sum& goal, const slab::DualStep& dual_step,
                        slab::Doubts& doubts) {
  const slab::Step& step = dual_step.of.step;
  // What outflows lose is read from the dual, which is that of all terms.
  bool has_losses = false;
  for (const auto& [factor, functional, own_errors] : goal.terms_on(step)) {
    const problem::Goal& settings = functional->settings();
    if (is_outflow(settings) && std::exchange(has_losses, true)) continue;
    const std::vector<Outlet> outlets = find_outlets(problem, settings, transport, step);
    if (!ranks::any(!outlets.empty())) continue;
    const auto add = [&](double size, const Field& u, const Field& derivative) {
      for (const Outlet& outlet : outlets)
        doubts.cells[outlet.cell] += size * outlet.share * read_of_layer(outlet, u, derivative);
    };
    if (is_outflow(settings)) {
      add(1, at_time(step.solution(), 1).front(), derivative_of_losses(transport, dual_step));
      continue;
    }
    BlockField derivative = transport.zero_function(step.mesh(), transport.order);
    functional->add_derivative(step, derivative);
    add(std::abs(factor), step.solution().front(), derivative.front());
  }
}

}  // namespace slabflow::estimate
