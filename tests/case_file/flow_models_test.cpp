// The keys of the flow's models, of solids and of dispersion.

#include "cases.h"

namespace slabflow::problem {
namespace {

using testing::Not;

const std::string darcy = square + R"(subsection Flow
  set Model        = darcy
  set Permeability = 1e-15
end
)";
const std::string aquifer = darcy + R"(subsection Flow
  subsection Boundary left
    set Type = pressure
  end
end
subsection Transport
end
)";
/// Its upper half is solid.
const std::string walled = transport_in_square + R"(subsection Mesh
  set Generator = subdivided_hyper_cube
  set Arguments = 2 : 0 : 1 : true
  subsection Regions
    set lid = y > 0.5
  end
end
subsection Flow
  set Solid = lid
end
)";

constexpr double x = 0.3, y = 0.7, z = 0.4, t = 0.5;

double at_point(const Data& data, int component = 0) {
  return data.components.at(component)(x, y, z, t);
}

TEST(FlowModels, RefuseTheKeysOfOthers) {
  expect_refusals(transport_in_square,
                  {{{"Flow/Storage=1"}, "set Model = darcy"},
                   {{"Flow/Model=navier-stokes", "Flow/Source=1"}, "set Model = darcy"},
                   {{"Flow/Model=prescribed", "Flow/Permeability=1"}, "has no effect"},
                   {{"Flow/Boundary left/Type=robin"}, "is for Darcy flow"},
                   {{"Flow/Degree=1"}, "Only Model = darcy"},
                   {{"Transport/Source concentration=1"}, "Use Transport/Source"}});
  expect_refusals(aquifer,
                  {{{"Flow/Initial velocity=1; 0"}, "Initial pressure"},
                   {{"Flow/Projection=divergence-free"}, "is not projected"},
                   {{"Flow/Boundary left/Coefficient=1"}, "set Type = robin"},
                   {{"Goal/Type=force"}, "integral of p"},
                   {{"Adaptivity/Strategy=uniform", "Adaptivity/Flow indicator=kelly"}, "jumps"}});
  EXPECT_THAT(refusal(square, {"Flow/Model=darcy"}), HasSubstr("Permeability is missing"));
}

TEST(FlowModels, DataAreRefusedOutsideTheirRanges) {
  expect_refusals(
      aquifer,
      {{{"Flow/Permeability=1; x - 0.5"}, "must be positive"},
       {{"Flow/Permeability=if(x < 0.5, 1, inf)"}, "needs a finite"},
       {{"Flow/Permeability=1; 1; 1"}, "needs 2 components"},
       {{"Flow/Storage=x - 0.5"}, "must be zero or positive"},
       {{"Flow/Boundary top/Type=robin", "Flow/Boundary top/Coefficient=-1"}, "zero or positive"},
       {{"Transport/Transverse dispersivity=-1"}, "must be zero or positive"},
       {{"Transport/Vertical dispersivity=1"}, "In 2D"},
       {{"Transport/Transverse dispersivity=1", "Transport/Diffusion=0"}, "Longitudinal"},
       {{"Transport/Longitudinal dispersivity=x < 0.5", "Transport/Diffusion=0"}, "Longitudinal"}});
  expect_refusals(square, {{{"Flow/Permeability=inf * (x < 0.5)"}, "Write free fluid as"}});
}

TEST(FlowModels, ChooseTheirDegree) {
  const auto degree = [](const Case& input) { return input.problem.flow.discretisation.degree; };
  EXPECT_EQ(degree(read(darcy)), 3);
  EXPECT_EQ(degree(read(darcy, {"Dimension=3"})), 2);
  EXPECT_EQ(degree(read(darcy, {"Flow/Degree=1"})), 1);
  EXPECT_EQ(degree(with({"Flow/Model=navier-stokes"})), 3);
  EXPECT_EQ(degree(with({"Flow/Model=navier-stokes", "Adaptivity/Strategy=uniform"})), 2);
}

TEST(FlowModels, TheirUsedParametersRepeatTheCase) {
  for (const Case& first :
       {read(aquifer, {"Flow/Storage=1e-9", "Flow/Source=x", "Flow/Permeability=1; 2",
                       "Flow/Boundary top/Type=robin", "Flow/Boundary top/Coefficient=2",
                       "Transport/Longitudinal dispersivity=3"}),
        read(walled, {"Flow/Model=navier-stokes", "Flow/Permeability=if(x < 0.5, 1, inf)"})}) {
    const Case second = read(first.parameters);
    EXPECT_EQ(second.identity, first.identity);
    EXPECT_EQ(describe(second.problem), describe(first.problem));
  }
}

