// Curved bodies as Gmsh meshes them: high orders, facets, and cells that curving would tangle.

#include <fmt/core.h>

#include "fixtures.h"

namespace slabflow::problem::mesh {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr double pi = M_PI;

const std::string occ = "SetFactory(\"OpenCASCADE\");\n";
const std::string pipe = occ + "Cylinder(1) = {0, 0, 0, 5, 0, 0, 0.5};\n";
const std::string pipe_groups = R"(
Physical Surface("wall") = {1}; Physical Surface("ends") = {2, 3}; Physical Volume(1) = {1};)";

/// A quarter of the ring between the radii 1 and 2, with n cells along the arcs.
std::string sector(int n) {
  return fmt::format(R"(
Point(1) = {{0, 0, 0}}; Point(2) = {{1, 0, 0}}; Point(3) = {{2, 0, 0}};
Point(4) = {{0, 2, 0}}; Point(5) = {{0, 1, 0}};
Line(1) = {{2, 3}}; Circle(2) = {{3, 1, 4}}; Line(3) = {{4, 5}}; Circle(4) = {{5, 1, 2}};
Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}};
Transfinite Curve{{1, 3}} = 2; Transfinite Curve{{2, 4}} = {}; Transfinite Surface{{1}};
)",
                     n + 1);
}

/// Each side is a line of its own.
std::string polygon(const std::vector<Point>& corners, int cells_a_side) {
  std::string script;
  const std::size_t n = corners.size();
  for (std::size_t i = 0; i < n; ++i) {
    script += fmt::format("Point({}) = {{{}, {}, 0}};\n", i + 1, corners[i][0], corners[i][1]);
  }
  for (std::size_t i = 1; i <= n; ++i) {
    script += fmt::format("Line({0}) = {{{0}, {1}}};\n", i, i % n + 1);
  }
  return script + fmt::format(
                      "Curve Loop(1) = {{1:{}}}; Plane Surface(1) = {{1}};"
                      "Transfinite Curve{{:}} = {};\n",
                      n, cells_a_side + 1);
}

std::string regular_polygon(int n, int cells_a_side) {
  std::vector<Point> corners;
  for (int i = 0; i < n; ++i)
    corners.push_back({std::cos(2 * pi * i / n), std::sin(2 * pi * i / n)});
  return polygon(corners, cells_a_side);
}

struct Cells {
  int dim;
  /// Makes them of surface 1.
  std::string script;
};

const std::vector<Cells> all_shapes{
    {2, ""},
    {2, "Recombine Surface{1};"},
    {3, "Extrude {0, 0, 1} { Surface{1}; Layers{1}; }"},
    {3, "Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }"},
    {3, "Recombine Surface{1}; Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; }"}};

class Cad : public GmshFiles {
 protected:
  MeshDescription meshed(int dim, const std::string& script, int order = 1) {
    run(fmt::format("{}\nMesh {}; SetOrder {}; Save \"a.msh\";", script, dim, order));
    return from_file(dim, path("a.msh"));
  }

  /// Of the volume, as the mesh tells it and as it is.
  static void expect_share(const MeshDescription& description, double volume_of_shape,
                           double accuracy) {
    const CoarseMesh mesh = make_coarse_mesh(description);
    const double share = std::abs(1 - volume(mesh) / volume_of_shape);
    EXPECT_NEAR(mesh.misplaced_share, share, accuracy * share);
    EXPECT_THAT(mesh.warnings,
                ElementsAre(AllOf(
                    HasSubstr("straight facets"), HasSubstr("gmsh -order 2"),
                    HasSubstr(fmt::format("{:.2g} % of the volume", 100 * mesh.misplaced_share)))));
  }
};

