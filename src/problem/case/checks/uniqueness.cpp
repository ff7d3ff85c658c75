#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "slabflow/formula/node.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/support/errors.h"

// Without a time derivative, the boundaries and the reaction alone must hold the solution: the
// level of u, and the motions of the fluid as a rigid body, which no viscosity resists.

namespace slabflow::problem::case_file {

namespace {

constexpr int points_a_direction = 4;

/// One connected part of the domain.
struct Part {
  std::vector<Sample> volume, boundary;
  /// The translations of its periodic pairs.
  std::vector<Point> periods;
};

std::vector<Part> parts_of(const CoarseMesh& coarse) {
  std::vector<Part> parts(coarse.parts);
  for (const Sample& sample : volume_samples(coarse, points_a_direction))
    parts[coarse.cells[sample.cell].part].volume.push_back(sample);
  for (const Sample& sample : boundary_samples(coarse, points_a_direction))
    if (!coarse.patches[sample.patch].on_axis)
      parts[coarse.cells[sample.cell].part].boundary.push_back(sample);
  for (const PeriodicPair& pair : coarse.periodic_pairs)
    for (const PeriodicPair::Faces& faces : pair.faces)
      parts[coarse.cells[faces.cells[0]].part].periods.push_back(pair.translation);
  return parts;
}

mesh::Box box_of(const Part& part) {
  std::vector<Point> points;
  for (const auto* samples : {&part.volume, &part.boundary})
    for (const Sample& sample : *samples) points.push_back(sample.position);
  return mesh::Box(points);
}

std::string in_part(const CoarseMesh& coarse, const Part& part) {
  if (coarse.parts == 1) return "";
  return fmt::format(" in the separate part of the domain around {}",
                     mesh::to_text(part.volume.front().position, coarse.dim));
}

/// By interval bounds, so that a narrow sink between the samples counts.
bool may_act(const Data& data, const CoarseMesh& coarse, const Part& part, int patch = -1) {
  const mesh::Box box = box_of(part);
  const formula::Program program(data.components);
  std::set<unsigned> zones;
  for (const Sample& sample : patch < 0 ? part.volume : part.boundary)
    if (sample.patch == patch) zones.insert(coarse.cells[sample.cell].zone);
  return std::any_of(zones.begin(), zones.end(), [&](unsigned zone) {
    const formula::Interval range =
        program.within(coarse.zones[zone]).bounds(box_around({box.low, box.high}, 0)).range;
    return range.lower != 0 || range.upper != 0;
  });
}

/// Whether fluid enters at a point of the boundary, or may do so.
bool may_enter(const Problem& problem, const Sample& sample) {
  const FlowBoundary& boundary = problem.flow.boundaries[sample.patch];
  if (boundary.is_open()) return true;
  if (boundary.type == FlowBoundary::Type::flow_rate)
    return boundary.value.components.front()() > 0;
  const Data& given = problem.solves_flow() ? boundary.value : problem.flow.prescribed_velocity;
  const auto [x, y, z] = sample.position;
  Point velocity{};
  for (int d = 0; d < problem.dim; ++d)
    velocity[d] = within(given.components[d], problem.mesh.zone_of(sample.cell))(x, y, z);
  return -dot(velocity, sample.normal) > 1e-9 * norm(velocity);
}

bool holds_level(const Problem& problem, const Part& part) {
  const Transport& transport = *problem.transport;
  std::vector<bool> is_seen(problem.mesh.patches.size());
  for (const Sample& sample : part.boundary) is_seen[sample.patch] = true;
  for (std::size_t patch = 0; patch < is_seen.size(); ++patch) {
    const TransportBoundary& boundary = transport.boundaries[patch];
    if (is_seen[patch] &&
        (boundary.type == TransportBoundary::Type::value ||
         may_act(boundary.coefficient, problem.mesh, part, static_cast<int>(patch))))
      return true;
  }
  const auto takes_in = [&](const Sample& sample) {
    return transport.boundaries[sample.patch].type == TransportBoundary::Type::inflow &&
           may_enter(problem, sample);
  };
  const Data recharge{{make(formula::Op::max, problem.flow.source.components[0], 0)}, "", {}};
  return may_act(transport.reaction, problem.mesh, part) ||
         may_act(transport.decay, problem.mesh, part) || may_act(recharge, problem.mesh, part) ||
         std::any_of(part.boundary.begin(), part.boundary.end(), takes_in);
}

/// x -> shift + turn x (x - centre)
struct RigidMotion {
  Point shift{}, turn{};
};

/// A rotation is periodic only about an axis that all translations lie along.
std::vector<Point> axes_of_rotation(int dim, const std::vector<Point>& periods) {
  if (periods.empty()) {
    if (dim == 2) return {{0, 0, 1}};
    return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  }
  const Point axis = unit(periods.front());
  const auto is_along = [&](const Point& period) { return norm(cross(axis, unit(period))) < 1e-4; };
  if (dim == 3 && std::all_of(periods.begin(), periods.end(), is_along)) return {axis};
  return {};
}

/// Only a slip wall is free of the stress of a rotation; the other natural conditions resist it.
std::vector<RigidMotion> rigid_motions(const CoarseMesh& coarse, const Part& part, bool may_turn,
                                       double size) {
  std::vector<RigidMotion> motions;
  for (int d = 0; d < coarse.dim; ++d)
    if (d != coarse.radial) motions.emplace_back().shift[d] = 1;
  if (may_turn && coarse.radial < 0)
    for (const Point& axis : axes_of_rotation(coarse.dim, part.periods))
      motions.emplace_back().turn = (1 / size) * axis;
  return motions;
}

/// Whether the rows are independent, by Gram and Schmidt.
bool are_independent(std::vector<std::vector<double>> rows, double least_square) {
  const auto product = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
  };
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const double square = product(*row, *row);
    if (square <= least_square) return false;
    for (auto later = row + 1; later != rows.end(); ++later) {
      const double share = product(*later, *row) / square;
      for (std::size_t i = 0; i < row->size(); ++i) (*later)[i] -= share * (*row)[i];
    }
  }
  return true;
}

