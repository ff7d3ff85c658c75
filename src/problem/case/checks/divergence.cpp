// The transport has the term v.grad u, which keeps mass only if div v = 0. A velocity has a
// divergence where its derivatives say so, and where its normal component jumps.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "slabflow/formula/node.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/formula/table.h"
#include "slabflow/formula/tape.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/data_checks.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;
using formula::Variable;

/// Terms that cancel as far as this may differ by constants typed with few digits.
constexpr double typing_error = 1e-3;

/// The largest and the sum of numbers that are not negative.
struct Sizes {
  double largest = 0;
  double sum = 0;

  void add(double size) {
    largest = std::max(largest, size);
    sum += size;
  }
  bool exceed(const Sizes& other) const { return largest > other.largest || sum > other.sum; }
};

std::optional<std::string> smooth_divergence(const Problem& problem, const PointSet& points,
                                             const std::vector<double>& times) {
  const std::vector<Formula>& velocity = problem.flow.prescribed_velocity.components;
  Formula divergence, slack;
  for (int i = 0; i < problem.dim; ++i) {
    for (int d = 0; d < problem.dim; ++d) {
      const Formula slope = velocity[i].derivative(static_cast<Variable>(d));
      if (d == i) divergence = divergence + slope;
      slack = slack + (d == i ? typing_error : 1e-10) * make(formula::Op::abs, slope);
    }
  }
  if (const int r = problem.mesh.radial; r >= 0)
    divergence = divergence + velocity[r] / Formula::variable(static_cast<Variable>(r));
  if (divergence.is_zero()) return std::nullopt;
  const formula::Program program(
      {divergence, slack,
       problem.transport->reaction.components[0] / problem.transport->fluid_capacity});
  const std::size_t n = points.size();
  Sizes found, allowed;
  std::string worst;
  // With Reaction = div v + a constant, the equation is in its conservative form.
  formula::Interval range{HUGE_VAL, -HUGE_VAL}, rest = range;
  const auto widen = [](formula::Interval& interval, double value) {
    interval = {std::min(interval.lower, value), std::max(interval.upper, value)};
  };
  for (const double t : times) {
    const std::vector<double> values = points.evaluate(program, 3, t);
    std::optional<std::size_t> peak;
    for (std::size_t i = 0; i < n; ++i) {
      if (!std::isfinite(values[i] + values[n + i])) continue;
      if (std::abs(values[i]) > found.largest) peak = i;
      found.add(std::abs(values[i]));
      allowed.add(values[n + i]);
      widen(range, values[i]);
      widen(rest, values[2 * n + i] - values[i]);
    }
    if (peak) {
      worst = fmt::format("div v is {:.3g} at {}", values[*peak],
                          place_and_time(problem.dim, points[*peak], t));
    }
  }
  const bool is_made_up_for =
      std::max(-rest.lower, rest.upper) <= typing_error * found.largest ||
      (range.upper - range.lower > typing_error * found.largest &&
       rest.upper - rest.lower <= typing_error * (range.upper - range.lower));
  const bool changes_mass = problem.is_steady() || found.largest * problem.end_time > 1e-8;
  if (!found.exceed(allowed) || !changes_mass || is_made_up_for) return std::nullopt;
  return worst;
}

/// A comparison, sign, floor or ceil in a formula, or the row of a table of steps. It jumps across
/// surfaces on which `level` is constant.
class Switch {
 public:
  Switch(const Formula& step, const Formula& level)
      : step_({step}),
        level_({level, level.derivative(Variable::x), level.derivative(Variable::y),
                level.derivative(Variable::z)}) {}

  struct Crossing {
    /// Just before and just after the surface.
    PointSet sides;
    Point normal{};
  };

