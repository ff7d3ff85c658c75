// Files that the gmsh program makes from the scripts here.

#include <random>

#include "fixtures.h"

namespace slabflow::problem::mesh {
namespace {

constexpr double pi = M_PI;

/// A quarter of the ring between the radii 1 and 2, as surface 1.
const char* const sector = R"(
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 4; Transfinite Surface{1};
)";

/// The inner arc and the surface are in two groups each.
const char* const sector_groups = R"(
Physical Curve("inner arc", 1) = {4}; Physical Curve("outer arc", 2) = {2};
Physical Curve("arcs", 3) = {2, 4}; Physical Curve("floor", 4) = {1};
Physical Surface("fluid", 1) = {1}; Physical Surface("again", 2) = {1};
)";

/// Extrudes the sector along z to height 1.
std::string solid_sector(const std::string& before, const std::string& layers) {
  return sector + before + "e[] = Extrude {0, 0, 1} { Surface{1}; " + layers + " };" + R"(
Physical Surface("inner arc") = {e[5]}; Physical Surface("outer arc") = {e[3]};
Physical Surface("floor") = {e[2]}; Physical Volume("fluid") = {e[1]}; Mesh 3;
)";
}

MeshDescription with_round_arcs(const MeshDescription& description) {
  const Point axis{0, 0, description.dim == 3 ? 2.0 : 0.0};
  return curved(curved(description, "inner arc", {}, axis), "outer arc", {}, axis);
}

class Gmsh : public GmshFiles {
 protected:
  /// Saves the sector in each format, and returns the files' names.
  std::vector<std::string> save_in_all_formats() {
    std::string script = std::string(sector) + sector_groups + "Mesh 2;\n";
    std::vector<std::string> names;
    for (const char* options :
         {"Mesh.MshFileVersion = 1;", "Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 4.0;",
          "Mesh.MshFileVersion = 4.1;", "Mesh.Binary = 1;", "Mesh.MshFileVersion = 2.2;",
          "Mesh.SaveParametric = 1;", "Mesh.Binary = 0;", "Mesh.MshFileVersion = 4.0;",
          "Mesh.MshFileVersion = 4.1;", "Mesh.SaveAll = 1;", "PartitionMesh 2;"}) {
      names.push_back(std::to_string(names.size()) + ".msh");
      script += options + (" Save \"" + names.back() + "\";\n");
    }
    run(script);
    return names;
  }

  /// The script meshes the sector; it is then saved in first, second and incomplete second order.
  void expect_sector(int dim, const std::string& script) {
    run(script + R"(Save "1.msh"; SetOrder 2; Save "2.msh";)");
    run("Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;" + script +
        R"(Save "incomplete.msh";)");
    EXPECT_NEAR(area(checked(from_file(dim, path("1.msh"))), "floor"), 1, 1e-9);
    for (const char* name : {"2.msh", "incomplete.msh"}) {
      // Chords would miss the volume by 0.1.
      EXPECT_NEAR(volume(checked(from_file(dim, path(name)))), 0.75 * pi, 2e-3) << name;
    }
    for (const char* name : {"1.msh", "2.msh"}) {
      const CoarseMesh mesh = checked(with_round_arcs(from_file(dim, path(name))));
      EXPECT_NEAR(volume(mesh), 0.75 * pi, 1e-9) << name;
      EXPECT_NEAR(area(mesh, "inner arc"), pi / 2, 1e-9) << name;
    }
  }
};

TEST_F(Gmsh, AllFormatsGiveTheSameMesh) {
  for (const std::string& name : save_in_all_formats()) {
    SCOPED_TRACE(name);
    const CoarseMesh mesh = checked(from_file(2, path(name)));
    const double chords = 6 * std::sin(pi / 12);
    EXPECT_EQ(mesh.cells.size(), 18U);
    EXPECT_NEAR(volume(mesh), 2.25, 1e-8);
    EXPECT_NEAR(area(mesh, "1"), chords, 1e-8);
    EXPECT_NEAR(area(mesh, "3"), 3 * chords, 1e-8);
    EXPECT_NEAR(area(mesh, "0"), 1, 1e-8);
    if (name == "0.msh") continue;  // Format 1 has no names.
    EXPECT_NEAR(area(mesh, "inner arc"), chords, 1e-8);
    EXPECT_NEAR(area(mesh, "arcs"), 3 * chords, 1e-8);
  }
}