TEST(FlowModels, JumpsInTheirDataAreBreakTimes) {
  EXPECT_THAT(
      read(aquifer, {"Flow/Source=t < 0.25", "Transport/Source concentration=t < 0.5",
                     "Transport/Longitudinal dispersivity=1 + (t < 0.75)"})
          .problem.adaptivity.break_times,
      ElementsAre(testing::DoubleEq(0.25), testing::DoubleEq(0.5), testing::DoubleEq(0.75)));
  EXPECT_THAT(with({"Flow/Permeability=if(t < 0.5, inf, 1)"}).problem.adaptivity.break_times,
              ElementsAre(testing::DoubleEq(0.5)));
}

TEST(Darcy, SourcesMustBalanceWhereNothingIsStored) {
  const std::string well = "Flow/Source=1e6 * (abs(x - 0.31) < 5e-4 and abs(y - 0.62) < 5e-4)";
  expect_refusals(darcy,
                  {{{well}, "net inflow of 1 "},
                   {{"Flow/Storage=1", "Steady=true", "Flow/Source=2"}, "inflow of 2 "},
                   {{"Flow/Boundary top/Type=robin", "Flow/Boundary top/Coefficient=0", well},
                    "stores nothing"},
                   {{"Flow/Storage=t < 0.5"}, "level of the pressure"}});
  EXPECT_EQ(refusal(darcy, {well + " - 1"}), "accepted");
  EXPECT_EQ(refusal(darcy, {well, "Flow/Storage=1e-12 * (x < 1e-3)"}), "accepted");
  EXPECT_EQ(
      refusal(darcy, {well, "Flow/Boundary top/Type=flow rate", "Flow/Boundary top/Value=-1"}),
      "accepted");
}

TEST(Darcy, RechargeHoldsASteadyTransport) {
  expect_refusals(aquifer, {{{"Flow/Source=-1", "Steady=true"}, "transport is not unique"}});
  EXPECT_EQ(refusal(aquifer, {"Flow/Source=1", "Steady=true"}), "accepted");
}

TEST(Darcy, ItsDataFollowFromTheExactPressure) {
  const Problem problem =
      read(darcy, {"Flow/Permeability=2 * x; 6", "Flow/Viscosity=2", "Flow/Force=0; -1",
                   "Flow/Storage=5", "Flow/Exact pressure=t * x * y", "Flow/Source=manufactured",
                   "Flow/Boundary top/Type=robin", "Flow/Boundary top/Coefficient=4",
                   "Flow/Boundary top/Value=manufactured"})
          .problem;
  const Flow& flow = problem.flow;
  EXPECT_DOUBLE_EQ(at_point(flow.exact_velocity.value(), 0), -x * t * y);
  EXPECT_DOUBLE_EQ(at_point(flow.exact_velocity.value(), 1), -3 * (t * x + 1));
  EXPECT_NEAR(at_point(flow.source), 5 * x * y - t * y, 1e-14);
  EXPECT_NEAR(at_point(flow.boundaries[patch(problem, "top")].value),
              t * x * y + 3 * (t * x + 1) / 4, 1e-14);
}

TEST(Brinkman, ItsDragHoldsAPeriodicFlow) {
  const Strings torus{"Mesh/Periodic=left : right, bottom : top", "Steady=true"};
  const auto outcome = [&](const std::string& permeability) {
    Strings overrides = torus;
    overrides.push_back("Flow/Permeability=" + permeability);
    return refusal(square, overrides);
  };
  EXPECT_EQ(outcome("if(abs(x - 0.3) < 1e-3, 1, inf)"), "accepted");
  EXPECT_THAT(outcome("1; inf"), HasSubstr("not unique"));
  EXPECT_THAT(outcome("inf"), HasSubstr("not unique"));
}

TEST(Inertia, OnlyFreeStokesFlowIsWarnedOf) {
  const std::string cavity = square + R"(subsection Flow
  subsection Boundary top
    set Type  = velocity
    set Value = 100; 0
  end
end
)";
  EXPECT_THAT(read(cavity).warnings, ElementsAre(HasSubstr("Model = navier-stokes")));
  EXPECT_THAT(read(cavity, {"Flow/Permeability=if(y < 0.5, 1e-6, inf)"}).warnings, Not(IsEmpty()));
  EXPECT_THAT(read(cavity, {"Flow/Permeability=1e-6"}).warnings, IsEmpty());
  EXPECT_THAT(read(cavity, {"Flow/Model=navier-stokes"}).warnings, IsEmpty());
}

TEST(Inertia, IsInTheManufacturedForce) {
  // Flow against a wall, about the x axis: v.grad v = (4 x, y), and its Laplacian vanishes.
  const Flow flow = read(square, {"Symmetry=axial", "Flow/Model=navier-stokes", "Flow/Density=3",
                                  "Flow/Permeability=if(x < 0.5, 0.1, inf); inf",
                                  "Flow/Exact velocity=-2 * x; y", "Flow/Force=manufactured"})
                        .problem.flow;
  EXPECT_NEAR(at_point(flow.force, 0), 12 * x - 20 * x, 1e-13);
  EXPECT_NEAR(at_point(flow.force, 1), 3 * y, 1e-13);
}

