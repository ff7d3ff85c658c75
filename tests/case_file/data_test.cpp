#include "cases.h"
#include "slabflow/problem/data_checks.h"

namespace slabflow::problem {
namespace {

TEST(Data, PlaceAndTimeReadWell) {
  EXPECT_EQ(place_and_time(2, {0.5, 2, 0}, 0.1), "(x, y) = (0.5, 2), t = 0.1");
  EXPECT_EQ(place_and_time(3, {0.5, 2, 3}, 0), "(x, y, z) = (0.5, 2, 3), t = 0");
}

TEST(Data, ThatAreNotFiniteNameKeyPlaceAndTime) {
  expect_refusals(
      transport_in_square,
      {{{"Transport/Source=sqrt(x - 0.5)"}, "Transport/Source is NaN at (x, y) = ("},
       {{"Transport/Reaction=log(0.9 - t)"}, "t = 0.9887"},
       {{"Transport/Initial value=1/t"}, "is infinite"},
       {{"Transport/Initial value=exact", "Transport/Exact solution=asin(2*x)"}, "solution is NaN"},
       {{"Flow/Force=0; exp(1000*y)"}, "Flow/Force is infinite"},
       {{"Flow/Initial velocity=0; sqrt(-1)"}, "Flow/Initial velocity is NaN"},
       {{"Transport/Boundary left/Type=value", "Transport/Boundary left/Value=1/x"}, "= (0, "},
       {{"Goal/When=final", "Goal/Weight=1/(1 - t)"}, "t = 1."},
       {{"Transport/Source=if(t > 0.5 && t < 0.501, sqrt(-x), 0)"}, "t = 0.500"}});
}

TEST(Data, MayBeSingularAtVerticesAndWhereTheyAreNotUsed) {
  EXPECT_EQ(refusal(transport_in_square, {"Transport/Source=1/sqrt(x^2 + y^2) + 1/sqrt(t)",
                                          "Transport/Initial value=log((x - 0.5)^2 + (y - 0.5)^2)",
                                          "Transport/Boundary right/Type=value",
                                          "Transport/Boundary right/Value=sqrt(x - 0.9)"}),
            "accepted");
}

TEST(Data, MustHaveTheirSign) {
  expect_refusals(transport_in_square,
                  {{{"Transport/Diffusion=0"}, "must be positive, but is 0."},
                   {{"Transport/Diffusion=x - 0.01"}, " at (x, y) = (0.00"},
                   {{"Transport/Diffusion=0.9 - t"}, "must be positive"},
                   {{"Transport/Boundary top/Type=robin", "Transport/Boundary top/Value=1",
                     "Transport/Boundary top/Coefficient=x - 0.5"},
                    "zero or positive"}});
}

TEST(Data, AnExactVelocityWithDivergenceGetsANote) {
  EXPECT_THAT(with({"Flow/Exact velocity=x; y"}).notes, ElementsAre(HasSubstr("div v reaches 2")));
  EXPECT_THAT(with({"Flow/Exact velocity=x; -y"}).notes, IsEmpty());
}

std::string closed_box(const std::string& velocity, Strings more = {}) {
  more.insert(more.end(),
              {"Flow/Boundary default/Type=velocity", "Flow/Boundary default/Value=" + velocity});
  return refusal(square, more);
}

TEST(NetInflow, IsRefusedWithItsSize) {
  EXPECT_THAT(closed_box("1 - x; 0"), HasSubstr("net inflow of 1 into a closed domain"));
  EXPECT_THAT(closed_box("0; 1 + 0.01*y"), HasSubstr("net inflow of -0.01 "));
  EXPECT_THAT(closed_box("0; 0; 2 - 2*z", {"Dimension=3"}), HasSubstr("net inflow of 2 "));
  EXPECT_THAT(closed_box("(1 - x) * (t > 0.5 && t < 0.51); 0"), HasSubstr("at t = 0.50"));
  EXPECT_THAT(closed_box("x < 0.5 && abs(y - 0.3) < 1e-3; 0"), HasSubstr("net inflow of 0.002"));
  EXPECT_THAT(closed_box("x < 0.5 && (y - 0.5)^2 + (z - 0.5)^2 < 0.01; 0; 0", {"Dimension=3"}),
              HasSubstr("net inflow of 0.03"));
}

TEST(NetInflow, IsNotSeenInBalancedData) {
  EXPECT_EQ(closed_box("1 - x; 0", {"Flow/Boundary top/Type=outflow"}), "accepted");
  EXPECT_EQ(closed_box("y > 0.999; 0"), "accepted");
  EXPECT_EQ(closed_box("exp(5*x) * cos(40*y) * 8; -exp(5*x) * sin(40*y)"), "accepted");
  EXPECT_EQ(closed_box("if(x < 0.5, 500 * (abs(y - 0.3) < 1e-3), 1); 0"), "accepted");
  EXPECT_EQ(
      closed_box("if(x < 0.5, (y - 0.5)^2 + (z - 0.5)^2 < 0.01, pi/100); 0; 0", {"Dimension=3"}),
      "accepted");
  EXPECT_EQ(refusal("set Dimension = 2",
                    {"Mesh/Generator=hyper_shell", "Mesh/Arguments=0, 0 : 1 : 2 : 6 : true",
                     "Flow/Boundary 0/Type=velocity", "Flow/Boundary 0/Value=-y; x"}),
            "accepted");
}

std::vector<double> breaks(const Strings& keys) {
  return with(keys).problem.adaptivity.break_times;
}

TEST(BreakTimes, AreThoseOfTheCaseAndTheJumpsOfAllData) {
  const Case result =
      with({"Adaptivity/Break times=1, 0.95, 0, 0.1 + 1e-14", "Transport/Source=t < 0.1",
            "Transport/Diffusion=1 + (t > 0.2)", "Transport/Reaction=x * (t > 0.3)",
            "Flow/Force=0; t < 0.4", "Goal/Weight=t > 0.5", "Flow/Boundary top/Type=outflow",
            "Flow/Boundary top/Value=t > 0.6", "Transport/Boundary top/Type=robin",
            "Transport/Boundary top/Value=t > 0.7", "Transport/Boundary top/Coefficient=t > 0.8"});
  EXPECT_THAT(result.problem.adaptivity.break_times,
              ElementsAre(0.1 + 1e-14, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.95));
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("break times 0.2, 0.3, 0.4")));
  EXPECT_THAT(breaks({"Flow/Model=prescribed", "Flow/Velocity=sign(t - 0.25); 0"}),
              ElementsAre(0.25));
}

