#include <iterator>

#include "cases.h"

namespace slabflow::problem {
namespace {

using testing::Contains;
using testing::Key;
using testing::Not;

const std::string one_cell = R"(4 1 0 0 0
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
1 0 quad 1 2 3 4
)";

TEST(Parameters, RepeatEveryExampleFromAnotherFolder) {
  const ScratchFolder folder;
  int examples = 0;
  for (const auto& entry : std::filesystem::directory_iterator("input")) {
    if (entry.path().extension() != ".prm") continue;
    SCOPED_TRACE(entry.path());
    const Case first = read_case(entry.path());
    const Case second = read_case(folder.write("parameters.prm", first.parameters));
    EXPECT_EQ(second.identity, first.identity);
    EXPECT_EQ(second.parameters, first.parameters);
    EXPECT_EQ(second.problem.adaptivity.break_times, first.problem.adaptivity.break_times);
    EXPECT_EQ(second.problem.leading_goal().tolerance, first.problem.leading_goal().tolerance);
    ++examples;
  }
  EXPECT_GE(examples, 9);
}

TEST(Parameters, NameAMeshByItsAbsolutePathAndIdentifyItByContent) {
  const ScratchFolder folder;
  const std::string mesh = folder.write("run #1/maillé  1.inp", one_cell);
  const std::string path = folder.write(
      "case.prm", "subsection Mesh\nset File = \"run #1/maillé  1.inp\" # here\nend\n");
  const Case first = read_case(std::filesystem::relative(path));
  EXPECT_THAT(first.parameters, HasSubstr(std::filesystem::canonical(mesh).string()));
  EXPECT_EQ(read(first.parameters).identity, first.identity);

  const std::string copy = std::filesystem::relative(folder.write("copy.inp", one_cell));
  EXPECT_EQ(read_case(path, {"Mesh/File=" + copy}).identity, first.identity);
  folder.write("copy.inp", "# changed\n" + one_cell);
  EXPECT_NE(read_case(path, {"Mesh/File=" + copy}).identity.at("Mesh/File"),
            first.identity.at("Mesh/File"));
  EXPECT_THAT(read_case(path, {"Mesh/Generator=hyper_cube"}).identity,
              Not(Contains(Key("Mesh/File"))));
}

TEST(Identity, IgnoresTolerancesLimitsOutputAndSpelling) {
  const auto expected = read_case("input/cone.prm").identity;
  const Strings keys = {"Definitions/tol=1e-6",
                        "Goal/Tolerance=tol",
                        "Goal/Relative tolerance=0.1",
                        "Goal/Reference value=1",
                        "Solver/Tolerance=1e-9",
                        "Output/Fields=none",
                        "Output/Times=0.5",
                        "Output/Probes=0; 0",
                        "Adaptivity/Maximum loops=2",
                        "Adaptivity/Maximum unknowns=1e5",
                        "Adaptivity/Maximum wall time=1",
                        "Flow/Viscosity=1/2",
                        "Transport/Dual degree=3",
                        "Transport/Boundary DEFAULT/Type=VALUE"};
  EXPECT_EQ(read_case("input/cone.prm", keys).identity, expected);
}

TEST(Identity, ShowsAChangeUnderItsKey) {
  const auto before = read_case("input/cone.prm").identity;
  for (const std::string key : {"End time", "Definitions/distance2", "Flow/Degree",
                                "Transport/Diffusion", "Transport/Boundary default/Value"}) {
    EXPECT_NE(before.at(key), "3") << key;
    EXPECT_EQ(read_case("input/cone.prm", {key + "=3"}).identity.at(key), "3") << key;
  }
}

TEST(Reference, InTheManualIsUpToDate) {
  std::ifstream file("doc/parameters.md");
  EXPECT_EQ(std::string(std::istreambuf_iterator<char>(file), {}),
            parameter_reference(ReferenceFormat::markdown))
      << "Run: slabflow parameters --format markdown > doc/parameters.md";
}

TEST(Reference, AsACaseGivesTheDefaultsAndCanBeEdited) {
  const std::string reference = parameter_reference(ReferenceFormat::prm);
  const Case result = read(reference);
  EXPECT_EQ(result.parameters, read("subsection Transport\nend\n").parameters);
  EXPECT_THAT(result.notes, IsEmpty());
  std::string edited = reference;
  edited.replace(edited.find("= stokes"), 8, "= prescribed");
  EXPECT_THAT(read(edited).notes, IsEmpty());
}

TEST(Reference, AsJsonHasEveryKeyAndNothingToEscape) {
  const std::string json = parameter_reference(ReferenceFormat::json);
  for (const auto& entry : read("subsection Transport\nend\n").identity) {
    EXPECT_THAT(json, HasSubstr('"' + entry.first + "\": {\"default\": \""));
  }
  const std::string markdown = parameter_reference(ReferenceFormat::markdown);
  EXPECT_EQ(markdown.find_first_of("\"\\\t"), std::string::npos);
}

}  // namespace
}  // namespace slabflow::problem
