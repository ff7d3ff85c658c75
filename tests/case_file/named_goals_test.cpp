#include "cases.h"
#include "slabflow/problem/stored_case.h"

namespace slabflow::problem {
namespace {

using testing::AllOf;

const std::string port = R"(subsection Goal port
  set Type  = point
  set Point = 0.5; 0.25
  set When  = curve
end
)";
const std::string out = R"(subsection Goal Out
  set Type      = outflow
  set Boundary  = right
  set Tolerance = 1e-3
end
)";
const std::string two_goals = transport_in_square + port + out;

Strings ratio(const std::string& formula, Strings keys = {}) {
  keys.insert(keys.end(), {"Goal r/Type=formula", "Goal r/Formula=" + formula});
  return keys;
}

std::string change(const Case& stored, const Case& now) {
  return changed_key(stored.identity, now.identity, automatic_keys(now)).value_or("none");
}

TEST(NamedGoals, AreReadInTheirOrderAndRepeat) {
  const Case result = read(two_goals, {"Goal hot spot, #1/Type=maximum", "Goal port/Quantity=2*u"});
  const std::vector<Goal>& goals = result.problem.goals;
  ASSERT_EQ(goals.size(), 3U);
  EXPECT_EQ(position(result.problem.mesh, goals[0].point)[1], 0.25);
  EXPECT_EQ(goals[0].quantity.of_concentration()(), 2);
  EXPECT_FALSE(goals[0].has_boundary());
  EXPECT_TRUE(goals[1].on_patch.at(patch(result.problem, "right")));
  EXPECT_EQ(goals[2].name, "hot spot, #1");
  EXPECT_EQ(result.problem.leading_goal().name, "Out");
  EXPECT_EQ(result.problem.adaptivity.maximum_loops, 40);
  EXPECT_THAT(result.warnings, IsEmpty());
  EXPECT_EQ(read(result.parameters).identity, result.identity);
  EXPECT_EQ(read(result.parameters).parameters, result.parameters);
  EXPECT_THAT(describe(result.problem),
              AllOf(HasSubstr("port: point of 2*u at (0.5, 0.25), a curve at 200 times"),
                    HasSubstr("Out: outflow on right")));
}

TEST(NamedGoals, OnlyTolerancesMayChangeOnResume) {
  const Case stored = read(two_goals);
  EXPECT_EQ(change(stored, read(two_goals, {"Goal Out/Tolerance=0", "Goal port/Reference value=1",
                                            "Goal port/Relative tolerance=0.1"})),
            "none");
  EXPECT_THAT(change(stored, read(two_goals, {"Goal Out/Weight=2"})), HasSubstr("/Weight was '1'"));
  const Case swapped = read(transport_in_square + out + port);
  EXPECT_THAT(change(stored, swapped), HasSubstr("was 'port / Out' and is now 'Out / port'"));
  EXPECT_FALSE(has_same_parameters(stored.parameters, swapped));
  EXPECT_NE(change(with({}), with({"Goal goal/Type=mean"})), "none");
}

TEST(NamedGoals, AreRefusedWithTheirName) {
  expect_refusals(
      two_goals,
      {{{"Goal/Tolerance=1"}, "as in 'Goal port/Tolerance'"},
       {{"Goal out/Tolerance=1"}, "differ only in letter case"},
       {{"Goal a/Type=none"}, "Goal a/Type = none is not for a named goal"},
       {{"Goal .a/Type=mean"}, "Remove the dot"},
       {{"Goal a/b/Type=mean"}, "Remove the slash"},
       {{"Goal a\\b/Type=mean"}, "Remove the slash"},
       {{"Goal a\033b/Type=mean"}, "control character"},
       {{"Goal " + std::string(101, 'a') + "/Type=mean"}, "Shorten it"},
       {{"Goal port/Point=2; 2"}, "Goal port/Point: the point"},
       {{"Goal Out/Weight=log(0.5 - x)"}, "Goal Out/Weight is NaN"},
       {{"Symmetry=axial", "Goal f/Type=force", "Goal f/Boundary=top", "Goal f/Direction=0; 1"},
        "Goal f/Direction points away"}});
  EXPECT_THAT(refusal(two_goals + "subsection Goal a/b\nend\n"), HasSubstr("Remove the slash"));
  EXPECT_THAT(refusal(two_goals + "subsection Goal\nset Type = mean\nend\n"),
              HasSubstr("Give this subsection a name too"));
  EXPECT_THAT(refusal(square + "subsection Goal a\nend\n"), HasSubstr("needs a Transport"));
}

TEST(NamedGoals, AMisspeltOverrideIsNotSilent) {
  EXPECT_THAT(read(two_goals, {"Goal prot/Tolerance=1"}).warnings,
              ElementsAre(HasSubstr("Did you mean 'port'?")));
}

