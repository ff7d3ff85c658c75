#include <cmath>

#include "cases.h"

namespace slabflow::problem {
namespace {

TEST(Keys, HaveTheirDefaults) {
  const Case result = with({});
  const Problem& problem = result.problem;
  EXPECT_THAT(result.notes, IsEmpty());
  EXPECT_EQ(problem.dim, 2);
  EXPECT_TRUE(problem.solves_flow());
  EXPECT_EQ(problem.flow.discretisation.initial_refinements, 1);
  EXPECT_EQ(problem.flow.discretisation.initial_slabs, 4);
  EXPECT_EQ(problem.transport->discretisation.initial_refinements, 2);
  EXPECT_EQ(problem.transport->discretisation.initial_slabs, 8);
  EXPECT_EQ(problem.transport->dual_degree, 3);
  EXPECT_FALSE(problem.transport->supg_factor);
  EXPECT_EQ(problem.leading_goal().type, Goal::Type::mean);
  EXPECT_EQ(problem.adaptivity.maximum_unknowns, 1e8);
  EXPECT_FALSE(problem.adaptivity.maximum_wall_time);
  EXPECT_FALSE(problem.solver.tolerance);
  ASSERT_EQ(problem.flow.boundaries.size(), 4U);
  EXPECT_EQ(problem.flow.boundaries[0].type, FlowBoundary::Type::no_slip);
  EXPECT_EQ(problem.flow.boundaries[0].value.components.size(), 2U);
  EXPECT_EQ(problem.flow.prescribed_velocity.components.size(), 2U);
  EXPECT_EQ(problem.transport->boundaries[0].type, TransportBoundary::Type::no_flux);
  EXPECT_TRUE(problem.transport->boundaries[0].coefficient.components.at(0).is_zero());
}

TEST(Keys, ReachTheProblem) {
  const Problem problem =
      with({"Flow/Projection=divergence-free", "Transport/SUPG factor=0.1",
            "Transport/Dual degree=5", "Transport/Time cells per slab=3", "Solver/Type=iterative",
            "Solver/Tolerance=1e-12", "Adaptivity/Maximum wall time=2*60", "Output/Fields=every",
            "Output/Times=1, max(0, 1/4), 0", "Output/Probes=0.5; 0.25, 1; min(1, 2)",
            "Goal/Reference value=-2", "Goal/When=final"})
          .problem;
  EXPECT_TRUE(problem.flow.divergence_free_projection);
  EXPECT_EQ(problem.transport->supg_factor, 0.1);
  EXPECT_EQ(problem.transport->dual_degree, 5);
  EXPECT_EQ(problem.transport->discretisation.time_cells_per_slab, 3);
  EXPECT_EQ(problem.solver.type, Solver::Type::iterative);
  EXPECT_EQ(problem.solver.tolerance, 1e-12);
  EXPECT_EQ(problem.adaptivity.maximum_wall_time, 120);
  EXPECT_EQ(problem.output.fields, Output::Fields::every);
  EXPECT_THAT(problem.output.times, ElementsAre(0, 0.25, 1));
  ASSERT_EQ(problem.output.probes.size(), 2U);
  EXPECT_NEAR(position(problem.mesh, problem.output.probes[0])[1], 0.25, 1e-12);
  EXPECT_EQ(problem.leading_goal().reference_value, -2);
  EXPECT_TRUE(problem.leading_goal().at_final_time);
}

TEST(Keys, OfThePublishedAlgorithmReachTheProblem) {
  const Adaptivity adaptivity =
      read_case("input/channel_published.prm",
                {"Adaptivity/Fixed fractions/Transport time=0.4",
                 "Adaptivity/Fixed fractions/Flow space in split slabs=0.1"})
          .problem.adaptivity;
  EXPECT_EQ(adaptivity.strategy, Adaptivity::Strategy::fixed_fractions);
  EXPECT_EQ(adaptivity.weights, Adaptivity::Weights::reconstructed);
  EXPECT_EQ(adaptivity.reconstruction, Adaptivity::Reconstruction::lobatto);
  EXPECT_EQ(adaptivity.flow_indicator, Adaptivity::FlowIndicator::kelly);
  const FixedFractions& fractions = adaptivity.fixed_fractions;
  EXPECT_EQ(fractions.space_time_balance, 3);
  EXPECT_TRUE(fractions.of_error);
  EXPECT_FALSE(fractions.transport_space);
  EXPECT_EQ(fractions.transport_time, 0.4);
  EXPECT_FALSE(fractions.transport_space_in_split_slabs);
  EXPECT_EQ(fractions.flow_space_in_split_slabs, 0.1);
  EXPECT_EQ(fractions.flow_time(0, 0, 0, 0.1), 1);
  EXPECT_EQ(fractions.flow_time(0, 0, 0, 0.3), 0);
  EXPECT_EQ(fractions.flow_coarsening, 0);
  EXPECT_EQ(fractions.transport_coarsening, 0.02);
}

TEST(Keys, RefuseValuesOutOfRange) {
  expect_refusals(transport_in_square,
                  {{{"Dimension=1"}, "from 2 to 3"},
                   {{"End time=0"}, "must be positive"},
                   {{"End time=1/0"}, "finite"},
                   {{"End time=t"}, "must be a number"},
                   {{"Flow/Viscosity=-1"}, "must be positive"},
                   {{"Flow/Degree=1"}, "from 2 to 8"},
                   {{"Flow/Time degree=9"}, "from 0 to 8"},
                   {{"Flow/Initial slabs=0"}, "from 1 to"},
                   {{"Transport/Degree=9"}, "from 1 to 8"},
                   {{"Transport/Degree=1.5"}, "integer"},
                   {{"Transport/Dual degree=2"}, "above Degree"},
                   {{"Transport/Dual degree=10"}, "from 2 to 9"},
                   {{"Transport/SUPG factor=-1"}, "zero or positive"},
                   {{"Transport/SUPG factor=automtic"}, "Did you mean 'automatic'?"},
                   {{"Transport/Initial slabs=1e30"}, "from 1 to"},
                   {{"Transport/Initial refinements=29"}, "from 0 to 28"},
                   {{"Dimension=3", "Flow/Initial refinements=19"}, "from 0 to 18 in 3D"},
                   {{"Goal/Tolerance=-1"}, "zero or positive"},
                   {{"Goal/Relative tolerance=-1"}, "zero or positive"},
                   {{"Solver/Tolerance=1"}, "below 1"},
                   {{"Adaptivity/Maximum loops=0"}, "from 1 to"},
                   {{"Adaptivity/Fixed fractions/Flow space=1.1"}, "from 0 to 1"},
                   {{"Adaptivity/Fixed fractions/Flow time=2*t"}, "from 0 to 1"},
                   {{"Adaptivity/Fixed fractions/Flow time=x"}, "only on t"},
                   {{"Adaptivity/Break times=-0.1"}, "outside the run"},
                   {{"Output/Times=0.5, 1.5"}, "outside the run"}});
}

TEST(Keys, RefuseWrongShapes) {
  expect_refusals(transport_in_square, {{{"Flow/Force=1"}, "needs 2 components in 2D"},
                                        {{"Flow/Force=1, 0"}, "Separate them with ';'"},
                                        {{"Flow/Force=1; 0; 0"}, "has 3"},
                                        {{"Flow/Force=0,5; 1"}, "decimal comma"},
                                        {{"Transport/Source=1; 0"}, "one component"},
                                        {{"Transport/Source=z"}, "the case is in 2D"},
                                        {{"Mesh/Keep cells where=t < 1"}, "only on x, y"},
                                        {{"Mesh/Boundaries/default=1"}, "another name"},
                                        {{"Output/Times=0,5"}, "decimal comma"},
                                        {{"Output/Times=0.1; 0.2"}, "is a list"},
                                        {{"Output/Times=0.1,, 0.2"}, "empty entry"},
                                        {{"Output/Probes=0,5; 0,5"}, "decimal comma"},
                                        {{"Output/Probes=0.5, 0.5"}, "needs 2 components"}});
}

TEST(Keys, ListsNeedNoSpaceWhereTheyAreClear) {
  EXPECT_THAT(with({"Output/Times=0,0.5,1,"}).problem.output.times, ElementsAre(0, 0.5, 1));
  EXPECT_THAT(with({"Output/Times=1e-1,2e-1"}).problem.output.times, ElementsAre(0.1, 0.2));
}

TEST(Keys, AShortenedRunSkipsTheLaterTimesOfItsFile) {
  const Case result = read_case("input/channel.prm", {"End time=0.05"});
  EXPECT_THAT(result.problem.adaptivity.break_times, IsEmpty());
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("skipped")));
  EXPECT_EQ(read(result.parameters).identity, result.identity);
}

