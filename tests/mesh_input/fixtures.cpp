#include "fixtures.h"

#include <cstdlib>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "slabflow/problem/mesh/chart.h"

namespace slabflow::problem::mesh {
namespace {

/// Cells that share a vertex, edge or face map each point of it to the same place.
void expect_charts_agree(const CoarseMesh& mesh) {
  // These weights are exact in binary, so they can be keys.
  const Grid grid = cell_grid(mesh.dim, {0, 0.25, 0.75, 1});
  const std::vector<Point> references = points_of(grid);
  ChartSampler sampler(mesh.dim, grid);
  std::map<std::map<unsigned, double>, Point> seen;
  for (unsigned v = 0; v < mesh.vertices.size(); ++v) seen[{{v, 1.0}}] = mesh.vertices[v];
  double gap = 0;
  for (const CoarseCell& cell : mesh.cells) {
    const std::vector<Point> positions = sampler.positions(cell);
    for (std::size_t q = 0; q < positions.size(); ++q) {
      std::map<unsigned, double> site;
      for (unsigned v = 0; v < 1U << mesh.dim; ++v) {
        const double weight = vertex_weight(v, references[q]);
        if (weight > 0) site[cell.vertices[v]] = weight;
      }
      gap = std::max(gap, norm(seen.emplace(site, positions[q]).first->second - positions[q]));
    }
  }
  EXPECT_LT(gap, 1e-10);
}

/// Every vertex is used, and in 2D no edge is run through in both directions.
void expect_fit_for_deal_ii(const CoarseMesh& mesh) {
  std::set<unsigned> used;
  std::set<std::pair<unsigned, unsigned>> edges;
  for (const CoarseCell& cell : mesh.cells) {
    const auto& v = cell.vertices;
    used.insert(v.begin(), v.begin() + (1 << mesh.dim));
    if (mesh.dim == 2) edges.insert({{v[0], v[1]}, {v[2], v[3]}, {v[0], v[2]}, {v[1], v[3]}});
  }
  EXPECT_EQ(used.size(), mesh.vertices.size());
  for (const auto& [from, to] : edges) ASSERT_EQ(edges.count({to, from}), 0U);
}

int exact_rule(const CoarseMesh& mesh) {
  int degree = 1;
  for (const CoarseCell& cell : mesh.cells) degree = std::max(degree, cell.chart_degree);
  return degree + 1;
}

/// The divergence of x is the dimension: this ties normals, boundary faces and volume together.
void expect_divergence_theorem(const CoarseMesh& mesh) {
  double flux = 0;
  for (const Sample& sample : boundary_samples(mesh, exact_rule(mesh))) {
    flux += sample.weight * dot(sample.position, sample.normal);
  }
  EXPECT_NEAR(flux, mesh.dim * volume(mesh), 1e-8);
}

}  // namespace

MeshDescription from_file(int dim, const std::string& file) {
  MeshDescription description;
  description.dim = dim;
  description.file = file;
  description.file_origin = {"case.prm", 1};
  description.generator_origin = {"case.prm", 2};
  description.arguments_origin = {"case.prm", 3};
  description.keep_origin = {"case.prm", 4};
  return description;
}

MeshDescription generated(int dim, const std::string& generator, const std::string& arguments) {
  MeshDescription description = from_file(dim, "");
  description.generator = generator;
  description.arguments = arguments;
  return description;
}

MeshDescription named(MeshDescription description, const std::string& name,
                      const std::string& condition) {
  description.boundaries.push_back({name, formula::parse(condition), {"case.prm", 5}});
  return description;
}

MeshDescription curved(MeshDescription description, const std::string& name, const Point& center,
                       const Point& axis) {
  using Shape = MeshDescription::CurvedBoundary::Shape;
  description.curved_boundaries.push_back(
      {name, axis == Point{} ? Shape::sphere : Shape::cylinder, center, axis, {"case.prm", 6}});
  return description;
}

std::string refusal(const MeshDescription& description) {
  try {
    make_coarse_mesh(description);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

double volume(const CoarseMesh& mesh) {
  double sum = 0;
  for (const Sample& sample : volume_samples(mesh, exact_rule(mesh))) sum += sample.weight;
  return sum;
}

double area(const CoarseMesh& mesh, const std::string& boundary) {
  const std::vector<int> matches = match_boundaries(mesh, {{boundary, {"case.prm", 7}}});
  double sum = 0;
  for (const Sample& sample : boundary_samples(mesh, exact_rule(mesh))) {
    if (matches[sample.patch] == 0) sum += sample.weight;
  }
  return sum;
}

CoarseMesh checked(const MeshDescription& description) {
  CoarseMesh mesh = make_coarse_mesh(description);
  expect_charts_agree(mesh);
  expect_fit_for_deal_ii(mesh);
  expect_divergence_theorem(mesh);
  return mesh;
}

std::string MeshFiles::read(const std::string& name) const {
  std::ostringstream content;
  content << std::ifstream(path(name), std::ios::binary).rdbuf();
  return content.str();
}

void GmshFiles::SetUp() {
#ifndef SLABFLOW_GMSH
#define SLABFLOW_GMSH ""
  GTEST_SKIP() << "gmsh is not installed";
#endif
}

void GmshFiles::run(const std::string& script) {
  const std::string command =
      "'" SLABFLOW_GMSH "' -v 1 -parse_and_exit '" + write("a.geo", script + "\n") + "'";
  ASSERT_EQ(std::system(command.c_str()), 0);
}

}  // namespace slabflow::problem::mesh
