#include "slabflow/problem/coarse_mesh.h"

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/support/quadrature.h"

namespace slabflow::problem {

using namespace mesh;

namespace {

/// The products of the weights in all directions of the grid but `skipped`.
std::vector<double> tensor_weights(int dim, int n, int skipped) {
  Grid factors = cell_grid(dim, gauss(n).weights);
  if (dim == 2) factors[2] = {1};
  if (skipped >= 0) factors[skipped] = {1};
  std::vector<double> weights;
  for (const Point& w : points_of(factors)) weights.push_back(w[0] * w[1] * w[2]);
  return weights;
}

/// The way of a point round the axis, or 1 without axial symmetry.
double circuit(const CoarseMesh& mesh, const Point& point) {
  return mesh.radial < 0 ? 1 : 2 * M_PI * point[mesh.radial];
}

}  // namespace

Point position(const CoarseMesh& mesh, const CellPoint& point) {
  return ChartSampler(mesh.dim, point.reference).positions(mesh.cells[point.cell]).front();
}

std::optional<CellPoint> locate(const CoarseMesh& mesh, const Point& point) {
  std::optional<CellPoint> best;
  double best_distance = HUGE_VAL;
  for (unsigned c = 0; c < mesh.cells.size() && best_distance > 1e-13; ++c) {
    if (!bounds(mesh.cells[c]).contains(point)) continue;
    const std::optional<Preimage> found = invert(mesh.dim, mesh.cells[c], point);
    if (found && found->distance < best_distance) {
      best = CellPoint{c, found->reference};
      best_distance = found->distance;
    }
  }
  return best;
}

std::vector<Sample> volume_samples(const CoarseMesh& mesh, int n) {
  ChartSampler sampler(mesh.dim, cell_grid(mesh.dim, gauss(n).points));
  const std::vector<double> weights = tensor_weights(mesh.dim, n, -1);
  std::vector<Sample> samples;
  samples.reserve(mesh.cells.size() * weights.size());
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    const std::vector<Frame> frames = sampler.frames(mesh.cells[c]);
    for (std::size_t q = 0; q < frames.size(); ++q) {
      const double weight = weights[q] * circuit(mesh, frames[q].position);
      samples.push_back({frames[q].position, weight * frames[q].determinant(), {}, -1, c});
    }
  }
  return samples;
}

std::vector<Sample> boundary_samples(const CoarseMesh& mesh, int n) {
  std::vector<Sample> samples;
  for (int face = 0; face < 2 * mesh.dim; ++face) {
    ChartSampler sampler(mesh.dim, face_grid(mesh.dim, face, gauss(n).points));
    const std::vector<double> weights = tensor_weights(mesh.dim, n, face / 2);
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      const CoarseCell& cell = mesh.cells[c];
      if (cell.patches[face] < 0) continue;
      const std::vector<Frame> frames = sampler.frames(cell);
      for (std::size_t q = 0; q < frames.size(); ++q) {
        const Point area = (face % 2 == 1 ? 1.0 : -1.0) * frames[q].cofactor(face / 2);
        const double weight = weights[q] * circuit(mesh, frames[q].position);
        samples.push_back(
            {frames[q].position, weight * norm(area), unit(area), cell.patches[face], c});
      }
    }
  }
  return samples;
}

}  // namespace slabflow::problem
