#include <algorithm>

#include "cases.h"

namespace slabflow::problem {
namespace {

const std::string uniform = "Adaptivity/Strategy=uniform";
const std::string fractions = "Adaptivity/Strategy=fixed fractions";
const std::string kelly = "Adaptivity/Flow indicator=kelly";
const std::string exact_error = "Adaptivity/Flow indicator=exact error";
const std::string reconstructed = "Adaptivity/Weights=reconstructed";
const std::string no_weights = "Adaptivity/Weights=none";

TEST(Goal, EveryTypeIsRead) {
  using Type = Goal::Type;
  const std::string exact = "Transport/Exact solution=x";
  const std::vector<std::pair<Strings, Type>> goals = {
      {{"Goal/Type=integral"}, Type::integral},
      {{"Goal/Type=point", "Goal/Point=1; 1"}, Type::point},
      {{"Goal/Type=outflow", "Goal/Boundary=top"}, Type::outflow},
      {{"Goal/Type=force", "Goal/Boundary=top", "Goal/Direction=1; 0"}, Type::force},
      {{exact, "Goal/Type=final error"}, Type::final_error},
      {{exact, "Goal/Type=space-time error"}, Type::space_time_error},
      {{"Goal/Type=flow rate", "Goal/Boundary=top"}, Type::flow_rate},
      {{"Goal/Type=maximum"}, Type::maximum},
      {{"Goal/Type=minimum", "Goal/Boundary=top"}, Type::minimum},
      {{"Goal/Type=field"}, Type::field},
      {{"Goal/Type=none"}, Type::none}};
  for (const auto& [overrides, type] : goals) {
    const Case result = with(overrides);
    EXPECT_EQ(result.problem.leading_goal().type, type);
    EXPECT_EQ(result.problem.leading_goal().at_final_time, type == Type::final_error);
    EXPECT_EQ(result.problem.leading_goal().weight.components.at(0)(), 1);
    EXPECT_EQ(read(result.parameters).identity, result.identity);
  }
}

TEST(Goal, ACustomOneKeepsItsRegisteredName) {
  const auto choose = [](const std::string& type) {
    return read_case_text(transport_in_square, "case.prm", {"Goal/Type=" + type},
                          {"other", "Stored Energy"});
  };
  const Goal goal = choose("stored  ENERGY").problem.leading_goal();
  EXPECT_EQ(goal.type, Goal::Type::custom);
  EXPECT_EQ(goal.type_name, "Stored Energy");
  EXPECT_THAT(message_of([&] { choose("stored enrgy"); }), HasSubstr("mean 'Stored Energy'?"));
}

TEST(Goal, ACustomOneHidesTheKeywordsThatProgramsMayHaveTaken) {
  const auto type = [](const std::string& name) {
    return read_case_text(transport_in_square, "case.prm", {"Goal a/Type=" + name}, {name})
        .problem.goals.at(0)
        .type;
  };
  for (const char* name : {"energy", "Maximum", "minimum", "formula", "field"})
    EXPECT_EQ(type(name), Goal::Type::custom) << name;
  EXPECT_EQ(type("integral"), Goal::Type::integral);
}

TEST(Goal, AFluxCanBeTakenAtTheEnd) {
  const Problem problem =
      with({"Goal/Type=outflow", "Goal/Boundary=top", "Goal/When=final"}).problem;
  EXPECT_TRUE(problem.leading_goal().at_final_time);
  EXPECT_TRUE(problem.solves_for_error());
}

TEST(Goal, SpeciesIsTheOnlyOneAndChangesNothing) {
  const std::string outflow =
      transport_in_square + "subsection Goal\nset Type = outflow\nset Boundary = top\nend\n";
  EXPECT_EQ(read(outflow, {"Goal/Species=u"}).identity, read(outflow).identity);
  expect_refusals(outflow, {{{"Goal/Species=salt"}, "the only species is u"}});
  expect_refusals(transport_in_square, {{{"Goal/Species=u"}, "Quantity says"}});
}

TEST(Goal, BoundaryIsAListOfNames) {
  const auto chosen = [](const std::string& names) {
    const Problem problem = with({"Transport/Boundary left/Type=no-flux", "Goal/Type=outflow",
                                  "Goal/Boundary=" + names})
                                .problem;
    Strings found;
    for (const char* name : {"left", "right", "bottom", "top"}) {
      if (problem.leading_goal().on_patch.at(patch(problem, name))) found.emplace_back(name);
    }
    return found;
  };
  EXPECT_THAT(chosen("Top, left"), ElementsAre("left", "top"));
  EXPECT_THAT(chosen("default"), ElementsAre("right", "bottom", "top"));
  EXPECT_EQ(chosen("0").size(), 4U);
}

TEST(Goal, IsRefusedWhereItMakesNoSense) {
  expect_refusals(transport_in_square,
                  {{{"Goal/Type=final error"}, "needs Transport/Exact solution"},
                   {{"Flow/Model=prescribed", "Goal/Type=force"}, "needs a computed flow"},
                   {{"Goal/Weight=0*x"}, "zero everywhere"},
                   {{"Goal/Type=field", "Goal/Weight=0"}, "zero everywhere"},
                   {{"Goal/Type=maximum", "Goal/Weight=0"}, "no maximum"},
                   {{"Goal/Type=field", "Goal/Weight=x - 0.5"}, "must be zero or positive"},
                   {{"Goal/Type=field", "Goal/Boundary=top"}, "no effect"},
                   {{"Goal/Formula=1"}, "set Type = formula"},
                   {{"Goal/Type=formula"}, "this is the only one"},
                   {{"Goal/Type=force", "Goal/Boundary=top", "Goal/Direction=0; 0"}, "is zero"},
                   {{"Goal/Type=outflow", "Goal/Boundary=top, rihgt"}, "Did you mean 'right'?"},
                   {{"Goal/Type=point", "Goal/Point=1.01; 0.5"}, "outside the domain"},
                   {{"Output/Probes=0.5; 0.5, 2; 2"}, "outside the domain"},
                   {{"Goal/Type=none", "Goal/Tolerance=1"}, "nothing is estimated"}});
  EXPECT_EQ(refusal(transport_in_square, {"Goal/Weight=abs(x - 0.123) < 1e-6"}), "accepted");
}

TEST(FlowAlone, HasNoGoalByDefault) {
  const Case result = read(square);
  EXPECT_FALSE(result.problem.transport);
  EXPECT_EQ(result.problem.leading_goal().type, Goal::Type::none);
  EXPECT_FALSE(read(result.parameters).problem.transport);
  EXPECT_TRUE(read(square, {"Transport/Degree=2"}).problem.transport);
  EXPECT_TRUE(read(square, {"Flow/Exact velocity=y; 0", "Goal/Type=final error"})
                  .problem.leading_goal()
                  .is_error());
}

TEST(FlowAlone, RefusesWhatNeedsTransport) {
  const std::string exact = "Flow/Exact velocity=zero";
  expect_refusals(square,
                  {{{"Flow/Model=prescribed"}, "nothing to solve"},
                   {{"Goal/Type=mean"}, "needs a Transport section"},
                   {{"Goal/Type=outflow"}, "needs a Transport section"},
                   {{"Goal/Type=space-time error"}, "needs Flow/Exact velocity"},
                   {{"Goal/Relative tolerance=0.1"}, "the default without a Transport"},
                   {{"Output/Probes=0; 0"}, "no Transport section"},
                   {{exact, "Goal/Type=final error", reconstructed}, "no Transport section"},
                   {{exact, "Goal/Type=final error", uniform, kelly}, "Transport section"}});
}

TEST(Loops, DependOnToleranceAndGoal) {
  const auto loops = [](const Strings& keys) {
    return with(keys).problem.adaptivity.maximum_loops;
  };
  EXPECT_EQ(loops({}), 5);
  EXPECT_EQ(loops({"Goal/Tolerance=1"}), 40);
  EXPECT_EQ(loops({"Goal/Relative tolerance=1"}), 40);
  EXPECT_EQ(loops({"Adaptivity/Maximum loops=3"}), 3);
  EXPECT_EQ(loops({"Goal/Type=none", "Adaptivity/Maximum loops=3"}), 1);
  EXPECT_EQ(loops({"Goal/Type=none", uniform}), 1);
  EXPECT_EQ(loops({"Goal/Type=none", uniform, "Adaptivity/Maximum loops=3"}), 3);
}

TEST(Combinations, DroppingTheGoalDropsTheToleranceOfTheFile) {
  const Case result = read_case("input/cone.prm", {"Goal/Type=none"});
  EXPECT_FALSE(result.problem.leading_goal().has_tolerance());
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("Goal/Tolerance is not used")));
  EXPECT_EQ(read(result.parameters).identity, result.identity);
}

