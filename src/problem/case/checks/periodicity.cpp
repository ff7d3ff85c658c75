// The solver joins whatever the data are. Those that contradict a periodic solution are named here.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/periodic.h"
#include "slabflow/support/quadrature.h"

namespace slabflow::problem::case_file {
namespace {

/// Points of a pair's first side, their images, and their normals.
struct SeamSamples {
  SeamSamples(const CoarseMesh& coarse, const PeriodicPair& pair) {
    const int n = pair.faces.size() > 100 ? 2 : 8;
    for (const PeriodicPair::Faces& faces : pair.faces) {
      const int face = faces.faces[0];
      mesh::ChartSampler sampler(coarse.dim, mesh::face_grid(coarse.dim, face, gauss(n).points));
      for (const mesh::Frame& frame : sampler.frames(coarse.cells[faces.cells[0]])) {
        here.add(frame.position, coarse.zone_of(faces.cells[0]));
        there.add(frame.position + pair.translation, coarse.zone_of(faces.cells[1]));
        normals.push_back(unit(frame.cofactor(face / 2)));
      }
    }
  }

  PointSet here, there;
  std::vector<Point> normals;
};

struct Jump {
  double size = 0;
  Point place{};
};

/// Of the whole datum, or of a vector's normal part.
Jump largest_jump(const Data& data, const SeamSamples& seam, const std::vector<double>& times,
                  bool is_normal) {
  const SampledData here(data, seam.here), there(data, seam.there);
  const std::size_t n = seam.normals.size();
  Jump largest;
  for (const double t : times) {
    const std::vector<double> first = here.at(t), second = there.at(t);
    for (std::size_t i = 0; i < n; ++i) {
      Point change{};
      for (std::size_t c = 0; c < data.components.size(); ++c)
        change[c] = second[c * n + i] - first[c * n + i];
      const double size = is_normal ? std::abs(dot(change, seam.normals[i])) : norm(change);
      if (size > largest.size) largest = {size, seam.here[i]};
    }
  }
  return largest;
}

/// A constant part, as of a temperature in kelvin, must not hide a jump.
double least_jump(const Data& data, const PointSet& points, const std::vector<double>& times) {
  const formula::Interval range = SampledData(data, points).range(times);
  return 1e-4 * (range.upper - range.lower) +
         1e-9 * std::max(std::abs(range.lower), std::abs(range.upper));
}

}  // namespace

void check_periodic_pairs(Draft& draft) {
  const Problem& problem = draft.result.problem;
  const CoarseMesh& coarse = problem.mesh;
  if (coarse.file_has_pairs && coarse.periodic_pairs.empty()) {
    draft.result.notes.push_back(fmt::format(
        "{}: the mesh file has a section $Periodic, but its pairs are not used: each side is an "
        "ordinary boundary. To join them, name them in Mesh/Periodic, as in 'left : right'.",
        draft.mesh.file_origin.text()));
  }
  for (const PeriodicPair& pair : coarse.periodic_pairs) {
    if (coarse.radial < 0 ||
        std::abs(pair.translation[coarse.radial]) <= 1e-6 * norm(pair.translation))
      continue;
    throw InputError(
        draft.mesh.periodic_origin,
        fmt::format("the periodic sides '{}' are {} apart, but a body of revolution "
                    "repeats only along its axis, {}. Remove this pair, or check Axis.",
                    mesh::label_of(pair), mesh::to_text(pair.translation, 2), "yx"[coarse.radial]));
  }
  // Its continuity equation is 0 = 0, which rounding turns into a false constraint.
  const Discretisation& flow = problem.flow.discretisation;
  if (problem.solves_flow() && !problem.flow.is_darcy() && flow.degree == 2 &&
      flow.initial_refinements == 0 && coarse.cells.size() == 1 && coarse.patches.empty()) {
    throw InputError(draft.mesh.periodic_origin,
                     "one cell that is periodic all round has no pressure but a constant. Set "
                     "Flow/Initial refinements to 1 or more.");
  }
}

void warn_of_seam_jumps(Case& result, const Samples& samples) {
  const Problem& problem = result.problem;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  const auto check = [&](const std::optional<Data>& data, const CoarseMesh& coarse,
                         const PointSet& points, bool is_normal, const char* advice) {
    if (!data) return;
    for (const PeriodicPair& pair : coarse.periodic_pairs) {
      const Jump jump = largest_jump(*data, SeamSamples(coarse, pair), times, is_normal);
      if (jump.size <= least_jump(*data, points, times)) continue;
      result.warnings.push_back(fmt::format(
          "{}: {} is not periodic: between the sides '{}' {} changes by {:.3g}, from {} to {}. {}",
          data->origin.text(), data->key, mesh::label_of(pair),
          is_normal ? "its normal component" : "it", jump.size,
          mesh::to_text(jump.place, problem.dim),
          mesh::to_text(jump.place + pair.translation, problem.dim), advice));
    }
  };
  constexpr const char* no_solution =
      "So it is not the solution, and errors against it mean nothing. Give a periodic one.";
  const Flow& flow = problem.flow;
  if (problem.transport)
    check(problem.transport->exact_solution, problem.mesh, samples.volume, false, no_solution);
  // Darcy's velocity jumps along a face wherever the permeability does.
  check(flow.exact_velocity, problem.flow_mesh(), samples.fluid, flow.is_darcy(), no_solution);
  check(flow.exact_pressure, problem.flow_mesh(), samples.fluid, false,
        "The computed pressure is periodic. Give a mean gradient as a Force instead.");
  if (!problem.solves_flow()) {
    check(flow.prescribed_velocity, problem.mesh, samples.volume, true,
          "What leaves one side then does not enter the other, so mass is not kept. Give a "
          "periodic velocity.");
  }
}

}  // namespace slabflow::problem::case_file