TEST(Keys, AnEmptyValueUnsetsAKeyWithoutDefault) {
  EXPECT_FALSE(read_case("input/column.prm", {"Goal/Reference value="})
                   .problem.leading_goal()
                   .reference_value);
}

TEST(Keys, AreRequiredWhereTheyApply) {
  const std::vector<Refusal> refusals = {
      {{"Flow/Boundary top/Type=velocity"}, "Flow/Boundary top/Value is missing"},
      {{"Transport/Boundary top/Type=flux"}, "Value is missing"},
      {{"Transport/Boundary top/Type=robin", "Transport/Boundary top/Value=1"},
       "Coefficient is missing"},
      {{"Goal/Type=point"}, "Goal/Point is missing"},
      {{"Goal/Type=outflow"}, "Goal/Boundary is missing"},
      {{"Goal/Type=force", "Goal/Boundary=top"}, "Goal/Direction is missing"},
      {{"Mesh/Curved boundary top/Center=0; 0"}, "Shape is missing"},
      {{"Mesh/Curved boundary top/Shape=sphere"}, "Center is missing"}};
  for (const auto& [overrides, words] : refusals) {
    EXPECT_THAT(refusal(transport_in_square, overrides), HasSubstr(words));
  }
}

TEST(Keys, ThatDoNotApplyAreRefused) {
  const std::string prescribed = "Flow/Model=prescribed";
  expect_refusals(transport_in_square,
                  {{{"Flow/Velocity=1; 0"}, "no effect with Flow/Model = stokes (the default)"},
                   {{prescribed, "Flow/Force=1; 0"}, "no effect"},
                   {{prescribed, "Flow/Exact velocity=1; 0"}, "as Flow/Velocity"},
                   {{prescribed, "Flow/Projection=divergence-free"}, "Model = stokes"},
                   {{prescribed, "Flow/Boundary top/Type=outflow"}, "no effect"},
                   {{"Flow/Boundary top/Value=1; 0"}, "Type = no-slip"},
                   {{"Transport/Boundary top/Value=1"}, "Type = no-flux"},
                   {{"Transport/Boundary top/Coefficient=1"}, "Type = robin"},
                   {{"Goal/Point=0; 0"}, "Type = point"},
                   {{"Goal/Type=none", "Goal/Boundary=top"}, "outflow or force"},
                   {{"Goal/Direction=1; 0"}, "Type = force"},
                   {{"Goal/Type=point", "Goal/Weight=x"}, "no effect"},
                   {{"Mesh/File=a.msh", "Mesh/Arguments=0 : 2 : false"}, "no effect"},
                   {{"Mesh/Curved boundary top/Shape=cylinder"}, "in 2D"}});
  const std::string wall =
      "subsection Transport\nsubsection Boundary 0\nset Value = 1\n"
      "set Type = no-flux\nend\nend\n";
  EXPECT_THAT(refusal(wall), StartsWith("case.prm:3: Transport/Boundary 0/Value has no effect"));
}