TEST(BreakTimes, AreNotAddedWhereDataAreContinuous) {
  EXPECT_THAT(breaks({"Transport/Source=if(t < 0.3, x * t / 0.3, x)"}), IsEmpty());
  EXPECT_THAT(breaks({"Transport/Source=if(t < 0.3, 0, x * (t - 0.3))"}), IsEmpty());
  EXPECT_THAT(breaks({"Transport/Source=if(t > 0.5 && t < 0.55, sin(20*pi*t), 0)"}), IsEmpty());
  EXPECT_THAT(breaks({"Transport/Initial value=t < 0.3"}), IsEmpty());
  Strings keys = {"Flow/Model=prescribed", "Transport/Source=manufactured",
                  "Transport/Boundary top/Type=value", "Transport/Boundary top/Value=exact",
                  "Transport/Exact solution=if(t < 0.3, 0, (t - 0.3)^2) / (1 + 500*(x - 0.5)^2)"};
  EXPECT_THAT(breaks(keys), IsEmpty());
  keys.emplace_back("Transport/Exact solution=if(t < 0.3, 0, t - 0.3)");
  EXPECT_THAT(breaks(keys), ElementsAre(0.3));
}

TEST(BreakTimes, AreFoundForASourceBetweenAllSamples) {
  EXPECT_THAT(breaks({"Transport/Source=1 + (t < 0.3 && abs(x - 0.5) < 1e-5)"}), ElementsAre(0.3));
}