TEST_F(Gmsh, CutOffFilesAreRefusedAndDamagedOnesDoNoHarm) {
  std::mt19937 random(2);
  for (const std::string& name : save_in_all_formats()) {
    SCOPED_TRACE(name);
    const std::string content = read(name);
    for (std::size_t size = 1; size + 1 < content.size(); size += 11) {
      ASSERT_THAT(refusal(from_file(2, write("cut.msh", content.substr(0, size)))),
                  ContainsRegex("cut.msh:[0-9]+: .*cut off"));
    }
    int refused = 0;
    for (int trial = 0; trial < 50; ++trial) {
      std::string damaged = content;
      damaged[random() % damaged.size()] = "019- \n\x7F\xFF"[random() % 9];
      const MeshDescription description = from_file(2, write("bad.msh", damaged));
      if (const std::string message = refusal(description); message != "accepted") {
        ASSERT_THAT(message, ContainsRegex("bad.msh:[0-9]+: "));
        ++refused;
      } else {
        // A changed digit of a coordinate or a tag leaves a sound mesh, with all of its cells.
        EXPECT_EQ(checked(description).cells.size(), 18U) << damaged;
      }
    }
    EXPECT_GE(refused, 15);
  }
}

TEST_F(Gmsh, Triangles) { expect_sector(2, std::string(sector) + sector_groups + "Mesh 2;"); }

TEST_F(Gmsh, Quadrilaterals) {
  expect_sector(2, std::string(sector) + sector_groups + "Recombine Surface{1}; Mesh 2;");
}

TEST_F(Gmsh, Tetrahedra) { expect_sector(3, solid_sector("", "Layers{1};")); }

TEST_F(Gmsh, Prisms) { expect_sector(3, solid_sector("", "Layers{1}; Recombine;")); }

TEST_F(Gmsh, Hexahedra) {
  expect_sector(3, solid_sector("Recombine Surface{1};", "Layers{2}; Recombine;"));
}

TEST_F(Gmsh, TrianglesMixedWithQuadrilaterals) {
  run(std::string(sector) + R"(Extrude {0, -1, 0} { Curve{1}; Layers{2}; Recombine; }
                               Mesh 2; Save "a.msh";)");
  const CoarseMesh mesh = checked(from_file(2, path("a.msh")));
  EXPECT_EQ(mesh.cells.size(), 6U * 3 + 2 * 4);
  EXPECT_NEAR(volume(mesh), 3.25, 1e-8);
}

TEST_F(Gmsh, SecondOrderCellsAreExactlyParabolic) {
  run(std::string(sector) + R"(Mesh 2; SetOrder 2; Save "a.msh";)");
  // Archimedes: a parabolic segment is two thirds of its chord times its height.
  const double segment = 2.0 / 3 * 2 * std::sin(pi / 12) * (1 - std::cos(pi / 12));
  EXPECT_NEAR(volume(checked(from_file(2, path("a.msh")))), 2.25 + 3 * (4 - 1) * segment, 1e-8);
}

TEST_F(Gmsh, TetrahedraBecomeAnExactBall) {
  run(R"(SetFactory("OpenCASCADE"); Sphere(1) = {1, 2, 3, 1};
         Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1; Mesh 3; Save "a.msh";)");
  const CoarseMesh mesh = checked(curved(from_file(3, path("a.msh")), "default", {1, 2, 3}));
  EXPECT_NEAR(volume(mesh), 4 * pi / 3, 1e-9);
  for (const Sample& sample : boundary_samples(mesh, 2)) {
    ASSERT_NEAR(norm(sample.position - Point{1, 2, 3}), 1, 1e-10);
  }
}

TEST_F(Gmsh, AnObstacleThatWasNotCutOutIsRefused) {
  run(R"(SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1}; Disk(2) = {1, 0.5, 0, 0.2};
         Mesh 2; Save "a.msh";)");
  EXPECT_THAT(refusal(from_file(2, path("a.msh"))), ContainsRegex("a.msh:[0-9]+: .*overlaps"));
}

}  // namespace
}  // namespace slabflow::problem::mesh