  /// Some of the places at which it switches between one point and the next.
  std::vector<Crossing> crossings(const PointSet& points, double t) const {
    constexpr std::size_t most = 24;
    const std::vector<double> values = points.evaluate(step_, 1, t);
    std::vector<std::size_t> changes;
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (std::abs(values[i] - values[i - 1]) > 0) changes.push_back(i);
    }
    std::vector<Crossing> found;
    for (std::size_t k = 0; k < changes.size(); k += 1 + changes.size() / most) {
      if (auto crossing = bisect(points[changes[k] - 1], points[changes[k]], t)) {
        found.push_back(std::move(*crossing));
      }
    }
    return found;
  }

 private:
  std::optional<Crossing> bisect(Point a, Point b, double t) const {
    const auto step_at = [&](const Point& point) {
      double value = 0;
      step_.evaluate({point.data(), point.data() + 1, point.data() + 2}, 1, &t, 1, &value);
      return value;
    };
    const double first = step_at(a);
    for (int halving = 0; halving < 28; ++halving) {
      const Point middle = 0.5 * (a + b);
      (step_at(middle) == first ? a : b) = middle;
    }
    // Neither side may lie on the surface itself, where a second switch could differ.
    const Point gap = b - a;
    Crossing crossing;
    crossing.sides.add(a - gap);
    crossing.sides.add(b + gap);
    const std::vector<double> level = crossing.sides.evaluate(level_, 4, t);
    const Point gradient{level[2], level[4], level[6]};
    // If the level itself jumps, the surface is that of an inner switch.
    if (!(std::abs(level[1] - level[0]) < 10 * norm(gradient) * norm(gap))) return std::nullopt;
    crossing.normal = unit(gradient);
    return crossing;
  }

  formula::Program step_, level_;
};

/// The number of the knot whose value holds at the argument.
Formula knot_at(const formula::Table::Axis& axis, const Formula& argument) {
  std::vector<double> numbers(axis.knots.size());
  std::iota(numbers.begin(), numbers.end(), 0.);
  return formula::make_table(std::make_shared<formula::Table>(std::vector{axis}, numbers),
                             {argument, 0., 0.});
}

std::vector<Switch> switches_in(const std::vector<Formula>& formulas) {
  constexpr std::size_t most = 32;
  const formula::Tape tape(formulas);
  const std::vector<Formula>& terms = tape.subexpressions;
  std::vector<Switch> switches;
  for (std::size_t i = 0; i < terms.size() && switches.size() < most; ++i) {
    const formula::Entry& entry = tape.entries[i];
    for (int a = 0; entry.table != nullptr && a < entry.table->arguments(); ++a) {
      const Formula& argument = terms[entry.arguments[a]];
      if (entry.table->axis(a).is_step && argument.depends_on_space())
        switches.emplace_back(knot_at(entry.table->axis(a), argument), argument);
    }
    if (!is_step(entry.op) || !terms[i].depends_on_space()) continue;
    const Formula& first = terms[entry.arguments[0]];
    switches.emplace_back(terms[i],
                          arity(entry.op) == 1 ? first : first - terms[entry.arguments[1]]);
  }
  return switches;
}

std::string jump_text(double jump, int dim, const Point& place, double t) {
  return fmt::format("its normal component jumps by {:.3g} at {}", std::abs(jump),
                     place_and_time(dim, place, t));
}

/// `points` are those of the zone, and jumps up to `least` do not count.
std::optional<std::string> jump_within(const formula::Zone& zone, const Problem& problem,
                                       const PointSet& points, const std::vector<double>& times,
                                       double least) {
  std::vector<Formula> components = problem.flow.prescribed_velocity.components;
  for (Formula& component : components) component = within(component, zone);
  const formula::Program velocity(components);
  const auto is_inside = [&](const Point& point) {
    const std::optional<CellPoint> place = locate(problem.mesh, point);
    return place && problem.mesh.zone_of(place->cell) == zone;
  };
  for (const Switch& step : switches_in(components)) {
    for (const double t : times) {
      for (const auto& [sides, normal] : step.crossings(points, t)) {
        const std::vector<double> v = sides.evaluate(velocity, problem.dim, t);
        double jump = 0;
        for (int d = 0; d < problem.dim; ++d) jump += (v[2 * d + 1] - v[2 * d]) * normal[d];
        if (!(std::abs(jump) > least)) continue;
        // A jump on a wall or in a hole does not matter.
        const double depth = 1e-6 * mesh::Box(problem.mesh.vertices).diameter();
        if (is_inside(sides[0] + depth * normal) && is_inside(sides[0] - depth * normal))
          return jump_text(jump, problem.dim, sides[0], t);
      }
    }
  }
  return std::nullopt;
}