TEST(BreakTimes, AreAddedForPulseTrainsThatDoNotActLinearly) {
  EXPECT_EQ(breaks({"Transport/Reaction=floor(7300*t)"}).size(), 7299U);
  EXPECT_EQ(breaks({"Transport/Source=sin(x + floor(300*t))"}).size(), 299U);
  EXPECT_EQ(breaks({"Transport/Source=floor(300*t)", "Goal/Weight=floor(600*t)"}).size(), 599U);
  EXPECT_THAT(breaks({"Goal/Weight=floor(600*t)", "Transport/Source=t < 0.3"}), ElementsAre(0.3));
  const Case result = with({"Transport/Reaction=floor(30000*t)"});
  EXPECT_THAT(result.problem.adaptivity.break_times, IsEmpty());
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("get no break times")));
}

TEST(BreakTimes, AreNotNeededForAPulseTrainInASource) {
  EXPECT_EQ(breaks({"Transport/Source=floor(201*t)"}).size(), 200U);
  const Case result = with({"Transport/Source=floor(202*t)", "Adaptivity/Break times=0.123"});
  EXPECT_THAT(result.problem.adaptivity.break_times, ElementsAre(0.123));
  EXPECT_THAT(result.notes, ElementsAre(HasSubstr("more than 200 times")));
}

void expect_unknowns(const std::string& path, Strings keys, int unknowns) {
  keys.push_back("Adaptivity/Maximum unknowns=" + std::to_string(unknowns));
  EXPECT_EQ(message_of([&] { read_case(path, keys); }), "accepted");
  keys.back() += " - 1";
  EXPECT_THAT(message_of([&] { read_case(path, keys); }),
              HasSubstr("has " + std::to_string(unknowns) + " unknowns"));
}

TEST(Size, OfTheInitialMeshIsCountedExactly) {
  expect_unknowns("input/cone_published.prm", {}, 118 + 250);
  // A 33 x 33 lattice without the 15 x 15 nodes inside the hole, dG(1), 8 slabs.
  expect_unknowns("input/square_with_hole.prm", {}, (33 * 33 - 15 * 15) * 2 * 8);
  // The ends of 3 and of 4 slabs make 6 slabs.
  expect_unknowns("input/cube.prm",
                  {"Mesh/Generator=subdivided_hyper_cube", "Mesh/Arguments=2 : 0 : 1 : false",
                   "Flow/Initial slabs=3", "Transport/Time cells per slab=5"},
                  (3 * 9 * 9 * 9 + 5 * 5 * 5) * 2 * 3 + 17 * 17 * 17 * 2 * 6 * 5);
  expect_refusals(transport_in_square,
                  {{{"Transport/Initial refinements=28"}, "Maximum unknowns"}});
}

TEST(Describe, GivesTheScales) {
  // The diameter is 5 and the width 3, so L / V = 2.5, L^2 / eps = 250 and V W / eps = 60.
  Strings keys = {"Mesh/Generator=hyper_rectangle", "Mesh/Arguments=0, 0 : 3, 4 : false",
                  "Flow/Model=prescribed", "Flow/Velocity=0; -2", "Transport/Diffusion=0.1"};
  EXPECT_EQ(describe_scales(with(keys).problem),
            "Scales: length 5, width 3, speed 2, Péclet number 60\n"
            "Characteristic times: flow 2.5, transport 2.5 (convection)\n");
  keys.emplace_back("Transport/Reaction=4");
  EXPECT_THAT(describe_scales(with(keys).problem), HasSubstr("transport 0.25 (reaction)"));
  EXPECT_THAT(describe_scales(with({}).problem), HasSubstr("times: transport 2 (diffusion)"));
  EXPECT_THAT(describe_scales(read_case("input/channel.prm").problem), HasSubstr("speed 1,"));
  EXPECT_THAT(describe_scales(with({"Flow/Force=8; 0"}).problem), HasSubstr("speed 1,"));
}

TEST(Describe, ShowsTheProblemAsUnderstood) {
  const std::string text = describe(read_case("input/channel.prm").problem);
  for (const char* words :
       {"channel, in 2D, from t = 0 to 2.5", "220 coarse cells", "Q2/Q1-dG(1)", "diffusion 0.0001",
        "inlet (id 0), 10 faces: velocity f(y, t); value f(y, t)", "relative tolerance 0.01"}) {
    EXPECT_THAT(text, HasSubstr(words));
  }
}

}  // namespace
}  // namespace slabflow::problem