// A node that is taken for another one would bend them.
TEST_F(Cad, StraightElementsOfEveryOrderGiveStraightCells) {
  const std::string parallelogram =
      polygon({{0, 0}, {2, 0.5}, {2.5, 1.5}, {0.5, 1}}, 1) + "Transfinite Surface{1};";
  for (const auto& [dim, cells] : all_shapes) {
    for (const char* options : {"", "Mesh.SecondOrderIncomplete = 1; Mesh.Binary = 1;"}) {
      run(fmt::format("{}{}{} Mesh {}; SetOrder 3; Save \"3.msh\"; SetOrder 4; Save \"4.msh\";",
                      options, parallelogram, cells, dim));
      for (const char* name : {"3.msh", "4.msh"}) {
        SCOPED_TRACE(cells + options + name);
        const CoarseMesh mesh = checked(from_file(dim, path(name)));
        for (const CoarseCell& cell : mesh.cells) ASSERT_EQ(cell.chart_degree, 1);
        EXPECT_NEAR(volume(mesh), 1.75, 1e-9);
      }
    }
  }
}

// The area under an interpolant is a Newton-Cotes rule, whose order is even.
TEST_F(Cad, VolumesConvergeWithTheOrderOfEveryShape) {
  for (const auto& [dim, cells] : all_shapes) {
    std::array<std::array<double, 2>, 5> errors{};
    for (int fine = 0; fine < 2; ++fine) {
      run(fmt::format("{}{} Mesh {};", sector(4 << fine), cells, dim) +
          R"(SetOrder 2; Save "2.msh"; SetOrder 3; Save "3.msh"; SetOrder 4; Save "4.msh";)");
      for (int order = 2; order <= 4; ++order) {
        const CoarseMesh mesh = checked(from_file(dim, path(fmt::format("{}.msh", order))));
        EXPECT_THAT(mesh.warnings, IsEmpty());
        errors[order][fine] = std::abs(volume(mesh) / (0.75 * pi) - 1);
      }
    }
    SCOPED_TRACE(cells);
    EXPECT_NEAR(std::log2(errors[2][0] / errors[2][1]), 4, 0.3);
    EXPECT_GT(std::log2(errors[3][0] / errors[3][1]), 3.7);
    // Gmsh spaces the inner nodes of a curved triangle unlike those of its edges.
    const bool is_tetrahedra = dim == 3 && cells.find("Recombine") == std::string::npos;
    EXPECT_GT(std::log2(errors[4][0] / errors[4][1]), is_tetrahedra ? 3.7 : 5.5);
    EXPECT_LT(errors[4][0], is_tetrahedra ? 1e-5 : 1e-6);
  }
}

TEST_F(Cad, IncompleteElementsKeepTheirCurvature) {
  for (const auto& [dim, cells] : all_shapes) {
    const std::string script = "Mesh.SecondOrderIncomplete = 1;" + sector(4) + cells;
    EXPECT_NEAR(volume(checked(meshed(dim, script, 4))), 0.75 * pi, 2e-4) << cells;
  }
}

TEST_F(Cad, FacetsTellTheVolumeAtStake) {
  const std::string disc = occ + "Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 10;";
  expect_share(meshed(2, disc), pi, 0.05);
  expect_share(meshed(2, disc + "Physical Surface(1) = {1};"), pi, 0.05);
  expect_share(meshed(2, disc + "Physical Surface(1) = {1}; Mesh.MshFileVersion = 2.2;"), pi, 0.05);
  expect_share(meshed(2, regular_polygon(24, 2)), pi, 0.05);
  expect_share(meshed(2, occ + R"(Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};
                                  BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;})"),
               16 - pi, 0.05);
  expect_share(meshed(3, occ + "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.5;"), 4 * pi / 3,
               0.15);
  expect_share(meshed(3, pipe + pipe_groups), 1.25 * pi, 0.15);
  expect_share(meshed(3, pipe + "Physical Volume(1) = {1};"), 1.25 * pi, 0.15);
}

TEST_F(Cad, CurvedFacesTellWhatTheyMiss) {
  for (int order = 2; order <= 4; ++order) {
    const CoarseMesh mesh = make_coarse_mesh(
        meshed(2, occ + "Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 8;", order));
    const double share = std::abs(1 - volume(mesh) / pi);
    EXPECT_NEAR(mesh.misplaced_share, share, 0.2 * share) << order;
    EXPECT_THAT(mesh.warnings, IsEmpty());
  }
}

