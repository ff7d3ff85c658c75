// Small files, typed out here.

#include <algorithm>
#include <locale>

#include "fixtures.h"

namespace slabflow::problem::mesh {
namespace {

/// Two unit squares, the second one clockwise, with a stray point and a tagged interior line.
const char* const squares = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 7 "Entrée  gauche"
1 8 "baffle"
$EndPhysicalNames
$Nodes
7
1 0 0 0
2 1.0 0 0
3 2 0 0
4 0 1 0
5 1 1 0
60 2 1 0
9 5 5 5
$EndNodes
$Elements
5
1 15 2 3 1 9
2 1 2 7 1 4 1
3 1 2 8 2 2 5
4 3 2 1 1 1 2 5 4
5 3 2 1 1 2 5 60 3
$EndElements
)";

const char* const ucd_cube = R"(# A cube, upside down
8 2 0 0 0
0 0 0 0
1 1 0 0
2 1 1 0
3 0 1 0
4 0 0 1
5 1 0 1
6 1 1 1
7 0 1 1
1 0 hex 4 5 6 7 0 1 2 3
2 80 quad 0 1 5 4
)";

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + fresh.size())) {
    text.replace(at, old.size(), fresh);
  }
  return text;
}

class WrittenFiles : public MeshFiles {
 protected:
  MeshDescription file(const std::string& content, int dim = 2) {
    return from_file(dim, write("a.msh", content));
  }

  void expect_squares(const std::string& content) {
    const CoarseMesh mesh = checked(file(content));
    EXPECT_EQ(mesh.vertices.size(), 6U);
    EXPECT_NEAR(volume(mesh), 2, 1e-14);
    EXPECT_NEAR(area(mesh, "ENTRÉE gauche"), 1, 1e-14);
    EXPECT_NEAR(area(mesh, "0"), 5, 1e-14);
  }

  void expect_refused(const std::string& content, int line, const char* cause, int dim = 2) {
    EXPECT_THAT(refusal(file(content, dim)),
                AllOf(StartsWith(path("a.msh:") + std::to_string(line) + ": "), HasSubstr(cause)));
  }
};

TEST_F(WrittenFiles, MayMixOrientationsAndHoldStrayElements) {
  expect_squares(squares);
  EXPECT_THROW(area(checked(file(squares)), "baffle"), InputError);
}

TEST_F(WrittenFiles, MayBeSavedInAnyWay) {
  expect_squares("\xEF\xBB\xBF" + std::string(squares));
  expect_squares(replaced(squares, "\n", "\r\n"));
  expect_squares(replaced(squares, "\n", "\r"));
  expect_squares(replaced(squares, " ", "\t"));
  expect_squares(replaced(squares, "$EndElements\n", "$EndElements"));
  expect_squares(replaced(squares, "1.0", "+0.1E+01"));
  expect_squares("$Comments\n$Nodes follow\n$EndComments\n" + std::string(squares));
  const std::string latin_1 = replaced(squares, "é", "\xE9");
  expect_squares(latin_1);
  std::string utf_16 = "\xFF\xFE";
  for (const char letter : latin_1) utf_16 += {letter, '\0'};
  expect_squares(utf_16);
}

TEST_F(WrittenFiles, ReadAlikeInALocaleWithDecimalCommas) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global({std::locale::classic(), new Comma});
  expect_squares(replaced(squares, "1.0", "0.1e1"));
  std::locale::global(before);
}

TEST_F(WrittenFiles, GiveATaggedLineItsNameOnceItIsOnTheBoundary) {
  MeshDescription description = file(squares);
  description.keep_cells_where = formula::parse("x < 1");
  EXPECT_NEAR(area(checked(description), "baffle"), 1, 1e-14);
}

TEST_F(WrittenFiles, MayBeGmsh1WithoutIds) {
  const CoarseMesh mesh = checked(
      file("$NOD\n3\n1 0 0 0\n2 3 0 0\n3 0 4 0\n$ENDNOD\n$ELM\n1\n1 2 0 0 3 1 3 2\n$ENDELM\n"));
  EXPECT_EQ(mesh.cells.size(), 3U);
  EXPECT_NEAR(area(mesh, "0"), 12, 1e-14);
}

TEST_F(WrittenFiles, MayBeUcd) {
  const CoarseMesh mesh = checked(file(ucd_cube, 3));
  EXPECT_NEAR(volume(mesh), 1, 1e-14);
  EXPECT_NEAR(area(mesh, "80"), 1, 1e-14);
  const CoarseMesh prism =
      checked(file(replaced(ucd_cube, "hex 4 5 6 7 0 1 2 3", "prism 0 1 2 4 5 6"), 3));
  EXPECT_NEAR(volume(prism), 0.5, 1e-14);
  EXPECT_NEAR(area(prism, "80"), 1, 1e-14);
}

TEST_F(WrittenFiles, MayLieInAnyCoordinatePlane) {
  const auto quad = [](const std::string& nodes) {
    return "4 1 0 0 0\n" + nodes + "1 0 quad 1 2 3 4\n";
  };
  for (const char* nodes : {"1 0 7 0\n2 3 7 0\n3 3 7 1\n4 0 7 1\n",     // x-z
                            "1 7 0 0\n2 7 3 0\n3 7 3 1\n4 7 0 1\n",     // y-z
                            "1 0 0 7\n2 3 0 7\n3 3 1 7\n4 0 1 7\n"}) {  // x-y
    EXPECT_EQ(Box(checked(file(quad(nodes))).vertices).high, (Point{3, 1, 0}));
  }
  expect_refused(quad("1 0 0 0\n2 3 0 0\n3 3 1 1\n4 0 1 1\n"), 6, "not in the x-y, x-z or y-z");
}

