#include "cases.h"

namespace slabflow::problem {
namespace {

const std::string by_a = transport_in_square + R"(subsection Definitions
  set half = 0.5
  set a    = 4 * half
  set b    = 3 * a
end
subsection Goal
  set Sensitivities = a
end
)";

Variation variation(const Strings& keys) { return read(by_a, keys).problem.variations.at(0); }

/// A letter for each of flow, transport, coefficients and goals that changes.
std::string changes(const Strings& keys) {
  const Variation found = variation(keys);
  return std::string(found.changes_flow ? "f" : "") + (found.changes_transport ? "t" : "") +
         (found.changes_coefficients ? "c" : "") + (found.changes_goals ? "g" : "");
}

TEST(Variation, MovesTheConstantAndWhatFollowsIt) {
  const Variation moved = variation({"Transport/Diffusion=b", "Transport/Reaction=half"});
  EXPECT_EQ(moved.constant, "a");
  EXPECT_EQ(moved.value, 2);
  EXPECT_EQ(moved.step, (2 + 2e-6) - 2);
  const Transport transport = moved.problem->transport.value();
  EXPECT_EQ(transport.diffusion.components[0](), 3 * (2 + moved.step));
  EXPECT_EQ(transport.reaction.components[0](), 0.5);
  EXPECT_EQ(variation({"Definitions/a=0", "Transport/Reaction=a"}).step, 1e-6);
}

TEST(Variation, StepsDownWhereUpIsOutOfRange) {
  EXPECT_LT(variation({"Transport/Source=sqrt(2 - a)"}).step, 0);
  EXPECT_LT(variation({"Transport/Boundary top/Type=robin", "Transport/Boundary top/Value=0",
                       "Transport/Boundary top/Coefficient=2 - a"})
                .step,
            0);
  EXPECT_THAT(refusal(by_a, {"Transport/Source=sqrt(-(2 - a)^2)"}), HasSubstr("on either side"));
}

TEST(Variation, SharesAllElseWithTheCase) {
  const Problem base =
      with({"Definitions/a=2", "Definitions/b=3", "Transport/Source=a * (t < 0.3)",
            "Transport/Boundary top/Type=value", "Transport/Boundary top/Value=b",
            "Goal p/Type=point", "Goal p/Point=0.5; 0.25", "Goal p/When=curve",
            "Goal p/Sensitivities=b, a", "Goal q/Boundary=top", "Goal q/Sensitivities=a",
            "Output/Times=3 * 0.1", "Steady=flow", "Adaptivity/Maximum loops=b"})
          .problem;
  EXPECT_THAT(base.goals.at(0).sensitivities, ElementsAre("b", "a"));
  ASSERT_EQ(base.variations.size(), 2U);
  const Problem& varied = *base.variations[0].problem;
  EXPECT_GT(varied.transport.value().boundaries.at(patch(base, "top")).value.components[0](), 3);
  EXPECT_EQ(varied.flow.discretisation.time_degree, 0);
  EXPECT_EQ(varied.mesh.cells.size(), base.mesh.cells.size());
  EXPECT_THAT(varied.adaptivity.break_times, ElementsAre(0.3));
  EXPECT_THAT(varied.goals.at(0).curve_times, ElementsAre(0.3));
  EXPECT_EQ(varied.goals.at(0).point.reference, base.goals[0].point.reference);
  EXPECT_EQ(varied.goals.at(1).on_patch, base.goals[1].on_patch);
}

TEST(Variation, SaysWhatChanges) {
  const std::string robin = "Transport/Boundary top/Type=robin";
  const std::string value = "Transport/Boundary top/Value=";
  const std::string coefficient = "Transport/Boundary top/Coefficient=";
  EXPECT_EQ(changes({"Flow/Viscosity=a"}), "f");
  EXPECT_EQ(changes({"Flow/Boundary top/Type=velocity", "Flow/Boundary top/Value=a * x; 0"}), "f");
  EXPECT_EQ(changes({"Flow/Model=prescribed", "Flow/Velocity=a; 0"}), "ftc");
  EXPECT_EQ(changes({"Transport/Initial value=sin(a * x)"}), "t");
  EXPECT_EQ(changes({"Transport/Fluid capacity=b"}), "tc");
  EXPECT_EQ(changes({robin, value + "a", coefficient + "1"}), "t");
  EXPECT_EQ(changes({robin, value + "1", coefficient + "a"}), "tc");
  EXPECT_EQ(changes({"Goal/Quantity=exp(-a / u)"}), "g");
  EXPECT_EQ(changes({"Goal/Type=force", "Goal/Boundary=top", "Goal/Direction=a; 1"}), "g");
  EXPECT_EQ(changes({"Transport/Exact solution=x < a"}), "");
  EXPECT_EQ(changes({"Transport/Exact solution=a", "Transport/Initial value=exact"}), "t");
}

TEST(Variation, KnowsARegionThatAZeroHides) {
  const Problem problem =
      read(by_a, {"Definitions/a=0", "Mesh/Regions/Sand=1", "Transport/Source=a * in(sand)"})
          .problem;
  EXPECT_EQ(problem.variations.at(0).problem->mesh.zone_of(0).count("sand"), 1U);
  expect_refusals(by_a, {{{"Definitions/a=0", "Transport/Source=a * in(clay)"}, "clay"}});
}

TEST(Sensitivities, BelongToTheProblemAndRepeat) {
  const Case result = read(by_a, {"Transport/Diffusion=b"});
  EXPECT_THAT(result.warnings, IsEmpty());
  EXPECT_EQ(read(result.parameters).identity, result.identity);
  auto identity = result.identity;
  EXPECT_EQ(identity.erase("Goal/Sensitivities"), 1U);
  identity.erase("Definitions/a");
  EXPECT_EQ(read(by_a, {"Transport/Diffusion=b", "Goal/Sensitivities="}).identity, identity);
  EXPECT_THAT(read(by_a).warnings, ElementsAre(HasSubstr("no equation or goal depends on")));
}

TEST(Sensitivities, TakeConstants) {
  expect_refusals(by_a, {{{"Goal/Sensitivities=hafl"}, "Did you mean 'half'?"},
                         {{"Goal/Sensitivities=a b"}, "with commas"},
                         {{"Goal/Sensitivities=a, b, a"}, "twice"},
                         {{"Definitions/c=x", "Goal/Sensitivities=c"}, "depends on the place"},
                         {{"Definitions/c=1/0", "Goal/Sensitivities=c"}, "not finite"}});
}

TEST(Sensitivities, HoldTheMeshAndTheTimesFixed) {
  expect_refusals(by_a, {{{"Mesh/Arguments=0 : b : false"}, "it enters Mesh/Arguments"},
                         {{"Mesh/Regions/lens=x < a"}, "decides the mesh"},
                         {{"End time=a"}, "it enters End time"},
                         {{"Adaptivity/Break times=1 / a"}, "the ends of slabs"},
                         {{"Goal/Type=point", "Goal/Point=1 / a; 0"}, "it enters Goal/Point"},
                         {{"Goal/When=curve", "Output/Times=1 / a"}, "when the curves are taken"},
                         {{"Transport/Degree=a"}, "the discretisation"},
                         {{"Transport/SUPG factor=a"}, "the discretisation"}});
  EXPECT_EQ(refusal(by_a, {"Output/Times=1 / a", "Output/Probes=1 / a; 0", "Goal/Tolerance=a",
                           "Goal/Reference value=a > 2", "End time=half"}),
            "accepted");
}

TEST(Sensitivities, MustNotMoveAJump) {
  const ScratchFolder folder;
  const std::string table = "Table f/File=" + folder.write("f.csv", "s,f\n0,1\n0.5,2\n2,3\n");
  const std::string step = "Table f/Interpolation=step";
  const std::string moves = "it moves a jump in ";
  expect_refusals(by_a,
                  {{{"Transport/Source=t < 1 / a"}, moves + "Transport/Source"},
                   {{"Goal/Weight=floor(b * x)"}, moves + "Goal/Weight"},
                   {{"Definitions/a=0", "Transport/Source=a * x > 0"}, moves},
                   {{table, step, "Transport/Source=f(a * t)"}, moves},
                   {{"Transport/Exact solution=x < 1 / a", "Transport/Initial value=exact"}, moves},
                   {{"Flow/Viscosity=if(a > 2, 1, 3)"}, "a step in Flow/Viscosity switches"},
                   {{"Definitions/c=b >= 6", "Flow/Force=0; c"}, "a step in Flow/Force switches"},
                   {{table, step, "Transport/Source=f(a)"}, "switches"}});
  for (const char* source :
       {"a * (x < 0.5)", "(a - 2) * (t < 0.5)", "if(a > 1, a, 0)", "a * f(t)", "max(0, x - 1 / a)"})
    EXPECT_EQ(changes({table, step, std::string("Transport/Source=") + source}), "t") << source;
  EXPECT_EQ(changes({table, "Transport/Source=f(a * t)"}), "t");
}

TEST(Sensitivities, AreRefusedWhereTheDualCannotGiveThem) {
  const std::string uniform = "Adaptivity/Strategy=uniform";
  const std::string fractions = "Adaptivity/Strategy=fixed fractions";
  expect_refusals(by_a,
                  {{{"Flow/Density=a - 2"}, "away from 0"},
                   {{"Goal/Type=maximum", "Goal/Weight=a * x"}, "where the maximum is sought"},
                   {{"Goal/Quantity=u^(a - 1)"}, "another kind"},
                   {{"Flow/Boundary right/Type=velocity", "Flow/Boundary right/Value=2; 0",
                     "Flow/Boundary left/Type=velocity", "Flow/Boundary left/Value=a; 0"},
                    "net inflow"},
                   {{"Goal/Type=none", "Goal/Sensitivities=b"}, "no effect"},
                   {{"Goal/Quantity=u > 1", "Goal/Sensitivities=b"}, "has a step in the solution"},
                   {{uniform, "Adaptivity/Weights=none"}, "solves no dual"},
                   {{fractions}, "for a computed flow"},
                   {{"Adaptivity/Weights=reconstructed"}, "for a computed flow"},
                   {{uniform, "Adaptivity/Flow indicator=kelly"}, "for a computed flow"}});
  expect_refusals(transport_in_square,
                  {{{"Definitions/a=1", "Goal hot/Quantity=u > 1", "Goal f/Type=formula",
                     "Goal f/Formula=a * hot", "Goal f/Sensitivities=a"},
                    "Goal hot/Quantity has a step"}});
  EXPECT_EQ(refusal(by_a, {"Flow/Model=prescribed", fractions}), "accepted");
  EXPECT_EQ(changes({"Flow/Boundary default/Type=velocity", "Flow/Boundary default/Value=a; 0"}),
            "f");
}

}  // namespace
}  // namespace slabflow::problem