/// The axes along which Brinkman's term brakes the fluid somewhere.
std::vector<int> braked_axes(const Problem& problem, const Part& part) {
  std::vector<int> axes;
  if (!problem.flow.permeability) return axes;
  const std::vector<formula::Formula>& k = problem.flow.permeability->components;
  for (int d = 0; d < problem.dim; ++d)
    if (may_act({{1 / k[k.size() == 1 ? 0 : d]}, "", {}}, problem.flow_mesh(), part))
      axes.push_back(d);
  return axes;
}

/// Whether every rigid motion crosses some slip wall or is braked, if no wall holds the fluid.
bool holds_fluid(const Problem& problem, const Part& part) {
  using Type = FlowBoundary::Type;
  const std::vector<int> braked = braked_axes(problem, part);
  if (static_cast<int>(braked.size()) == problem.dim) return true;
  std::vector<Sample> walls;
  double area = 0;
  for (const Sample& sample : part.boundary) {
    const Type type = problem.flow.boundaries[sample.patch].type;
    if (type == Type::no_slip || type == Type::velocity || type == Type::flow_rate) return true;
    if (type == Type::slip) walls.push_back(sample);
    area += sample.weight;
  }
  const mesh::Box box = box_of(part);
  const Point centre = 0.5 * (box.low + box.high);
  std::vector<std::vector<double>> crossings;
  for (const RigidMotion& motion : rigid_motions(
           problem.flow_mesh(), part, walls.size() == part.boundary.size(), box.diameter())) {
    std::vector<double>& row = crossings.emplace_back();
    for (const Sample& wall : walls)
      row.push_back(std::sqrt(wall.weight) *
                    dot(motion.shift + cross(motion.turn, wall.position - centre), wall.normal));
    for (const int d : braked)
      for (const Sample& inner : part.volume)
        row.push_back(std::sqrt(inner.weight / box.diameter()) *
                      (motion.shift + cross(motion.turn, inner.position - centre))[d]);
  }
  // Curved cells follow a round wall to about the root of this.
  return are_independent(std::move(crossings), 1e-9 * area);
}

void check_flow(const Draft& draft) {
  const Problem& problem = draft.result.problem;
  const bool is_creeping = problem.flow.density == 0;
  if (!problem.has_steady_flow() && !is_creeping) return;
  for (const Part& part : parts_of(problem.flow_mesh())) {
    if (holds_fluid(problem, part)) continue;
    throw InputError(
        is_creeping ? problem.flow.initial_velocity.origin : draft.steady_origin,
        fmt::format("the {} flow is not unique{}: no wall keeps the fluid from moving as a "
                    "rigid body. {}, or set {}.",
                    is_creeping ? "creeping" : "steady", in_part(problem.flow_mesh(), part),
                    part.boundary.empty()
                        ? "Put an obstacle into the periodic domain, or drop a pair"
                        : "Give a boundary the Type no-slip, velocity or flow rate",
                    !is_creeping                ? "Steady = false"
                    : problem.has_steady_flow() ? "a positive Density and Steady = false"
                                                : "a positive Density"));
  }
}

}  // namespace

void check_uniqueness(const Draft& draft) {
  const Problem& problem = draft.result.problem;
  if (problem.solves_flow() && !problem.flow.is_darcy()) check_flow(draft);
  if (!problem.is_steady() || !problem.transport) return;
  for (const Part& part : parts_of(problem.mesh)) {
    if (holds_level(problem, part)) continue;
    throw InputError(
        draft.steady_origin,
        fmt::format("the steady transport is not unique{}: any constant could be added to u. "
                    "Give a boundary the Type value or robin, or inflow where fluid enters; add "
                    "a Reaction or Decay; or set Steady = false.",
                    in_part(problem.mesh, part)));
  }
}

}  // namespace slabflow::problem::case_file
