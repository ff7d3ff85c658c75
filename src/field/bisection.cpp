#include "slabflow/field/bisection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

constexpr int time_axis = 3;
/// Leaves 1e-9 of a cell to chance at a jump.
constexpr int deepest_bisection = 26;

/// A box within the cell, along the reference directions and time.
using Part = std::array<Dyadic, 4>;

/// Across a face, or at an instant, a box has no extent.
bool is_flat(const Rule1D* axis) { return axis == &end_point(0) || axis == &end_point(1); }

/// As a share of the reference cell.
double volume(const Part& part) {
  int depth = 0;
  for (const Dyadic& side : part) depth += side.depth;
  return std::ldexp(1., -depth);
}

SpaceTimeCell part_of(SpaceTimeCell cell, const Part& part) {
  for (int axis = 0; axis < cell.rule.dim; ++axis)
    cell.place[axis] = cell.place[axis].part(part[axis]);
  if (part[time_axis].depth > 0) {
    const Times whole = cell.times;
    cell.times.start = whole.at(part[time_axis].at(0));
    cell.times.end = whole.at(part[time_axis].at(1));
  }
  return cell;
}

/// The corners, and on a curved cell the midpoints too.
Rule outline(const SpaceTimeCell& cell) {
  Rule rule = cell.rule;
  for (const Rule1D*& axis : rule.axes)
    if (!is_flat(axis)) axis = &element_nodes(std::min(cell.chart.degree(), 2));
  return rule;
}

/// The reference directions that move one of the variables about as much as any direction does.
unsigned directions_of(formula::VariableSet variables, const SpaceTimeCell& cell) {
  const Rule rule = outline(cell);
  const Coordinates points = cell.chart.positions(cell.place, rule);
  unsigned directions = variables & Search::time;
  for (int d = 0; d < rule.dim; ++d) {
    if ((variables >> d & 1) == 0) continue;
    // The largest change of coordinate d between neighbouring points along each axis.
    Point reach{};
    std::size_t stride = 1;
    for (int axis = 0; axis < rule.dim; ++axis) {
      const std::size_t count = size_of(*rule.axes[axis]);
      for (std::size_t point = 0; point < points[d].size(); ++point)
        if (point / stride % count > 0)
          reach[axis] =
              std::max(reach[axis], std::abs(points[d][point] - points[d][point - stride]));
      stride *= count;
    }
    const double longest = *std::max_element(reach.begin(), reach.end());
    for (int axis = 0; axis < rule.dim; ++axis)
      if (reach[axis] > 0.4 * longest) directions |= 1U << axis;
  }
  return directions;
}

/// Appends the 2^k boxes that halving along the k directions in the bit set gives.
void bisect(const Part& part, unsigned directions, std::vector<Part>& parts) {
  const std::size_t first = parts.size();
  parts.push_back(part);
  for (int axis = 0; axis <= time_axis; ++axis) {
    if ((directions >> axis & 1) == 0) continue;
    for (std::size_t i = first, end = parts.size(); i < end; ++i) {
      parts.push_back(parts[i]);
      parts[i][axis] = part[axis].part({1, 0});
      parts.back()[axis] = part[axis].part({1, 1});
    }
  }
}

/// Boxes that tile a cell.
struct Leaves {
  std::vector<Part> parts;
  /// So many, at the end, are still rough.
  std::size_t rough = 0;
};

/// Level by level, so that the budget stops all rough places at the same depth.
Leaves leaves_of(const Datum& datum, const SpaceTimeCell& cell, const Search& search) {
  Leaves leaves;
  std::vector<Part> frontier{Part{}};
  for (int depth = 0; !frontier.empty(); ++depth) {
    std::vector<std::pair<Part, unsigned>> rough;
    for (const Part& part : frontier) {
      const SpaceTimeCell box = part_of(cell, part);
      const auto variables = datum.program().bounds(enclosure(box, -1)).rough & search.variables;
      const unsigned directions = variables != 0 ? directions_of(variables, box) : 0;
      if (directions != 0)
        rough.emplace_back(part, directions);
      else
        leaves.parts.push_back(part);
    }
    frontier.clear();
    const bool goes_on =
        static_cast<int>(rough.size()) <= search.budget && depth < deepest_bisection;
    for (const auto& [part, directions] : rough)
      bisect(part, goes_on ? directions : 0, goes_on ? frontier : leaves.parts);
    if (!goes_on) leaves.rough = rough.size();
  }
  return leaves;
}

/// The weighted mean square of [component][time][point] values, less a level for each component.
double mean_square(const std::vector<double>& values, const std::vector<double>& weights,
                   const std::vector<double>& levels) {
  double sum = 0;
  for (std::size_t c = 0; c < levels.size(); ++c)
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double value = values[c * weights.size() + i] - levels[c];
      sum += weights[i] * value * value;
    }
  return sum;
}

/// [time][point]
std::vector<double> weights_of(const SpaceTimeCell& cell) {
  std::vector<double> weights;
  for (const double weight : cell.times.rule->weights)
    for (int q = 0; q < cell.rule.size(); ++q) weights.push_back(weight * cell.rule.weight(q));
  return weights;
}

}  // namespace

