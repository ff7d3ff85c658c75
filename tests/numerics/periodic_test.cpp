// The spaces on periodic meshes: continuous across the seam, and no smaller than they must be.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "scratch_folder.h"
#include "slabflow/field/system_dofs.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/mesh_description.h"

namespace slabflow::numerics {
namespace {

/// One cell, unless a file is given.
problem::CoarseMesh periodic_unit_box(int dim, const std::string& file = "") {
  problem::MeshDescription description;
  description.dim = dim;
  description.file = file;
  for (int d = 0; d < dim; ++d) {
    const std::string axis(1, "xyz"[d]);
    description.boundaries.push_back({"low " + axis, formula::parse(axis + " < 1e-9"), {}});
    description.boundaries.push_back({"high " + axis, formula::parse(axis + " > 1 - 1e-9"), {}});
    description.periodic.push_back({"low " + axis, "high " + axis});
  }
  return make_coarse_mesh(description);
}

/// Kuhn's simplices, one for each order of the axes. Split, their cells meet the seam in all
/// orientations, and some only in an edge or a vertex.
std::string simplices(int dim, std::mt19937& random) {
  std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", 1 << dim);
  for (int v = 0; v < 1 << dim; ++v)
    text += fmt::format("{} {} {} {}\n", v + 1, v & 1, v >> 1 & 1, v >> 2);
  text += fmt::format("$EndNodes\n$Elements\n{}\n", dim == 2 ? 2 : 6);
  std::vector<int> axes(dim);
  std::iota(axes.begin(), axes.end(), 0);
  int number = 0;
  do {
    std::vector<int> nodes{1};
    for (const int axis : axes) nodes.push_back(nodes.back() + (1 << axis));
    std::shuffle(nodes.begin(), nodes.end(), random);
    text += fmt::format("{} {} 2 1 1", ++number, dim == 2 ? 2 : 4);
    for (const int node : nodes) text += fmt::format(" {}", node);
    text += "\n";
  } while (std::next_permutation(axes.begin(), axes.end()));
  return text + "$EndElements\n";
}

/// Each request goes down towards one vertex of a tree, where the seams cross.
MeshPtr random_mesh(const Forest& forest, std::mt19937& random) {
  const int dim = forest.coarse().dim;
  std::vector<CellKey> requests;
  for (int i = 0; i < 3; ++i) {
    CellKey cell{static_cast<std::uint32_t>(random() % forest.coarse().cells.size()),
                 static_cast<std::uint16_t>(dim)};
    const int child = static_cast<int>(random() % cell.children());
    for (int level = 0; level < 6 - dim - i; ++level) cell = cell.child(child);
    requests.push_back(cell);
  }
  return forest.mesh(requests);
}

/// The value and the cell's level at a point, which is first brought into the unit box.
std::pair<double, int> look_at(const Field& field, Point point) {
  for (double& x : point) x -= std::floor(x);
  const Mesh& mesh = *field.mesh;
  const auto [cell, reference] = mesh.locate(locate(mesh.forest->coarse(), point).value()).value();
  const std::vector<double> basis = basis_at(field, reference);
  double value = 0;
  for (int node = 0; node < field.nodes_per_cell(); ++node)
    value += basis[node] * field.at(cell, node);
  return {value, mesh.cells[cell].level};
}

/// Steps a little out of the faces of each cell; in 3D, out of a third of them.
void expect_continuous_and_balanced(const Field& field, std::mt19937& random) {
  const Mesh& mesh = *field.mesh;
  std::uniform_real_distribution<double> inside(0.1, 0.9);
  for (const CellKey& cell : mesh.cells) {
    const auto point_at = [&](const Point& reference) {
      problem::CellPoint point{mesh.forest->coarse_cell(cell.tree)};
      for (int d = 0; d < mesh.dim; ++d) point.reference[d] = cell.place()[d].at(reference[d]);
      return position(mesh.forest->coarse(), point);
    };
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      if (mesh.dim == 3 && random() % 3 != 0) continue;
      Point reference{inside(random), inside(random), inside(random)};
      const int side = face % 2;
      reference[face / 2] = side - (2 * side - 1) * 1e-6;
      const auto [value, level] = look_at(field, point_at(reference));
      reference[face / 2] = side + (2 * side - 1) * 1e-6;
      const auto [other_value, other_level] = look_at(field, point_at(reference));
      ASSERT_NEAR(value, other_value, 1e-3);
      ASSERT_LE(std::abs(level - other_level), 1);
    }
  }
}

TEST(PeriodicSpaces, AreContinuousOnRandomMeshes) {
  const test::ScratchFolder folder;
  std::mt19937 random(7);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int round = 0; round < 12; ++round) {
    const int dim = 2 + round % 2, degree = 1 + round % 3;
    SCOPED_TRACE(round);
    const problem::CoarseMesh coarse =
        periodic_unit_box(dim, round < 6 ? "" : folder.write("box.msh", simplices(dim, random)));
    const Forest forest(coarse);
    const SystemDoFs dofs(random_mesh(forest, random), {degree});
    Vector unknowns(dofs.size());
    for (double& unknown : unknowns) unknown = any(random);
    expect_continuous_and_balanced(dofs.expand(unknowns, 1).front(), random);
  }
}

TEST(PeriodicSpaces, HaveAsManyUnknownsAsATorus) {
  for (const int dim : {2, 3}) {
    const problem::CoarseMesh coarse = periodic_unit_box(dim);
    const Forest forest(coarse);
    const CellKey root{0, static_cast<std::uint16_t>(dim)};
    for (const int p : {1, 2, 3}) {
      const auto unknowns = [&](const MeshPtr& mesh) { return forest.space(*mesh, p)->size(); };
      EXPECT_EQ(unknowns(forest.uniform_mesh(0)), std::pow(p, dim));
      EXPECT_EQ(unknowns(forest.uniform_mesh(1)), std::pow(2 * p, dim));
      // A lone refined cell gains only inner nodes; a closed row gains them on its inner faces too.
      const double gain = std::pow(2 * p - 1, dim) - std::pow(p - 1, dim);
      const double face_gain = std::pow(2 * p - 1, dim - 1) - std::pow(p - 1, dim - 1);
      const CellKey first = root.child(0).child(0), second = root.child(1).child(0);
      EXPECT_EQ(unknowns(forest.mesh({first})), std::pow(2 * p, dim) + gain);
      EXPECT_EQ(unknowns(forest.mesh({first, second})),
                std::pow(2 * p, dim) + 2 * (gain + face_gain));
    }
  }
}

}  // namespace
}  // namespace slabflow::numerics