/// Across the coarse faces that have different zones on their two sides.
std::optional<std::string> jump_between_zones(const Problem& problem,
                                              const std::vector<double>& times, double least) {
  const CoarseMesh& coarse = problem.mesh;
  if (coarse.zones.size() == 1) return std::nullopt;
  const double depth = 1e-9 * mesh::Box(coarse.vertices).diameter();
  std::map<mesh::Key, unsigned> first_zones;
  PointSet sides;
  std::vector<Point> normals;
  for (int face = 0; face < 2 * coarse.dim; ++face) {
    mesh::ChartSampler sampler(coarse.dim, mesh::face_grid(coarse.dim, face, {0.23, 0.71}));
    for (const CoarseCell& cell : coarse.cells) {
      const unsigned other =
          first_zones.emplace(mesh::key_of(mesh::face_cycle(coarse.dim, cell, face)), cell.zone)
              .first->second;
      if (other == cell.zone) continue;
      for (const mesh::Frame& frame : sampler.frames(cell)) {
        const Point normal = (face % 2 == 1 ? 1. : -1.) * unit(frame.cofactor(face / 2));
        normals.push_back(normal);
        sides.add(frame.position - depth * normal, coarse.zones[cell.zone]);
        sides.add(frame.position + depth * normal, coarse.zones[other]);
      }
    }
  }
  const SampledData velocity(problem.flow.prescribed_velocity, sides);
  for (const double t : times) {
    const std::vector<double> v = velocity.at(t);
    for (std::size_t i = 0; i < normals.size(); ++i) {
      double jump = 0;
      for (int d = 0; d < coarse.dim; ++d)
        jump += (v[d * sides.size() + 2 * i + 1] - v[d * sides.size() + 2 * i]) * normals[i][d];
      if (std::abs(jump) > least) return jump_text(jump, coarse.dim, sides[2 * i], t);
    }
  }
  return std::nullopt;
}

std::optional<std::string> normal_jump(const Problem& problem, const PointSet& points,
                                       const std::vector<double>& times) {
  const double least =
      typing_error * SampledData(problem.flow.prescribed_velocity, points).range(times).upper;
  std::map<const formula::Zone*, PointSet> by_zone;
  for (std::size_t i = 0; i < points.size(); ++i) by_zone[&points.zone(i)].add(points[i]);
  for (const auto& [zone, own] : by_zone)
    if (auto jump = jump_within(*zone, problem, own, times, least)) return jump;
  return jump_between_zones(problem, times, least);
}

}  // namespace

void warn_of_divergence(Case& result, const Samples& samples) {
  const Problem& problem = result.problem;
  if (problem.solves_flow()) return;
  const Data& velocity = problem.flow.prescribed_velocity;
  std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  if (!SampledData(velocity, samples.volume).depends_on(Variable::t)) times.resize(1);
  const std::optional<std::string> smooth = smooth_divergence(problem, samples.volume, times);
  const std::optional<std::string> cause =
      smooth ? smooth : normal_jump(problem, samples.volume, times);
  if (!cause) return;
  result.warnings.push_back(fmt::format(
      "{}: {} is not divergence-free: {}. The transport has the term v.grad u, so it does not keep "
      "mass. Give a velocity without divergence, or for div(v u) {}add div v{} to "
      "Transport/Reaction.",
      velocity.origin.text(), velocity.key, *cause, smooth ? "" : "smooth the jump and ",
      problem.transport->fluid_capacity == 1 ? "" : " times Fluid capacity"));
}

}  // namespace slabflow::problem::case_file
