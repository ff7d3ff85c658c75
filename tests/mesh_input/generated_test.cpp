#include <random>

#include "fixtures.h"

namespace slabflow::problem::mesh {
namespace {

constexpr double pi = M_PI;

MeshDescription square() { return generated(2, "subdivided_hyper_cube", "4 : 0 : 1 : true"); }

TEST(Generators, HaveTheVolumesOfTheirShapes) {
  const std::vector<std::tuple<int, const char*, const char*, double>> shapes{
      {2, "hyper_cube", "-1 : 1 : false", 4},
      {3, "Hyper_Rectangle", "1, 2, 3 : 0, 0, 0 : true", 6},
      {2, "subdivided_hyper_rectangle", "0.25, 0.75; 2 : 0, 0 : 1, 2 : true", 2},
      {3, "hyper_L", "-1 : 1 : false", 7},
      {2, "hyper_cube_slit", "0 : 1 : true", 1},
      {2, "enclosed_hyper_cube", "0 : 1 : 1 : false", 9},
      {2, "cheese", "2, 1", 13},
      {2, "hyper_cross", "1, 0, 2, 1 : false", 5},
      {2, "general_cell", "0, 0; 1, 0; 0, 1; 2, 2 : false", 2},
      {3, "simplex", "0, 0, 0; 1, 0, 0; 0, 1, 0; 0, 0, 1", 1.0 / 6},
      {2, "hyper_ball", "1, 1 : 2 : false", 4 * pi},
      {3, "hyper_ball", "0, 0, 0 : 1 : false", 4 * pi / 3},
      {2, "hyper_ball_balanced", "0, 0 : 1", pi},
      {3, "half_hyper_ball", "0, 0, 0 : 1", 2 * pi / 3},
      {2, "quarter_hyper_ball", "0, 0 : 1", pi / 4},
      {3, "cylinder", "1 : 2", 4 * pi},
      {3, "subdivided_cylinder", "3 : 1 : 1", 2 * pi},
      {3, "truncated_cone", "2 : 1 : 1.5", 7 * pi},
      {2, "hyper_shell", "0, 0 : 1 : 2 : 3 : true", 3 * pi},
      {3, "hyper_shell", "0, 0, 0 : 1 : 2 : 0 : true", 28 * pi / 3},
      {2, "half_hyper_shell", "0, 0 : 1 : 2 : 0 : true", 1.5 * pi},
      {3, "quarter_hyper_shell", "0, 0, 0 : 1 : 2 : 0 : true", 7 * pi / 6},
      {2, "eccentric_hyper_shell", "0.2, 0 : 0, 0 : 1 : 2 : 8", 3 * pi},
      {2, "concentric_hyper_shells", "0, 0 : 1 : 2 : 3 : 1 : 0 : true", 3 * pi},
      {3, "cylinder_shell", "1 : 1 : 2 : 4 : 1", 3 * pi},
      {2, "plate_with_a_hole", "0.5 : 1 : 2 : 2 : 1 : 1 : 0, 0 : 0 : 1 : 1 : 2 : true",
       24 - pi / 4},
      {2, "channel_with_cylinder", "0.03 : 2 : 2 : true", 2.2 * 0.41 - pi / 400},
      {3, "hyper_cube_with_cylindrical_hole", "0.5 : 1 : 1 : 1 : true", 4 - pi / 4},
      {3, "torus", "2 : 0.5 : 3 : 6.283185307179586", pi * pi},
      // The two pipes, less the half Steinmetz solid that they have in common.
      {3, "pipe_junction", "-3, 0, 0 : 1; 3, 0, 0 : 1; 0, 3, 0 : 1 = 0, 0, 0 : 1 = 0.1",
       9 * pi - 8.0 / 3}};
  for (const auto& [dim, name, arguments, exact] : shapes) {
    SCOPED_TRACE(name);
    EXPECT_NEAR(volume(checked(generated(dim, name, arguments))), exact, 1e-9);
  }
}

TEST(Generators, GiveCurvedCellsOneDegreeThatFollowsTheCircle) {
  const CoarseMesh mesh = checked(generated(2, "hyper_ball", "0, 0 : 1 : false"));
  std::vector<int> degrees;
  degrees.reserve(mesh.cells.size());
  for (const CoarseCell& cell : mesh.cells) degrees.push_back(cell.chart_degree);
  EXPECT_THAT(degrees, testing::UnorderedElementsAre(1, 10, 10, 10, 10));
  for (const Sample& sample : boundary_samples(mesh, 7)) {
    EXPECT_NEAR(norm(sample.position), 1, 1e-10);
    EXPECT_LT(norm(sample.normal - sample.position), 1e-9);
  }
  const CoarseMesh fine = checked(generated(2, "hyper_shell", "0, 0 : 1 : 1.1 : 100 : false"));
  EXPECT_LE(fine.cells[0].chart_degree, 5);
  EXPECT_NEAR(volume(fine), 0.21 * pi, 1e-10);
}

TEST(Generators, RefuseBadNames) {
  EXPECT_THAT(refusal(generated(2, "hyper_cub", "")),
              AllOf(StartsWith("case.prm:2:"), HasSubstr("'hyper_cube'?")));
  EXPECT_THAT(refusal(generated(2, "airfoil", "")), HasSubstr("Use one of channel_with_cylinder"));
  EXPECT_THAT(refusal(generated(2, "torus", "2 : 1 : 6 : 3")), HasSubstr("Set Dimension = 3"));
}

TEST(Generators, RefuseBadArguments) {
  const std::vector<std::tuple<int, const char*, const char*, const char*>> mistakes{
      {2, "hyper_cube", "0 : 1", "'left : right : colorize'"},
      {2, "hyper_cube", "", "it takes 3"},
      {2, "hyper_cube", "1 : 1 : false", "less than"},
      {2, "hyper_cube", "0 : 1,5 : false", "must be a number"},
      {2, "hyper_cube", "0 : nan : false", "must be a number"},
      {2, "hyper_cube", "0 : 1 : yes", "true or false"},
      {2, "hyper_cube", "0 : 1e-200 : false", "degenerate"},
      {2, "subdivided_hyper_cube", "0 : 0 : 1 : false", "whole numbers from 1"},
      {2, "subdivided_hyper_cube", "-3 : 0 : 1 : false", "whole numbers from 1"},
      {2, "subdivided_hyper_cube", "2.5 : 0 : 1 : false", "whole numbers from 1"},
      {3, "subdivided_hyper_cube", "2000 : 0 : 1 : false", "million"},
      {2, "subdivided_hyper_rectangle", "65536, 65536 : 0, 0 : 1, 1 : false", "million"},
      {3, "subdivided_hyper_rectangle", "2, 2 : 0, 0 : 1, 1 : false", "3 numbers"},
      {2, "subdivided_hyper_rectangle", "2, 2 : 0, 0 : 1, 0 : false", "must differ"},
      {2, "subdivided_hyper_rectangle", "0.5, 0.6; 1 : 0, 0 : 1, 1 : false", "add up"},
      {2, "hyper_ball", "0, 0 : -1 : false", "positive"},
      {2, "hyper_shell", "0, 0 : 2 : 1 : 0 : false", "must exceed"},
      {2, "hyper_shell", "0, 0 : 1 : 2 : 2 : false", "at least 3"},
      {3, "hyper_shell", "0, 0, 0 : 1 : 2 : 7 : false", "6, 12, 24"},
      {3, "hyper_L", "0 : 1 : true", "cannot colorize"},
      {3, "quarter_hyper_shell", "0, 0, 0 : 0.8 : 1 : 3 : true", "cannot colorize"},
      {2, "general_cell", "0, 0; 1, 0; 0, 1; 0.3, 0.3 : false", "not convex"},
      {3, "torus", "2 : 1 : 6 : 6.2831", "closed ring"}};
  for (const auto& [dim, name, arguments, cause] : mistakes) {
    EXPECT_THAT(refusal(generated(dim, name, arguments)),
                AllOf(StartsWith("case.prm:3:"), HasSubstr(cause)));
  }
}

TEST(KeepCellsWhere, KeepsIdsAndCurvesAndGivesNewFacesIdZero) {
  MeshDescription description = generated(2, "hyper_shell", "0, 0 : 1 : 2 : 8 : true");
  description.keep_cells_where = formula::parse("y > 0");
  const CoarseMesh mesh = checked(description);
  EXPECT_NEAR(volume(mesh), 1.5 * pi, 1e-10);
  EXPECT_NEAR(area(mesh, "1"), 2 * pi, 1e-10);
  EXPECT_NEAR(area(mesh, "0"), pi + 2, 1e-10);
}

TEST(KeepCellsWhere, MustKeepSomethingAndBeANumber) {
  MeshDescription description = square();
  description.keep_cells_where = formula::parse("x > 2");
  EXPECT_THAT(refusal(description), AllOf(StartsWith("case.prm:4:"), HasSubstr("no cell")));
  description.keep_cells_where = formula::parse("sqrt(x - 2)");
  EXPECT_THAT(refusal(description), AllOf(StartsWith("case.prm:4:"), HasSubstr("not a number")));
}

TEST(BoundaryNames, FirstFormulaWinsAndCaseAndSpacesDoNotMatter) {
  const CoarseMesh mesh = checked(
      named(named(named(square(), "Lower  Left", "x < 0.01 && y < 0.5"), "left", "x < 0.01"),
            "hidden", "x < 0.01"));
  EXPECT_NEAR(area(mesh, "lower left"), 0.5, 1e-14);
  EXPECT_NEAR(area(mesh, "LEFT"), 0.5, 1e-14);
  EXPECT_EQ(area(mesh, "hidden"), 0);
  EXPECT_NEAR(area(mesh, "Default"), 4, 1e-14);
}

TEST(BoundaryNames, FormulaWinsOverPhysicalNameOverIdOverDefault) {
  CoarseMesh mesh;
  mesh.patches = {{"f", {"p"}, 1}, {"", {"p"}, 1}, {"other", {}, 1}, {"", {}, 2}};
  EXPECT_THAT(match_boundaries(mesh, {{"default", {}}, {"1", {}}, {"p", {}}, {"f", {}}}),
              testing::ElementsAre(3, 2, 1, 0));
  EXPECT_THAT(match_boundaries(mesh, {{"f", {}}}), testing::ElementsAre(0, -1, -1, -1));
}

TEST(BoundaryNames, FormulasSeeTheCenterOnTheChart) {
  const MeshDescription ring = generated(2, "hyper_shell", "0, 0 : 1 : 2 : 4 : false");
  EXPECT_NEAR(area(checked(named(ring, "rim", "x^2 + y^2 > 3.999")), "rim"), 4 * pi, 1e-10);
}

TEST(BoundaryNames, AreRefusedIfTheMeshLacksThem) {
  const CoarseMesh mesh = checked(named(named(square(), "inlet", "x < 0.01"), "far", "x > 9"));
  const auto refused_with = [](const char* text) {
    return testing::ThrowsMessage<InputError>(
        AllOf(StartsWith("case.prm:7:"), HasSubstr(text),
              HasSubstr("inlet, default, and the ids 0, 1, 2, 3")));
  };
  EXPECT_THAT([&] { area(mesh, "inlett"); }, refused_with("'inlet'?"));
  EXPECT_THAT([&] { area(mesh, "4"); }, refused_with("no boundary '4'"));
  EXPECT_THAT([&] { area(mesh, "far"); }, refused_with("no boundary face"));
  EXPECT_THAT(refusal(named(square(), "a", "log(x - 2)")), StartsWith("case.prm:5:"));
}

TEST(CurvedBoundary, NeedsRoomToBend) {
  const CoarseMesh mesh =
      checked(curved(generated(3, "hyper_shell", "0, 0, 0 : 1 : 2 : 6 : true"), "1", {}));
  EXPECT_NEAR(volume(mesh), 28 * pi / 3, 1e-9);
  // As a ball, one cube would have flat edges.
  EXPECT_THAT(refusal(curved(generated(3, "hyper_cube", "-1 : 1 : false"), "default", {})),
              AllOf(StartsWith("case.prm:6:"), HasSubstr("too coarse")));
}

TEST(CurvedBoundary, LeavesFlatWallsFlat) {
  // The sphere through the top of a cube cuts its sides in small circles.
  const CoarseMesh mesh =
      checked(curved(generated(3, "hyper_cube", "-1 : 1 : true"), "5", {0, 0, -2}));
  const std::vector<int> matches = match_boundaries(mesh, {{"5", {}}, {"1", {}}});
  for (const Sample& sample : boundary_samples(mesh, 4)) {
    if (matches[sample.patch] == 0) {
      EXPECT_NEAR(norm(sample.position - Point{0, 0, -2}), std::sqrt(11), 1e-8);
    } else if (matches[sample.patch] == 1) {
      EXPECT_NEAR(sample.position[0], 1, 1e-13);
    }
  }
}

TEST(CurvedBoundary, MayBeNamedByAFormulaThatItLeaves) {
  const MeshDescription box = generated(2, "hyper_cube", "-1 : 1 : false");
  const CoarseMesh mesh =
      checked(named(curved(named(box, "lid", "abs(y - 1) < 1e-6"), "lid", {}), "bulge", "y > 1.4"));
  EXPECT_NEAR(area(mesh, "lid"), pi / std::sqrt(2), 1e-10);
  EXPECT_EQ(area(mesh, "bulge"), 0);
}

TEST(CurvedBoundary, IsRefusedOffOneCircle) {
  const MeshDescription ring = generated(2, "hyper_shell", "0, 0 : 1 : 2 : 8 : true");
  EXPECT_THAT(refusal(curved(ring, "default", {})),
              AllOf(StartsWith("case.prm:6:"), HasSubstr("from 1 to 2")));
  EXPECT_THAT(refusal(curved(ring, "0", {0.1, 0, 0})), HasSubstr("from 0.9 to 1.1"));
  EXPECT_THAT(refusal(curved(ring, "0", {}, {1, 0, 0})), HasSubstr("Shape = sphere"));
  EXPECT_THAT(refusal(curved(ring, "rim", {})), HasSubstr("no boundary 'rim'"));
}

TEST(Locate, InvertsPositionAndKnowsTheBoundary) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const int dim : {2, 3}) {
    const CoarseMesh mesh = make_coarse_mesh(generated(
        dim, "hyper_shell", dim == 2 ? "0, 0 : 1 : 2 : 3 : false" : "0, 0, 0 : 1 : 2 : 6 : false"));
    for (int trial = 0; trial < 20; ++trial) {
      const Point ray = unit({uniform(random), uniform(random), dim == 3 ? uniform(random) : 0});
      for (const double radius : {1.0, 1.5 + uniform(random) / 2, 2.0}) {
        const std::optional<CellPoint> found = locate(mesh, radius * ray);
        ASSERT_TRUE(found.has_value());
        EXPECT_LT(norm(position(mesh, found.value_or(CellPoint{})) - radius * ray), 1e-7);
      }
      EXPECT_FALSE(locate(mesh, 0.999 * ray));
      EXPECT_FALSE(locate(mesh, 2.001 * ray));
    }
  }
  const CoarseMesh mesh = make_coarse_mesh(square());
  EXPECT_TRUE(locate(mesh, {1 + 1e-15, 1, 0}));
  EXPECT_FALSE(locate(mesh, {1 + 1e-7, 1, 0}));
}

}  // namespace
}  // namespace slabflow::problem::mesh