SpaceTimeCell::SpaceTimeCell(const Region& region, int lane, const Times& over)
    : chart(region.mesh.forest->chart(region.mesh.cells[region.batch.cells[lane]].tree)),
      place(region.geometry.place(lane)),
      rule(region.rule),
      times(over) {}

formula::Box enclosure(const SpaceTimeCell& cell, int margin) {
  SLABFLOW_ASSERT(margin == -1 || margin == 1);
  formula::Box box = cell.chart.hull(cell.place, outline(cell));
  for (int d = 0; d < cell.rule.dim; ++d) {
    auto& [lower, upper] = box[d];
    const double hair = 1e-10 * (upper - lower) + 1e-14 * std::max(-lower, upper);
    // A face that is normal to an axis stays flat.
    if (upper - lower <= 4 * hair) {
      lower = upper = (lower + upper) / 2;
    } else {
      lower -= margin * hair;
      upper += margin * hair;
    }
  }
  const bool is_instant = is_flat(cell.times.rule);
  box[time_axis] = {cell.times.at(is_instant ? cell.times.rule->points[0] : 0),
                    cell.times.at(is_instant ? cell.times.rule->points[0] : 1)};
  return box;
}

formula::Interval range_in(const Datum& datum, const Region& region, int lane, const Times& times) {
  const formula::Program& program = datum.within(region.mesh, region.batch.cells[lane]).program();
  return program.bounds(enclosure({region, lane, times}, -1)).range;
}

bool is_sharp(const Datum& datum, const SpaceTimeCell& cell, formula::VariableSet wary) {
  std::vector<Part> parts{Part{}};
  for (int depth = 0; !parts.empty(); ++depth)
    for (const Part& part : std::exchange(parts, {})) {
      const SpaceTimeCell box = part_of(cell, part);
      const formula::VariableSet variables = datum.program().bounds(enclosure(box, 1)).rough;
      if (variables == 0) continue;
      if ((variables & wary) != 0 || depth == 2) return true;
      bisect(part, directions_of(variables, box), parts);
    }
  return false;
}

/// P f is the sum of the boxes' contributions, each by the cell's own rule on that box. Since P is
/// orthogonal, the mean square of f - P f is that of f minus that of P f.
Projection project_by_bisection(const Datum& datum, const SpaceTimeCell& cell,
                                const Search& search) {
  const std::vector<Part> parts = leaves_of(datum, cell, search).parts;
  if (parts.size() == 1) return {};

  const Rule1D& time_rule = *cell.times.rule;
  const std::size_t points = cell.rule.size();
  const std::size_t arrays = std::size_t(datum.components()) * size_of(time_rule);
  const std::vector<double> weights = weights_of(cell);

  Projection result{std::vector<double>(arrays * points), 0};
  std::vector<double> values(result.values.size());
  std::vector<double> in_space(values.size());
  // The first samples; without them, an offset would swamp the difference of the squares.
  std::vector<double> levels;
  for (const Part& part : parts) {
    const SpaceTimeCell box = part_of(cell, part);
    const Coordinates positions = cell.chart.positions(box.place, cell.rule);
    datum.evaluate({positions[0].data(), positions[1].data(), positions[2].data()}, points,
                   box.times.instants(), values.data());

    while (levels.size() < std::size_t(datum.components()))
      levels.push_back(values[levels.size() * weights.size()]);
    result.unresolved += volume(part) * mean_square(values, weights, levels);
    map_part(cell.rule, cell.rule, {part[0], part[1], part[2]}, Mapping::project, Towards::whole,
             values.data(), in_space.data(), arrays);
    contract_one(
        *part_table(time_rule, time_rule, part[time_axis], Mapping::project, Towards::whole),
        in_space.data(), result.values.data(), points, datum.components(), true);
  }
  result.unresolved = std::max(0., result.unresolved - mean_square(result.values, weights, levels));
  return result;
}

Leftovers leftovers_of_bisection(const Datum& datum,
                                 const std::vector<formula::Program>& components,
                                 const SpaceTimeCell& cell, const Search& search) {
  SLABFLOW_ASSERT(static_cast<int>(components.size()) == datum.components());
  const Leaves leaves = leaves_of(datum, cell, search);
  const formula::Box limits = enclosure(cell, -1);
  Leftovers result;
  for (std::size_t i = leaves.parts.size() - leaves.rough; i < leaves.parts.size(); ++i) {
    const formula::Box box = enclosure(part_of(cell, leaves.parts[i]), -1);
    for (const formula::Program& component : components) {
      const formula::Hidden hidden = formula::hidden_structure(component, box, limits);
      result.hidden.in_space += volume(leaves.parts[i]) * hidden.in_space;
      result.hidden.in_time += volume(leaves.parts[i]) * hidden.in_time;
    }
  }

  // A size needs less care. The mean square overrates a narrow peak, which counts by its integral.
  const Projection projection =
      project_by_bisection(datum, cell, {search.variables, search.budget / 4});
  const std::vector<double> weights = weights_of(cell);
  double mean_size = 0;
  for (std::size_t i = 0; i < projection.values.size(); ++i)
    mean_size += weights[i % weights.size()] * std::abs(projection.values[i]);
  result.texture = std::min(std::sqrt(projection.unresolved), 2 * mean_size);
  return result;
}

}  // namespace slabflow