TEST(NamedGoals, EachCountsForTheAutomaticDegree) {
  EXPECT_EQ(read(square, {"Steady=true", "Goal a/Quantity=vx", "Goal a/Tolerance=1",
                          "Goal b/Quantity=vy", "Goal b/Relative tolerance=1e-6"})
                .problem.flow.discretisation.degree,
            3);
}

TEST(Curve, IsTakenAtEqualStepsOrAtTheOutputTimes) {
  const auto times = [](const Strings& keys) {
    return read(two_goals, keys).problem.goals.at(0).curve_times;
  };
  const std::vector<double> equal = times({"End time=0.7"});
  ASSERT_EQ(equal.size(), 200U);
  EXPECT_DOUBLE_EQ(equal.front(), 0.0035);
  EXPECT_EQ(equal.back(), 0.7);
  EXPECT_THAT(times({"Output/Times=1 - 1e-15, 0, 0.3, 3 * 0.1"}), ElementsAre(0.3, 1));
  EXPECT_THAT(times({"Output/Times=3 * 0.1", "Transport/Source=t < 0.3"}), ElementsAre(0.3));
}

TEST(Curve, ItsTimesBelongToTheProblem) {
  const Case stored = read(two_goals, {"Output/Times=0.5"});
  EXPECT_EQ(change(stored, read(two_goals, {"Output/Times=0, 1/2"})), "none");
  EXPECT_THAT(change(stored, read(two_goals)), HasSubstr("'0.5' and is now '200 equal steps'"));
}

TEST(Curve, IsIdleInASteadyCase) {
  const Case result = read(two_goals, {"Steady=true", "Transport/Reaction=1"});
  EXPECT_FALSE(result.problem.goals.at(0).is_curve());
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("Goal port/When has no effect")));
}

TEST(Curve, IsRefusedWhereThereIsNone) {
  expect_refusals(transport_in_square,
                  {{{"Goal/When=curve", "Output/Times=0"}, "no time after t = 0"},
                   {{"Goal/When=curve", "Goal/Weight=1 / (1 - t)"}, "infinite"},
                   {{"Goal/Type=field", "Goal/When=curve"}, "does not go with the goal field"},
                   {{"Transport/Exact solution=x", "Goal/Type=final error", "Goal/When=curve"},
                    "has no curve"}});
}

TEST(FormulaGoal, ReadsEarlierGoalsAndDefinitions) {
  const Case result =
      read(two_goals, ratio("k * max(max, 1) / Out", {"Definitions/k=3", "Goal max/Type=maximum"}));
  const Goal& goal = result.problem.goals.at(3);
  EXPECT_THAT(goal.operands, ElementsAre(1U, 2U));
  EXPECT_EQ(formula::with_unknowns(goal.expression, {{0, 2.}, {1, 4.}})(), 6);
  EXPECT_EQ(result.identity.at("Definitions/k"), "3");
  EXPECT_EQ(read(result.parameters).identity, result.identity);
  EXPECT_TRUE(read(two_goals, ratio("t * port / Out", {"Goal r/When=curve"}))
                  .problem.goals.at(2)
                  .is_curve());
}

TEST(FormulaGoal, OnlyANameThatItUsesCanBeAmbiguous) {
  const Strings twins = {"Definitions/Out=2", "Definitions/r=2", "Goal t/Type=mean"};
  EXPECT_THAT(read(two_goals, ratio("r * port", twins)).problem.goals.at(3).operands,
              ElementsAre(0U));
  expect_refusals(two_goals, {{ratio("Out", twins), "both a goal and a definition"},
                              {ratio("t", twins), "both a goal and a reserved word"}});
}

TEST(FormulaGoal, IsRefusedWithARemedy) {
  Strings many;
  std::string sum = "0";
  for (int i = 0; i <= formula::most_unknowns; ++i) {
    many.push_back("Goal g" + std::to_string(i) + "/Type=mean");
    sum += " + g" + std::to_string(i);
  }
  expect_refusals(
      two_goals,
      {{ratio("2"), "uses no goal"},
       {ratio("prot / Out"), "Did you mean 'port'?"},
       {ratio("r + 1"), "its own goal"},
       {ratio("late", {"Goal r/Type=mean", "Goal late/Type=mean"}), "Move that goal up"},
       {ratio("2 * hot-spot", {"Goal hot-spot/Type=maximum"}), "cannot use the goal 'hot-spot'"},
       {ratio("Out * x"), "depends on the place"},
       {ratio("port * t"), "set When = curve"},
       {ratio("Out > 1"), "has a step in a goal"},
       {ratio(sum, many), "the limit is 26"},
       {ratio("e", {"Transport/Exact solution=x", "Goal e/Type=final error"}), "is an error"},
       {{"Goal r/Type=formula", "Goal r/Formula=Out", "Goal r/When=curve"}, "needs a curve"},
       {{"Goal r/Type=formula", "Goal r/Formula=Out", "Goal r/When=final"}, "does not go with"},
       {{"Goal r/Type=formula"}, "Goal r/Formula is missing"}});
}

}  // namespace
}  // namespace slabflow::problem
