#include "slabflow/formula/program.h"

#include <gmock/gmock.h>

#include <cmath>
#include <thread>

#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/schedule.h"

namespace slabflow::formula {
namespace {

using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr VariableSet along_x = bit(Variable::x);
constexpr VariableSet along_y = bit(Variable::y);
constexpr VariableSet along_t = bit(Variable::t);

/// In the plane, on the line y = x.
std::vector<double> evaluate(const Program& program, std::size_t n_outputs,
                             const std::vector<double>& x, const std::vector<double>& t = {0}) {
  std::vector<double> values(n_outputs * x.size() * t.size());
  program.evaluate({x.data(), x.data(), nullptr}, x.size(), t.data(), t.size(), values.data());
  return values;
}

Bounds bounds(const std::string& text, Interval x, Interval y = {}, Interval t = {}) {
  return Program({parse(text)}).bounds({x, y, {}, t});
}

/// The integral over x in `span`, by five Gauss points on each piece that is not rough.
double integrate(const Program& program, Interval span, int& n_pieces) {
  const double centre = (span.lower + span.upper) / 2;
  const double radius = (span.upper - span.lower) / 2;
  if (radius > 1e-10 && program.bounds({span}).rough != 0) {
    return integrate(program, {span.lower, centre}, n_pieces) +
           integrate(program, {centre, span.upper}, n_pieces);
  }
  ++n_pieces;
  const double inner = radius * 0.5384693101056831;
  const double outer = radius * 0.9061798459386640;
  const auto f = evaluate(program, 1,
                          {centre, centre - inner, centre + inner, centre - outer, centre + outer});
  return radius * (128. / 225 * f[0] + 0.4786286704993665 * (f[1] + f[2]) +
                   0.2369268850561891 * (f[3] + f[4]));
}

TEST(Program, OrdersValuesByOutputTimeAndPoint) {
  const Program program({parse("x + t + z"), parse("t"), parse("y"), 7});
  EXPECT_THAT(evaluate(program, 4, {1, 2}, {10, 20}),
              ElementsAre(11, 12, 21, 22, 10, 10, 20, 20, 1, 2, 1, 2, 7, 7, 7, 7));
  EXPECT_EQ(Program({parse("x"), parse("t")}).variables(), along_x | along_t);
}

TEST(Program, AcceptsEmptyWork) {
  EXPECT_THAT(evaluate(Program(), 0, {1}), IsEmpty());
  EXPECT_THAT(evaluate(Program({parse("x*t")}), 1, {}), IsEmpty());
  EXPECT_THAT(evaluate(Program({parse("x*t")}), 1, {1}, {}), IsEmpty());
  EXPECT_EQ(Program().bounds({}).rough, 0U);
}

TEST(Program, SharesAndHoistsSubexpressions) {
  const Schedule schedule(Tape({parse("sin(x*y) * exp(-t)"), parse("exp(-t) + sin(y*x)")}));
  EXPECT_EQ(schedule.per_point.size(), 2U);
  EXPECT_EQ(schedule.per_point_and_time.size(), 2U);
  EXPECT_EQ(schedule.uniforms.size(), 1U);
}

TEST(Program, ServesThreadsAtOnce) {
  const Program program({parse("sin(x*t) + x^3")});
  const auto count_mismatches = [&program](double x, int& mismatches) {
    const std::vector<double> points(500, x);
    const auto first = evaluate(program, 1, points, {1, 2});
    for (int i = 0; i < 2000; ++i) mismatches += evaluate(program, 1, points, {1, 2}) != first;
  };
  std::array<int, 2> mismatches{};
  std::thread other(count_mismatches, 1.0, std::ref(mismatches[0]));
  count_mismatches(2.0, mismatches[1]);
  other.join();
  EXPECT_THAT(mismatches, Each(0));
}

TEST(Program, WhatIsNotTakenSpoilsNoValueOrDerivative) {
  for (const char* text :
       {"if(x > 0, sqrt(x), 0)", "x <= 0 ? 0 : x*log(x)", "x > 0 && log(x)", "!(x < 0 || sqrt(x))",
        "sqrt(max(x, 0))", "max(0, x)^1.5", "1/(1 + exp(-1000*x))"}) {
    const Formula f = parse(text);
    const Formula slope = f.derivative(Variable::x);
    const Program program({f, slope, slope.derivative(Variable::x)});
    EXPECT_THAT(evaluate(program, 3, {-1}), Each(0)) << text;
  }
}

TEST(Program, PassesOnANaNThatIsTaken) {
  for (const char* text : {"min(sqrt(x), 1)", "min(1, sqrt(x))", "max(sqrt(x), 1)", "sign(log(x))",
                           "if(x < 0, x^0.3, 1)"}) {
    EXPECT_THAT(evaluate(Program({parse(text)}), 1, {-1}), Each(testing::IsNan())) << text;
  }
}

TEST(Program, ExponentialsUnderflowToZero) {
  EXPECT_THAT(evaluate(Program({parse("exp(x)")}), 1, {-1e6, -700, 0, -infinity}),
              ElementsAre(0, testing::DoubleEq(std::exp(-700)), 1, 0));
}

TEST(Bounds, SquaresAreNotNegative) {
  for (const char* text : {"x^2", "x*x", "(x + 1)*(1 + x)", "x^4"}) {
    EXPECT_EQ(bounds(text, {-2, 1}).range.lower, 0) << text;
  }
}

TEST(Bounds, StepsAreRoughOnlyWhereTheyMatter) {
  const std::string pulse = "t <= 0.1 && abs(y) < 0.4";
  EXPECT_EQ(bounds(pulse, {0, 1}, {-1, 1}, {0.2, 0.3}).rough, 0U);
  EXPECT_EQ(bounds(pulse, {0, 1}, {-1, 1}, {0, 0.1}).rough, along_y);
  EXPECT_EQ(bounds(pulse, {0, 1}, {-0.3, 0.3}, {0, 1}).rough, along_t);
  EXPECT_EQ(bounds("x + y < 1", {0, 1}, {0.5, 0.5}).rough, along_x);
  EXPECT_EQ(bounds("if(x < 2, y, floor(10*y))", {0, 1}, {0, 1}).rough, 0U);
  EXPECT_EQ(bounds("if(x < 0.5, y, t)", {0, 1}, {0, 1}, {0, 1}).rough, along_x);
  EXPECT_EQ(bounds("(x > 2) * sign(y)", {0, 1}, {-1, 1}).rough, 0U);
  EXPECT_EQ(bounds("max(x + 5, abs(y))", {0, 1}, {-1, 1}).rough, 0U);
  EXPECT_EQ(bounds("x < 2 || y < 0", {0, 1}, {-1, 1}).rough, 0U);
}

TEST(Bounds, EachOperationKnowsItsTrouble) {
  struct Case {
    const char* text;
    Interval smooth;
    Interval rough;
  };
  for (const Case& c : std::vector<Case>{{"abs(x)", {0, 1}, {-0.1, 1}},
                                         {"min(x, 1)", {0, 1}, {0, 1.1}},
                                         {"floor(x)", {1, 1.9}, {0.9, 1.1}},
                                         {"exp(x)", {0, 7}, {0, 9}},
                                         {"exp(x)", {-30, -10}, {-40, -10}},
                                         {"exp(x)", {-1000, -31}, {-1000, -29}},
                                         {"cos(x)", {0, 3}, {0, 5}},
                                         {"cosh(x)", {0, 3}, {0, 5}},
                                         {"atan(x)", {10, 30}, {-2, 2}},
                                         {"tanh(x)", {20, 1000}, {5, 1000}},
                                         {"1/x", {-5, -1}, {-7, -1}},
                                         {"x^-2", {1, 5}, {-1, 1}},
                                         {"sqrt(x)", {1, 5}, {0, 1}},
                                         {"x^1.5", {1, 5}, {0, 1}},
                                         {"x^40", {0, 0.4}, {0.5, 1}},
                                         {"2^x", {0, 5}, {0, 50}},
                                         {"asin(x)", {-0.5, 0.5}, {0.5, 1}},
                                         {"tan(x)", {2.5, 4}, {3, 4.7}},
                                         {"atan2(x, -1)", {0.1, 1}, {-0.1, 0.1}}}) {
    EXPECT_EQ(bounds(c.text, c.smooth).rough, 0U) << c.text;
    EXPECT_EQ(bounds(c.text, c.rough).rough, along_x) << c.text;
  }
  EXPECT_EQ(bounds("1e6*x^8 - 1e6*x*y + x/3", {-9, 9}, {-9, 9}).rough, 0U);
}

TEST(Bounds, APeakIsRoughOnlyOnWideBoxesNearIt) {
  const std::string peak = "exp(-1e6*((x - 0.3)^2 + (y - 0.3)^2))";
  EXPECT_EQ(bounds(peak, {0, 1}, {0, 1}, {0, 1}).rough, along_x | along_y);
  EXPECT_EQ(bounds(peak, {0.31, 1}, {0, 1}).rough, 0U);
  EXPECT_EQ(bounds(peak, {0.2995, 0.3005}, {0.3, 0.301}).rough, 0U);
}

TEST(Bounds, GuideAQuadratureToNarrowFeatures) {
  const std::vector<std::pair<std::string, double>> integrals{
      {"exp(-1e6*(x - 0.3)^2)", std::sqrt(M_PI) / 1000},
      {"abs(x - 0.3) < 1e-4", 2e-4},
      {"1/(1 + 1e8*(x - 0.3)^2)", (std::atan(7e3) + std::atan(3e3)) / 1e4},
      {"tanh(1e4*(x - 0.3))", 0.4},
      {"sin(100*pi*x)^2", 0.5},
      {"sqrt(x)", 2. / 3},
      {"x^100", 1. / 101}};
  for (const auto& [text, exact] : integrals) {
    int n_pieces = 0;
    EXPECT_NEAR(integrate(Program({parse(text)}), {0, 1}, n_pieces), exact, 1e-4 * exact) << text;
    EXPECT_LT(n_pieces, 150) << text;
  }
}

std::vector<double> switches(const std::string& text, double end = 1) {
  return switch_times(parse(text), 0, end);
}

TEST(SwitchTimes, AreExact) {
  for (const std::string comparison : {"<", "<=", ">", ">="}) {
    EXPECT_THAT(switches("t" + comparison + "0.1 && x < 1"), ElementsAre(0.1));
    EXPECT_THAT(switches("t" + comparison + "1/3"), ElementsAre(1. / 3));
  }
  EXPECT_THAT(switches("abs(t - 0.3) < 1e-4"), ElementsAre(0.2999, 0.3001));
  EXPECT_THAT(switches("floor(t + 1/4)"), ElementsAre(0.75));
  EXPECT_THAT(switches("ceil(t + 0.9)"), ElementsAre(0.1));
  EXPECT_THAT(switches("x*sign(t - 0.3)"), ElementsAre(0.3));
  EXPECT_THAT(switches("if(max(t - 0.4, 0), x, y)"), ElementsAre(0.4));
  EXPECT_THAT(switches("sin(2*pi*t) > 0", 2), ElementsAre(0.5, 1, 1.5));
  EXPECT_THAT(switches("t - floor(t) < 0.25", 2), ElementsAre(0.25, 1, 1.25));
  EXPECT_THAT(switches("t*t < 0.5"), ElementsAre(DoubleNear(std::sqrt(0.5), 2e-16)));
}

TEST(SwitchTimes, LeaveOutWhatIsNoJumpInTime) {
  for (const char* text : {"t < x", "abs(t - 0.5)", "t > 0 && t < 1", "t < 2", "t - t > 0", "x"}) {
    EXPECT_THAT(switches(text), IsEmpty()) << text;
  }
  EXPECT_THAT(switches("if(t < 0.25, floor(10*t), x)"), ElementsAre(0.1, 0.2, 0.25));
}

TEST(SwitchTimes, AreLimitedInNumber) {
  const auto times = switches("floor(1e9*t)");
  ASSERT_EQ(times.size(), 50000U);
  EXPECT_EQ(times.back(), 5e-5);
}

}  // namespace
}  // namespace slabflow::formula
