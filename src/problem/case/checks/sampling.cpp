#include "slabflow/problem/case/sampling.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/formula/by_zone.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem::case_file {
namespace {

/// Even, to miss the centre, and smaller for larger meshes.
int points_a_direction(const CoarseMesh& mesh) {
  constexpr double most_points = 20000;
  const double affordable =
      std::pow(most_points / static_cast<double>(mesh.cells.size()), 1.0 / mesh.dim);
  return 2 * std::clamp(static_cast<int>(affordable / 2), 1, mesh.dim == 2 ? 16 : 6);
}

}  // namespace

void PointSet::add(const Point& point) {
  for (int d = 0; d < 3; ++d) coordinates_[d].push_back(point[d]);
  zones_.push_back(nullptr);
}

void PointSet::add(const Point& point, const formula::Zone& zone) {
  add(point);
  zones_.back() = &zone;
}

Point PointSet::operator[](std::size_t i) const {
  return {coordinates_[0][i], coordinates_[1][i], coordinates_[2][i]};
}

std::vector<double> PointSet::evaluate(const formula::Program& program, std::size_t n_outputs,
                                       double t) const {
  std::vector<double> values(n_outputs * size());
  if (values.empty()) return values;
  evaluate_in_zones(program, n_outputs,
                    {coordinates_[0].data(), coordinates_[1].data(), coordinates_[2].data()},
                    zones_, {t}, values.data());
  return values;
}

bool SampledData::depends_on(formula::Variable variable) const {
  return std::any_of(data_->components.begin(), data_->components.end(),
                     [&](const formula::Formula& f) { return f.depends_on(variable); });
}

std::vector<double> SampledData::at(double t) const {
  return points_->evaluate(program_, data_->components.size(), t);
}

formula::Interval SampledData::range(const std::vector<double>& times) const {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  formula::Interval range{infinity, -infinity};
  const std::size_t n = points_->size();
  for (const double t : times) {
    const std::vector<double> values = at(t);
    for (std::size_t i = 0; i < n; ++i) {
      double value = values[i];
      for (std::size_t k = i + n; k < values.size(); k += n) value = std::hypot(value, values[k]);
      if (std::isfinite(value))
        range = {std::min(range.lower, value), std::max(range.upper, value)};
    }
    if (!depends_on(formula::Variable::t)) break;
  }
  return range.lower <= range.upper ? range : formula::Interval{};
}

Samples::Samples(const Problem& problem)
    : patches(problem.mesh.patches.size()),
      goal_boundaries(problem.goals.size()),
      end_time(problem.end_time) {
  const int n = points_a_direction(problem.mesh);
  for (const Sample& sample : volume_samples(problem.mesh, n)) {
    const formula::Zone& zone = problem.mesh.zone_of(sample.cell);
    volume.add(sample.position, zone);
    if (!is_solid(problem.flow, zone)) fluid.add(sample.position, zone);
  }
  for (const Goal& goal : problem.goals)
    covers_fluid.push_back(problem.solves_flow() && problem.is_flow_goal(goal));
  const auto add_face_sample = [&](const Sample& sample, const formula::Zone& zone) {
    patches[sample.patch].add(sample.position, zone);
    for (std::size_t i = 0; i < problem.goals.size(); ++i) {
      const Goal& goal = problem.goals[i];
      if (goal.on_patch[sample.patch] && goal.type != Goal::Type::custom)
        goal_boundaries[i].add(sample.position, zone);
    }
  };
  for (const Sample& sample : boundary_samples(problem.mesh, n))
    add_face_sample(sample, problem.mesh.zone_of(sample.cell));
  if (const CoarseMesh* coarse = problem.flow.fluid_mesh.get()) {
    for (const Sample& sample : boundary_samples(*coarse, n))
      if (coarse->patches[sample.patch].on_solid)
        add_face_sample(sample, coarse->zone_of(sample.cell));
  }
  for (const double fraction : {0.0113, 0.1291, 0.2971, 0.4583, 0.6173, 0.7919, 0.9887}) {
    times.push_back(fraction * end_time);
  }
}