TEST(Dispersion, MakesDiffusionDefaultToZero) {
  const auto diffusion = [](const char* dispersivity) {
    return at_point(with({dispersivity}).problem.transport.value().diffusion);
  };
  EXPECT_EQ(diffusion("Transport/Longitudinal dispersivity=2"), 0);
  EXPECT_EQ(diffusion("Transport/Longitudinal dispersivity=0.0"), 1);
  EXPECT_EQ(diffusion("Transport/Transverse dispersivity=2"), 1);
}

TEST(Dispersion, ManufacturedDataHaveBurnettAndFrindsTensor) {
  const auto problem_with = [](const std::string& velocity) {
    return with({"Dimension=3", "Flow/Model=prescribed", "Flow/Velocity=" + velocity,
                 "Transport/Fluid capacity=2", "Transport/Longitudinal dispersivity=7",
                 "Transport/Transverse dispersivity=3", "Transport/Vertical dispersivity=1",
                 "Transport/Exact solution=x * z + y^2", "Transport/Source=manufactured",
                 "Transport/Boundary right/Type=flux",
                 "Transport/Boundary right/Value=manufactured"})
        .problem;
  };
  const Problem problem = problem_with("1; 2; 2");
  const double xx = 2 * (7 + 3 * 4 + 4) / 3., yy = 2 * (3 + 7 * 4 + 4) / 3.;
  const double xy = 2 * (7 - 3) * 2 / 3., xz = 2 * (7 - 1) * 2 / 3.;
  const Transport& transport = problem.transport.value();
  EXPECT_NEAR(at_point(transport.source), 2 * (z + 4 * y + 2 * x) - 2 * xz - 2 * yy, 1e-12);
  EXPECT_NEAR(at_point(transport.boundaries[patch(problem, "right")].value),
              xx * z + xy * 2 * y + xz * x, 1e-12);
  EXPECT_EQ(at_point(problem_with("max(y - 0.8, 0); 0; 0").transport.value().source), 0);
  expect_refusals(
      transport_in_square,
      {{{"Dimension=3", "Flow/Model=prescribed", "Transport/Exact solution=z",
         "Transport/Boundary default/Type=flux", "Transport/Boundary default/Value=manufactured"},
        "only on a flat boundary"}});
}

TEST(Solids, LeaveTheFlowAMeshOfItsOwn) {
  const Problem problem = read(walled).problem;
  const CoarseMesh& fluid = problem.flow_mesh();
  EXPECT_THAT(fluid.whole_cells, ElementsAre(0, 1));
  EXPECT_EQ(fluid.vertices.size(), 6);
  ASSERT_EQ(fluid.patches.size(), problem.mesh.patches.size());
  EXPECT_TRUE(fluid.patches.at(fluid.cells[0].patches[3]).on_solid);
  EXPECT_EQ(problem.mesh.cells[0].patches[3], -1);
}

TEST(Solids, RefuseWhatNeedsAFlowInThem) {
  expect_refusals(
      walled,
      {{{"Flow/Solid=lit"}, "Did you mean 'lid'"},
       {{"Mesh/Regions/rest=y < 0.5", "Flow/Solid=lid, rest"}, "leaves no cell"},
       {{"Flow/Projection=divergence-free"}, "Set Projection = none"},
       {{"Goal/Type=point", "Goal/Quantity=vx", "Goal/Point=0.5; 0.6"}, "lies in Flow/Solid"},
       {{"Goal/Type=flow rate", "Goal/Boundary=top"}, "borders only on Flow/Solid"},
       {{"Goal/Type=outflow", "Goal/Boundary=lid"}, "is a solid, and no boundary"},
       {{"Flow/Boundary lid/Type=slip"}, "is a solid, and no boundary"},
       {{"Goal/Quantity=u * p"}, "has no pressure"},
       {{"Transport/Longitudinal dispersivity=1", "Transport/Diffusion=0"}, "only in fluid"}});
  EXPECT_THAT(read(walled, {"Flow/Boundary top/Type=outflow"}).warnings,
              ElementsAre(HasSubstr("borders only on Flow/Solid")));
}

TEST(Solids, OnlyTheFluidsDataCount) {
  EXPECT_EQ(
      refusal(walled, {"Flow/Model=darcy", "Flow/Permeability=y < 0.5", "Flow/Source=y > 0.5"}),
      "accepted");
  // The outlet is shut.
  EXPECT_THAT(refusal(walled, {"Flow/Boundary top/Type=outflow", "Flow/Boundary left/Type=velocity",
                               "Flow/Boundary left/Value=1; 0"}),
              HasSubstr("net inflow of 0.5 "));
}

}  // namespace
}  // namespace slabflow::problem