TEST_F(WrittenFiles, AreRefusedWhereverTheyAreCutOff) {
  for (const auto& [content, dim] : {std::pair<std::string, int>{squares, 2}, {ucd_cube, 3}}) {
    for (std::size_t size = 0; size + 1 < content.size(); ++size) {
      ASSERT_THAT(refusal(file(content.substr(0, size), dim)),
                  ContainsRegex("a.msh:[0-9]+: .*(cut off|empty)"))
          << size;
    }
  }
}

TEST_F(WrittenFiles, AreRefusedAtTheDamagedLine) {
  expect_refused(replaced(squares, "$Nodes\n7", "$Nodes\n999999999999"), 10, "does not fit");
  expect_refused(replaced(squares, "$Nodes\n7", "$Nodes\n-7"), 10, "does not fit");
  expect_refused(replaced(squares, "$Nodes\n7", "$Nodes\n8"), 18, "$EndNodes");
  expect_refused(replaced(squares, "$Elements\n5", "$Elements\n4"), 25, "$EndElements");
  expect_refused(replaced(squares, "1.0", "1,0"), 12, "decimal comma");
  expect_refused(replaced(squares, "1.0", "nan"), 12, "a coordinate");
  expect_refused(replaced(squares, "9 5 5 5", "3 5 5 5"), 17, "two nodes");
  expect_refused(replaced(squares, "5 60 3", "5 61 3"), 25, "node 61");
  expect_refused(replaced(squares, "2.2 0", "3 0"), 2, "not supported");
  expect_refused(replaced(squares, "5 3 2", "5 38 2"), 25, "ElementOrder");
  expect_refused(replaced(squares, "5 3 2", "5 7 2"), 25, "pyramid");
  expect_refused(replaced(ucd_cube, "hex", "pyr"), 11, "pyramid", 3);
  expect_refused(replaced(ucd_cube, "8 2", "8 1"), 12, "goes on", 3);
}

TEST_F(WrittenFiles, AreRefusedInTheWrongDimension) {
  expect_refused(squares, 24, "Set Dimension = 2", 3);
  expect_refused(ucd_cube, 11, "Set Dimension = 3", 2);
  expect_refused("2 1 0 0 0\n1 0 0 0\n2 1 0 0\n1 0 line 1 2\n", 4, "Physical Surface");
}

TEST_F(WrittenFiles, AreRefusedWithBadCells) {
  expect_refused(replaced(squares, "2 5 60 3", "2 5 3 60"), 25, "tangled");
  expect_refused(replaced(squares, "2 5 60 3", "2 5 60 60"), 25, "degenerate");
  expect_refused(replaced(squares, "60 2 1", "60 1.2 0.2"), 25, "not convex");
  expect_refused(replaced(replaced(squares, "60 2", "60 0.5"), "3 2 0", "3 0.5 0"), 25, "folded");
  expect_refused(replaced(squares, "2 5 60 3", "1 2 5 4"), 25, "twice");
  expect_refused(replaced(ucd_cube, "0 1 2 3", "0 1 3 2"), 11, "tangled", 3);
}

TEST_F(WrittenFiles, AreRefusedWithPartsThatOverlapOrAreNotJoined) {
  // A unit square, and one with nodes of its own whose left side is at x.
  const auto pair = [](const std::string& x, const std::string& sides) {
    const auto elements = 2 + std::count(sides.begin(), sides.end(), '\n');
    return "8 " + std::to_string(elements) + " 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 " + x +
           " 0 0\n6 2 0 0\n7 2 1 0\n8 " + x + " 1 0\n1 0 quad 1 2 3 4\n2 0 quad 5 6 7 8\n" + sides;
  };
  expect_refused(pair("0.7", ""), 11, "overlaps");
  expect_refused(pair("1", ""), 11, "without sharing its nodes");
  EXPECT_NEAR(area(checked(file(pair("1", "3 5 line 2 3\n4 5 line 5 8\n"))), "5"), 2, 1e-14);
}

TEST_F(WrittenFiles, ThatAreNoMeshesAreRefusedAndNeverRun) {
  const std::string script = "System \"touch '" + path("ran") + "'\";\n";
  expect_refused(script, 1, "not a mesh");
  EXPECT_THAT(refusal(from_file(2, write("a.geo", script))), HasSubstr("Run gmsh"));
  EXPECT_FALSE(std::filesystem::exists(path("ran")));
  expect_refused("*Heading\n", 1, "Abaqus");
  EXPECT_THAT(refusal(from_file(2, path("absent.msh"))), StartsWith("case.prm:1: cannot open"));
  EXPECT_THAT(refusal(from_file(2, path(""))), HasSubstr("not a regular file"));
}

TEST(Examples, HaveTheGeometryOfTheirScripts) {
  MeshDescription posts = from_file(2, "input/obstacles.msh");
  posts = curved(posts, "first post", {1, 0.4, 0});
  posts = curved(posts, "second post", {1.8, 0.62, 0});
  posts = curved(posts, "third post", {2.6, 0.42, 0});
  EXPECT_NEAR(volume(checked(posts)), 4 - M_PI * (0.16 * 0.16 + 0.14 * 0.14 + 0.18 * 0.18), 1e-10);

  const CoarseMesh mixer = checked(from_file(3, "input/t_mixer.msh"));
  EXPECT_NEAR(volume(mixer), 11, 1e-10);
  EXPECT_NEAR(area(mixer, "dye inlet"), 1, 1e-10);
  EXPECT_NEAR(area(mixer, "outlet"), 2, 1e-10);
}

}  // namespace
}  // namespace slabflow::problem::mesh
