#include "slabflow/problem/mesh/bending.h"

#include <algorithm>

#include "slabflow/problem/mesh/chart.h"

namespace slabflow::problem::mesh {
namespace {

CoarseCell resampled(int dim, const CoarseCell& cell, int degree) {
  CoarseCell result = cell;
  result.chart_degree = degree;
  result.chart = ChartSampler(dim, node_grid(dim, degree)).positions(cell);
  return result;
}

bool fits_degree(int dim, const CoarseCell& cell, int degree, double accuracy) {
  const CoarseCell copy = resampled(dim, resampled(dim, cell, degree), cell.chart_degree);
  const double tolerance = Box(cell.chart).tolerance(accuracy);
  return std::equal(cell.chart.begin(), cell.chart.end(), copy.chart.begin(),
                    [&](const Point& a, const Point& b) { return norm(a - b) <= tolerance; });
}

Site site_of(int dim, const CoarseCell& cell, const Point& reference) {
  std::vector<std::pair<unsigned, double>> terms;
  for (unsigned v = 0; v < 1U << dim; ++v) {
    const double weight = vertex_weight(v, reference);
    if (weight > 0) terms.emplace_back(cell.vertices[v], weight);
  }
  std::sort(terms.begin(), terms.end());
  terms.resize(4, {no_vertex, 0});
  Site site;
  for (int i = 0; i < 4; ++i) std::tie(site.vertices[i], site.weights[i]) = terms[i];
  return site;
}

/// The Boolean sum of linear interpolations of `shifts` to a node, in the directions from `d` on in
/// which it is inside: P_d + (1 - P_d) (the sum for the later directions).
Point blend(const std::vector<Point>& shifts, int n, int node, const Point& reference, int d = 0) {
  while (d < 3 && (reference[d] == 0 || reference[d] == 1)) ++d;
  if (d == 3) return {};
  const int stride = std::array{1, n, n * n}[d];
  const int low = node - node / stride % n * stride, high = low + (n - 1) * stride;
  const auto later = [&](int at) { return blend(shifts, n, at, reference, d + 1); };
  return later(node) + (1 - reference[d]) * (shifts[low] - later(low)) +
         reference[d] * (shifts[high] - later(high));
}

CoarseCell bent(int dim, const CoarseCell& straight, int degree, const Placement& placement) {
  CoarseCell cell = resampled(dim, straight, degree);
  const std::vector<Point> nodes = points_of(node_grid(dim, degree));
  std::vector<Point> shifts(nodes.size());
  // Vertices, then edges, then faces, then the interior: each needs its rim.
  for (int rank = 0; rank <= dim; ++rank) {
    for (int i = 0; i < static_cast<int>(nodes.size()); ++i) {
      const auto is_inside = [](double x) { return 0 < x && x < 1; };
      if (std::count_if(nodes[i].begin(), nodes[i].end(), is_inside) != rank) continue;
      Point point = cell.chart[i] + blend(shifts, degree + 1, i, nodes[i]);
      if (rank < dim) point = placement(site_of(dim, cell, nodes[i]), point);
      shifts[i] = point - cell.chart[i];
      cell.chart[i] = point;
    }
  }
  return cell;
}

}  // namespace

bool straighten(int dim, CoarseCell& cell) {
  if (!fits_degree(dim, cell, 1, 1e-10)) return false;
  cell = resampled(dim, cell, 1);
  return true;
}

void bend_cells(CoarseMesh& mesh, const std::vector<unsigned>& cells, const Placement& placement) {
  const int dim = mesh.dim, highest = dim == 2 ? 12 : 10;
  int degree = 2;
  std::vector<unsigned> curved;
  for (const unsigned c : cells) {
    CoarseCell cell = bent(dim, mesh.cells[c], highest, placement);
    if (straighten(dim, cell)) {
      mesh.cells[c] = cell;
    } else {
      curved.push_back(c);
      while (degree < highest && !fits_degree(dim, cell, degree, 1e-11)) ++degree;
    }
  }
  // A second pass, since all the charts at the highest degree could fill the memory.
  for (const unsigned c : curved) mesh.cells[c] = bent(dim, mesh.cells[c], degree, placement);

  ChartSampler corners(dim, node_grid(dim, 1));
  for (const unsigned c : cells) {
    const std::vector<Point> points = corners.positions(mesh.cells[c]);
    for (int v = 0; v < 1 << dim; ++v) mesh.vertices[mesh.cells[c].vertices[v]] = points[v];
  }
}

}  // namespace slabflow::problem::mesh