TEST_F(Cad, HonestPolygonsGetNoWarning) {
  const std::vector<Point> zigzag{{0, 0}, {1, 0.1}, {2, 0}, {3, 0.1}, {4, 0},
                                  {4, 1}, {3, 1.1}, {2, 1}, {1, 1.1}, {0, 1}};
  const std::vector<Point> venturi{{0, 0}, {1, 0}, {2, 0.3}, {3, 0.3},
                                   {4, 0}, {5, 0}, {5, 1},   {0, 1}};
  for (const std::string& script :
       {regular_polygon(6, 1), regular_polygon(8, 1), regular_polygon(12, 3), polygon(zigzag, 1),
        polygon(venturi, 1), regular_polygon(8, 2) + "Physical Surface(1) = {1};",
        regular_polygon(8, 2) + "Physical Surface(1) = {1}; Mesh.MshFileVersion = 2.2;"}) {
    EXPECT_THAT(make_coarse_mesh(meshed(2, script)).warnings, IsEmpty()) << script;
  }
  for (const std::string& script :
       {occ + "Box(1) = {0, 0, 0, 1, 1, 1}; Chamfer{1}{1}{1}{0.3} Mesh.MeshSizeMin = 0.5;",
        regular_polygon(8, 1) + "Extrude {0.2, 0, 1} { Surface{1}; }"}) {
    EXPECT_THAT(make_coarse_mesh(meshed(3, script)).warnings, IsEmpty()) << script;
  }
}

TEST_F(Cad, ATriangleWithTwoSidesOnACircleIsBent) {
  const MeshDescription square = from_file(2, write("square.inp", R"(4 2 0 0 0
1 1 0 0
2 0 1 0
3 -1 0 0
4 0 -1 0
1 7 tri 1 2 3
2 7 tri 3 4 1
)"));
  const CoarseMesh mesh = checked(curved(square, "default", {}));
  EXPECT_NEAR(volume(mesh), pi, 1e-9);
  for (const CoarseCell& cell : mesh.cells) EXPECT_THAT(cell.group_ids, ElementsAre(7));
}

TEST_F(Cad, ACellThatIsThinnerThanTheBulgeGivesWay) {
  const std::string script = occ + R"(
Disk(1) = {0, 0, 0, 3}; Disk(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
inner() = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
Transfinite Curve{:} = 9; Transfinite Curve{inner()} = 5;
Point(10) = {0.72, 0.72, 0}; Point{10} In Surface{3};
Physical Curve("hole") = {inner()}; Physical Surface(1) = {3};)";
  const CoarseMesh mesh = checked(curved(meshed(2, script), "hole", {}));
  EXPECT_NEAR(volume(mesh), 18 * std::sqrt(2) - pi, 1e-9);
}

TEST_F(Cad, ACellThatCannotBeBentIsNamed) {
  const MeshDescription square = from_file(2, write("square.inp", R"(4 1 0 0 0
1 1 0 0
2 0 1 0
3 -1 0 0
4 0 -1 0
1 0 quad 1 2 3 4
)"));
  EXPECT_THAT(refusal(curved(square, "default", {})),
              ContainsRegex("case.prm:6: .*the cell at .*square.inp:6.*cannot be bent"));
}

// Four of Gmsh's tetrahedra have two faces on the wall. From order 3 on, they are inverted.
TEST_F(Cad, CoarseTetrahedraBecomeAPipe) {
  const CoarseMesh exact =
      make_coarse_mesh(curved(meshed(3, pipe + pipe_groups), "wall", {}, {1, 0, 0}));
  EXPECT_NEAR(volume(exact), 1.25 * pi, 1e-8);
  EXPECT_THAT(exact.warnings, IsEmpty());
  const CoarseMesh cubic = checked(meshed(3, pipe + pipe_groups, 3));
  EXPECT_NEAR(volume(cubic), 1.25 * pi, 1e-2);
  EXPECT_THAT(cubic.warnings, IsEmpty());
}

}  // namespace
}  // namespace slabflow::problem::mesh