TEST(Keys, AnOverriddenTypeLeavesEarlierKeysUnused) {
  const Case result = read_case("input/channel.prm", {"Flow/Boundary inlet/Type=outflow",
                                                      "Transport/Boundary inlet/Type=no-flux"});
  const std::size_t inlet = patch(result.problem, "inlet");
  EXPECT_TRUE(result.problem.flow.boundaries[inlet].value.components.at(0).is_zero());
  EXPECT_TRUE(result.problem.transport->boundaries[inlet].value.components.at(0).is_zero());
  EXPECT_THAT(result.notes, IsEmpty());
  EXPECT_EQ(read(result.parameters).identity, result.identity);

  const Case still = read_case_text(
      "include cone.prm\nsubsection Flow\nset Model = prescribed\nend\n", "input/still.prm");
  EXPECT_TRUE(still.problem.flow.force.components.at(1).is_zero());
  EXPECT_FALSE(still.problem.flow.exact_velocity);
  EXPECT_EQ(read(still.parameters).identity, still.identity);
}

TEST(Keys, ThatAreHarmlessButIdleGetANote) {
  EXPECT_THAT(with({"Flow/Model=prescribed", "Flow/Degree=3"}).notes,
              ElementsAre(HasSubstr("Flow/Degree has no effect")));
  EXPECT_THAT(with({"Adaptivity/Fixed fractions/Flow space=0.5"}).notes,
              ElementsAre(HasSubstr("Strategy = automatic")));
  EXPECT_THAT(with({"Flow/Boundary 0/Type=slip", "Flow/Boundary left/Type=slip",
                    "Flow/Boundary right/Type=slip", "Flow/Boundary top/Type=slip",
                    "Flow/Boundary bottom/Type=slip"})
                  .notes,
              ElementsAre(HasSubstr("Boundary 0 has no effect")));
}

