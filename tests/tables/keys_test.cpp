// What a case with tables and regions is told before any solve.

#include <fmt/core.h>

#include "../case_file/cases.h"

namespace slabflow::problem {
namespace {

using testing::ContainsRegex;

const std::string quarters = R"(subsection Mesh
  set Generator = subdivided_hyper_rectangle
  set Arguments = 2, 2 : 0, 0 : 1, 1 : true
  subsection Regions
    set left = x < 0.5
    set low  = y < 0.5
  end
end
subsection Transport
end
)";
const std::string still = quarters + "subsection Flow\n set Model = prescribed\nend\n";

class TableKeys : public testing::Test {
 protected:
  /// A case with these rows as its table f.
  std::string with_table(const std::string& rows, const char* interpolation = "linear") const {
    return still + fmt::format("subsection Table f\n set File = {}\n set Interpolation = {}\nend\n",
                               folder_.write("f.csv", rows), interpolation);
  }

 private:
  ScratchFolder folder_;
};

TEST_F(TableKeys, AreDescribed) {
  const std::string text = describe(read(with_table("time (s),c\n0,7\n60,-1\n")).problem);
  for (const char* words : {"f, 2 rows, linear", "'time (s)', from 0 to 60", "'c', from -1 to 7"})
    EXPECT_THAT(text, HasSubstr(words));
  EXPECT_THAT(read(with_table("c,Time (s)\n7,0\n-1,60\n")).notes,
              ElementsAre(HasSubstr("'Time (s)' as its last column")));
}

TEST_F(TableKeys, RefuseMistakes) {
  expect_refusals(with_table("a,b\n0,1\n1,2\n"),
                  {{{"Transport/Source=f(x, y)"}, "takes 1 argument, not 2"},
                   {{"Transport/Source=2 * f"}, "is a function"},
                   {{"Definitions/g=1", "Table g/File=f.csv"}, "Definitions has that name too"},
                   {{"Table sin/File=f.csv"}, "reserved word"},
                   {{"Table my feed/File=f.csv"}, "letters, digits"},
                   {{"Table/File=f.csv"}, "'Table feed'"},
                   {{"Table g/Columns=a, b"}, "Table g/File is missing"},
                   {{"Table f/Columns=a"}, "two to four"},
                   {{"Table f/File=none.csv"}, "cannot open the table"},
                   {{"Steady=true", "Transport/Source=f(t)"}, "depends on t"}});
}

TEST_F(TableKeys, RefuseAMarkForMissingDataInsideTheDomain) {
  std::string rows = "x,y,k\n";
  for (int i = 0; i <= 200; ++i)
    for (int j = 0; j <= 200; ++j)
      rows += fmt::format("{},{},{}\n", i / 200., j / 200., i == 150 && j == 141 ? -9999 : 1);
  for (const char* interpolation : {"linear", "step"}) {
    const std::string text = with_table(rows, interpolation);
    EXPECT_THAT(refusal(text, {"Transport/Diffusion=f(x, y)"}),
                ContainsRegex(R"(must be positive.* = \(0\.7[45][0-9]*, 0\.70)"));
    EXPECT_EQ(refusal(text, {"Transport/Diffusion=f(x, y)", "Mesh/Keep cells where=in(low)"}),
              "accepted");
  }
}

TEST_F(TableKeys, WarnOfStepsThatLoseMass) {
  const std::string text = with_table("a,v\n0,1\n0.4,3\n", "step");
  EXPECT_THAT(read(text, {"Flow/Velocity=f(y); 0"}).warnings, IsEmpty());
  EXPECT_THAT(read(text, {"Flow/Velocity=f(x); 0"}).warnings, ElementsAre(HasSubstr("jumps by 2")));
}

TEST_F(TableKeys, NoteRecordsThatActOnEachOther) {
  std::string rows = "t,c\n";
  for (int i = 0; i <= 3000; ++i) rows += fmt::format("{},{}\n", i / 3000., i * i % 17);
  const std::string text = with_table(rows);
  EXPECT_THAT(read(text, {"Flow/Velocity=f(t); 0"}).notes, IsEmpty());
  EXPECT_THAT(read(text, {"Flow/Velocity=f(t); 0", "Transport/Source=f(t)"}).notes,
              ElementsAre(HasSubstr("act on each other")));
}

TEST(RegionKeys, AreDescribed) {
  const Case result = read(still, {"Transport/Reaction=t * in(left)", "Flow/Velocity=in(low); 0"});
  EXPECT_THAT(result.warnings, IsEmpty());
  EXPECT_THAT(describe(result.problem), HasSubstr("left, 2 cells"));
  EXPECT_THAT(describe(result.problem), HasSubstr("reaction f(t, region)"));
  EXPECT_EQ(read(result.parameters).identity, result.identity);
}

TEST(RegionKeys, MayShareANameWithADefinition) {
  EXPECT_EQ(refusal(still, {"Definitions/left=2 * in(left)"}), "accepted");
}

TEST(RegionKeys, RefuseMistakes) {
  expect_refusals(
      still, {{{"Transport/Source=in(lft)"}, "Did you mean 'left'?"},
              {{"End time=1 + in(left)"}, "must be a number"},
              {{"Mesh/Regions/left=in(low)"}, "only later"},
              {{"Transport/Diffusion=in(left)"}, "must be positive"},
              {{"Mesh/Keep cells where=not in(left)", "Transport/Reaction=in(left)", "Steady=true"},
               "not unique"}});
  expect_refusals(quarters, {{{"Flow/Boundary 0/Type=velocity", "Flow/Boundary 0/Value=in(low); 0"},
                              "net inflow of 0.5"}});
}

TEST(RegionKeys, WarnOfDoubtfulOnes) {
  for (const auto& [key, words] : {std::pair("Mesh/Regions/left=x < 0.4", "inside 2 coarse cells"),
                                   std::pair("Mesh/Regions/left=x < 0", "no coarse cell"),
                                   std::pair("Flow/Velocity=1 + in(left); 0", "jumps by 1")})
    EXPECT_THAT(read(still, {key}).warnings, ElementsAre(HasSubstr(words)));
}

}  // namespace
}  // namespace slabflow::problem