const PointSet& Samples::of_goal(std::size_t goal) const {
  if (goal_boundaries[goal].size() > 0) return goal_boundaries[goal];
  return covers_fluid[goal] ? fluid : volume;
}

std::vector<double> Samples::times_between(std::vector<double> breaks) const {
  constexpr std::size_t most_phases = 32;
  if (breaks.empty()) return times;
  breaks.push_back(end_time);
  breaks.resize(std::min(breaks.size(), most_phases));
  std::vector<double> all = times;
  double start = 0;
  for (const double end : breaks) {
    all.push_back(start + 0.4583 * (end - start));
    start = end;
  }
  std::sort(all.begin(), all.end());
  return all;
}

formula::Box box_around(const std::vector<Point>& points, double t) {
  const mesh::Box box(points);
  return {
      {{box.low[0], box.high[0]}, {box.low[1], box.high[1]}, {box.low[2], box.high[2]}, {t, t}}};
}

std::vector<Point> nodes_of(const CoarseMesh& mesh) {
  std::vector<Point> nodes = mesh.vertices;
  for (const CoarseCell& cell : mesh.cells) {
    if (cell.chart_degree > 1) nodes.insert(nodes.end(), cell.chart.begin(), cell.chart.end());
  }
  return nodes;
}

bool may_act_in(const formula::Program& program, const CoarseMesh& mesh, unsigned cell, double t) {
  formula::Box box = box_around(mesh.cells[cell].chart, t);
  for (int d = 0; d < mesh.dim; ++d) {
    // A step that starts on the cell's face belongs to its neighbour.
    const double hair = 1e-9 * (box[d].upper - box[d].lower);
    box[d] = {box[d].lower + hair, box[d].upper - hair};
  }
  const formula::Interval range = program.within(mesh.zone_of(cell)).bounds(box).range;
  return range.lower != 0 || range.upper != 0;
}

std::vector<SampledData> driving_data(const Problem& problem, const Samples& samples) {
  std::vector<SampledData> all;
  const Flow& flow = problem.flow;
  all.emplace_back(problem.solves_flow() ? flow.force : flow.prescribed_velocity, samples.fluid);
  if (flow.permeability) all.emplace_back(*flow.permeability, samples.fluid);
  all.emplace_back(flow.storage, samples.fluid);
  all.emplace_back(flow.source, samples.fluid);
  for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
    const PointSet& points = samples.patches[patch];
    all.emplace_back(flow.boundaries[patch].value, points);
    all.emplace_back(flow.boundaries[patch].coefficient, points);
    if (!problem.transport) continue;
    all.emplace_back(problem.transport->boundaries[patch].value, points);
    all.emplace_back(problem.transport->boundaries[patch].coefficient, points);
  }
  if (problem.transport) {
    all.emplace_back(problem.transport->diffusion, samples.volume);
    all.emplace_back(problem.transport->capacity, samples.volume);
    all.emplace_back(problem.transport->decay, samples.volume);
    all.emplace_back(problem.transport->reaction, samples.volume);
    all.emplace_back(problem.transport->source, samples.volume);
    all.emplace_back(problem.transport->longitudinal_dispersivity, samples.volume);
    all.emplace_back(problem.transport->transverse_dispersivity, samples.volume);
    all.emplace_back(problem.transport->vertical_dispersivity, samples.volume);
    all.emplace_back(problem.transport->source_concentration, samples.volume);
  }
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    const Goal& goal = problem.goals[i];
    if (goal.at_final_time) continue;
    all.emplace_back(goal.weight, samples.of_goal(i));
    all.emplace_back(goal.quantity.terms, samples.of_goal(i));
  }
  return all;
}

}  // namespace slabflow::problem::case_file