TEST(Boundaries, GetTheirConditions) {
  const Problem problem =
      with({"Flow/Boundary default/Type=slip", "Flow/Boundary RIGHT/Type=outflow",
            "Flow/Boundary right/Value=3", "Transport/Boundary top/Type=robin",
            "Transport/Boundary top/Value=4", "Transport/Boundary top/Coefficient=5",
            "Transport/Boundary 0/Type=flux", "Transport/Boundary 0/Value=6"})
          .problem;
  EXPECT_EQ(problem.flow.boundaries[patch(problem, "left")].type, FlowBoundary::Type::slip);
  const FlowBoundary& right = problem.flow.boundaries[patch(problem, "right")];
  EXPECT_EQ(right.type, FlowBoundary::Type::outflow);
  ASSERT_EQ(right.value.components.size(), 1U);
  EXPECT_EQ(right.value.components[0](), 3);
  const TransportBoundary& top = problem.transport->boundaries[patch(problem, "top")];
  EXPECT_EQ(top.type, TransportBoundary::Type::robin);
  EXPECT_EQ(top.value.components[0](), 4);
  EXPECT_EQ(top.coefficient.components[0](), 5);
  const TransportBoundary& left = problem.transport->boundaries[patch(problem, "left")];
  EXPECT_EQ(left.type, TransportBoundary::Type::flux);
  EXPECT_EQ(left.value.key, "Transport/Boundary 0/Value");
}

TEST(Manufactured, DataSatisfyTheEquations) {
  const Problem problem =
      with({"Dimension=3", "Flow/Viscosity=3", "Flow/Exact velocity=t*y^2; sin(z); x^3",
            "Flow/Exact pressure=x*y*z", "Flow/Force=manufactured", "Flow/Initial velocity=exact",
            "Transport/Diffusion=1 + x", "Transport/Reaction=t", "Transport/Source=manufactured",
            "Transport/Exact solution=x^2*y + t*z^2", "Transport/Initial value=exact"})
          .problem;
  const double x = 0.3, y = 0.7, z = 0.2, t = 0.6;
  const auto& force = problem.flow.force.components;
  EXPECT_NEAR(force[0](x, y, z, t), y * y - 3 * 2 * t + y * z, 1e-14);
  EXPECT_NEAR(force[1](x, y, z, t), 3 * std::sin(z) + x * z, 1e-14);
  EXPECT_NEAR(force[2](x, y, z, t), -3 * 6 * x + x * y, 1e-14);
  const double diffusion = (1 + x) * (2 * y + 2 * t) + 2 * x * y;
  const double convection = t * y * y * 2 * x * y + std::sin(z) * x * x + x * x * x * 2 * t * z;
  EXPECT_NEAR(problem.transport->source.components[0](x, y, z, t),
              z * z - diffusion + convection + t * (x * x * y + t * z * z), 1e-14);
  EXPECT_DOUBLE_EQ(problem.transport->initial_value.components[0](x, y, z), x * x * y);
  EXPECT_DOUBLE_EQ(problem.flow.initial_velocity.components[1](x, y, z), std::sin(z));
}

TEST(Manufactured, SourceTakesAPrescribedVelocity) {
  const Problem problem =
      with({"Flow/Model=prescribed", "Flow/Velocity=2; 3", "Transport/Exact solution=x + 10*y",
            "Transport/Source=manufactured"})
          .problem;
  EXPECT_EQ(problem.transport->source.components[0](), 32);
}

TEST(Manufactured, DataNeedTheirSolution) {
  expect_refusals(
      transport_in_square,
      {{{"Flow/Force=manufactured"}, "needs Flow/Exact velocity"},
       {{"Flow/Initial velocity=exact"}, "needs Flow/Exact velocity"},
       {{"Flow/Boundary top/Type=velocity", "Flow/Boundary top/Value=exact"}, "Exact velocity"},
       {{"Transport/Source=manufactured"}, "needs Transport/Exact solution"},
       {{"Transport/Exact solution=x", "Transport/Source=manufactured"}, "Exact velocity or"},
       {{"Transport/Initial value=exact"}, "needs Transport/Exact solution"},
       {{"Transport/Boundary top/Type=value", "Transport/Boundary top/Value=exact"}, "needs"},
       {{"Transport/Boundary top/Type=flux", "Transport/Boundary top/Value=exact"}, "cannot be"}});
}

}  // namespace
}  // namespace slabflow::problem