TEST(Combinations, AreRefusedWithTheirReason) {
  expect_refusals(
      transport_in_square,
      {{{no_weights}, "Set Strategy = uniform"},
       {{uniform, no_weights, "Goal/Tolerance=1"}, "no estimate to hold against Goal/Tolerance"},
       {{kelly}, "not in the goal's units"},
       {{fractions, kelly, "Flow/Initial refinements=0"}, "patches"},
       {{fractions, kelly, "Goal/Boundary=top", "Goal/Direction=1; 0", "Goal/Type=force"},
        "other than force"},
       {{fractions, exact_error}, "needs Flow/Exact velocity"},
       {{fractions, "Flow/Exact velocity=zero", "Goal/Reference value=1", exact_error},
        "never steers"},
       {{reconstructed, "Transport/Initial refinements=0"}, "patches"},
       {{reconstructed, "Dimension=3", "Transport/Degree=5"}, "in 3D"}});
}

TEST(Combinations, ThePublishedAlgorithmIsForOneLinearNumber) {
  const std::string words = "belongs to the published algorithm";
  expect_refusals(transport_in_square,
                  {{{"Goal/Quantity=u^2", fractions}, "the case has Goal/Quantity = u^2"},
                   {{reconstructed, "Goal/When=curve"}, "the case has Goal/When = curve"},
                   {{uniform, kelly, "Goal/Type=maximum"}, words},
                   {{"Goal a/Type=mean", "Goal b/Type=mean", fractions}, "the case has 2 goals"},
                   {{uniform, no_weights, "Goal a/Type=mean", "Goal b/Relative tolerance=1"},
                    "against Goal b/Relative tolerance"}});
  EXPECT_EQ(refusal(transport_in_square, {"Goal a/Type=mean", fractions, kelly}), "accepted");
  EXPECT_EQ(refusal(transport_in_square, {"Goal/Type=field", uniform, no_weights}), "accepted");
}

TEST(Combinations, ThatWorkAreAccepted) {
  const std::vector<Strings> combinations = {{uniform, no_weights},
                                             {"Goal/Type=none", no_weights},
                                             {uniform, no_weights, "Transport/Exact solution=x",
                                              "Goal/Type=final error", "Goal/Tolerance=1"},
                                             {uniform, exact_error, "Flow/Exact velocity=zero"},
                                             {fractions, kelly},
                                             {fractions, reconstructed, "Transport/Degree=5"},
                                             {reconstructed}};
  for (const Strings& keys : combinations)
    EXPECT_EQ(refusal(transport_in_square, keys), "accepted");
  EXPECT_EQ(with({"Flow/Model=prescribed", kelly}).problem.adaptivity.flow_indicator,
            Adaptivity::FlowIndicator::dual);
}

}  // namespace
}  // namespace slabflow::problem
