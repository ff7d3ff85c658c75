// Densities, capacities, inlets and quantities, as the case file gives them.

#include "cases.h"

namespace slabflow::problem {
namespace {

const std::string channel = square + R"(subsection Flow
  subsection Boundary left
    set Type  = flow rate
    set Value = 1
  end
  subsection Boundary right
    set Type = pressure
  end
end
)";
const std::string carried = channel + R"(subsection Transport
  subsection Boundary left
    set Type  = inflow
    set Value = 1
  end
end
)";

TEST(PhysicalData, AreRefusedOutsideTheirRanges) {
  expect_refusals(carried, {{{"Flow/Density=-1"}, "must be zero or positive"},
                            {{"Transport/Capacity=x - 0.5"}, "must be positive"},
                            {{"Transport/Capacity=1 + (x < t)"}, "a jump that moves"},
                            {{"Transport/Capacity=1 + floor(1e5 * t)"}, "jumps too often"},
                            {{"Transport/Fluid capacity=x"}, "must be a number"},
                            {{"Transport/Decay=sqrt(x - 0.5)"}, "is NaN"},
                            {{"Flow/Boundary left/Value=y"}, "may depend only on t"}});
}

TEST(PhysicalData, FlowRatesMustBalanceInAClosedDomain) {
  const std::string drain = "Flow/Boundary right/Type=flow rate";
  EXPECT_THAT(refusal(channel, {drain, "Flow/Boundary right/Value=-0.25"}),
              HasSubstr("net inflow of 0.75"));
  EXPECT_EQ(refusal(channel, {drain, "Flow/Boundary right/Value=-1"}), "accepted");
  EXPECT_EQ(refusal(channel, {"Flow/Boundary right/Type=velocity",
                              "Flow/Boundary right/Value=6 * y * (1 - y); 0"}),
            "accepted");
}

TEST(PhysicalData, MustHoldASolutionWithoutTimeDerivative) {
  expect_refusals(
      channel,
      {{{"Flow/Boundary left/Type=pressure", "Flow/Boundary default/Type=slip", "Flow/Density=0"},
        "creeping flow is not unique"}});
  const std::string backwards = "Flow/Boundary left/Value=-1";
  expect_refusals(carried, {{{backwards, "Steady=true"}, "steady transport is not unique"}});
  EXPECT_EQ(refusal(carried, {"Steady=true"}), "accepted");
  EXPECT_EQ(refusal(carried, {backwards, "Steady=true", "Transport/Decay=x"}), "accepted");
}

TEST(PhysicalData, TheReynoldsNumberHoldsTheDensity) {
  EXPECT_THAT(read(channel, {"Flow/Density=40", "Flow/Viscosity=2"}).warnings,
              ElementsAre(HasSubstr("Reynolds number is about 20 ")));
  EXPECT_THAT(read(channel, {"Flow/Density=0", "Flow/Viscosity=1e-9"}).warnings, IsEmpty());
}

TEST(Quantity, IsTakenApartIntoItsFactors) {
  const Quantity quantity =
      read(carried, {"Goal/Quantity=(3 * (u - 2) - x * vy) / 2 + if(y < 0.5, -p, t)"})
          .problem.leading_goal()
          .quantity;
  EXPECT_EQ(quantity.of_concentration()(), 1.5);
  EXPECT_TRUE(quantity.of_flow(0).is_zero());
  EXPECT_EQ(quantity.of_flow(1)(5), -2.5);
  EXPECT_EQ(quantity.of_flow(2)(0, 0.2), -1);
  EXPECT_EQ(quantity.of_flow(2)(0, 0.7), 0);
  EXPECT_EQ(quantity.rest()(0, 0.7, 0, 10), 7);
}

TEST(Quantity, IsRefusedWhereItCannotBeRead) {
  expect_refusals(
      carried,
      {{{"Goal/Quantity=vz"}, "the case is in 2D"},
       {{"Goal/Type=outflow", "Goal/Quantity=p"}, "minimum or field"},
       {{"Adaptivity/Strategy=uniform", "Goal/Quantity=u + p", "Adaptivity/Flow indicator=kelly"},
        "reads only u"}});
  expect_refusals(channel, {{{"Goal/Quantity=u"}, "no Transport section"}});
  expect_refusals(transport_in_square,
                  {{{"Flow/Model=prescribed", "Goal/Quantity=p"}, "prescribed flow lacks"}});
}

TEST(Quantity, OfASteadyFlowTakesNoFormulaInTime) {
  const std::string words = "the goal reads a steady flow";
  expect_refusals(
      "set Steady = flow\n" + carried,
      {{{"Goal/Quantity=vx * t"}, words},
       {{"Goal/Quantity=u + p", "Goal/Weight=t"}, words},
       {{"Goal/Type=force", "Goal/Boundary=top", "Goal/Direction=1; 0", "Goal/Weight=t"}, words}});
}

TEST(Quantity, ADefinitionHidesAnUnknownWithAWarning) {
  const Case hidden = read(channel, {"Definitions/p=7", "Goal/Quantity=p"});
  EXPECT_EQ(hidden.problem.leading_goal().quantity.rest()(), 7);
  EXPECT_THAT(hidden.warnings, ElementsAre(HasSubstr("'p' is the name from Definitions")));
  EXPECT_TRUE(
      read(carried, {"Definitions/u=7"}).problem.leading_goal().quantity.reads_concentration());
  EXPECT_EQ(read(carried, {"Goal/Quantity=u"}).identity, read(carried).identity);
}

TEST(Quantity, AnOverriddenTypeTakesABoundaryFromTheOverridesAlone) {
  const std::string path = "input/pipe_axial.prm";
  EXPECT_TRUE(read_case(path, {"Goal/Boundary=inlet", "Goal/Type=mean"})
                  .problem.leading_goal()
                  .has_boundary());
  const Case whole = read_case(path, {"Goal/Type=mean"});
  EXPECT_FALSE(whole.problem.leading_goal().has_boundary());
  EXPECT_THAT(whole.notes, ElementsAre(HasSubstr("Goal/Boundary is left unused")));
}

}  // namespace
}  // namespace slabflow::problem
