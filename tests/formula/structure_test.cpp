#include <gmock/gmock.h>

#include <random>

#include "slabflow/formula/hidden_structure.h"
#include "slabflow/formula/separation.h"

namespace slabflow::formula {
namespace {

TEST(Separation, AddsUpToTheFormula) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (const char* text :
       {"x", "t", "3 - t*x + y*(t < 0.5)", "if(t < 0.4 && x > 0.2, y*t, -x)",
        "(t < 0.3 || x < 0.6) / (1 + x*t)", "!(t < 0.3 && y < 0.6) * sin(x - t)",
        "exp(-((x - 0.5)^2 + (t - 0.2)^2) / 0.1 + x*t + 1)", "(x*t)^2 / ((1 + t) * (1 + y))",
        "if(t > 0.5, x*sqrt(t - 0.5), (x + t) * (y - t))"}) {
    const Formula formula = parse(text);
    const std::vector<SeparatedTerm> terms = separate_time(formula);
    for (int i = 0; i < 50; ++i) {
      const double x = unit(random);
      const double y = unit(random);
      const double t = unit(random);
      double sum = 0;
      for (const SeparatedTerm& term : terms)
        sum += term.time_factor(0, 0, 0, t) * term.rest(x, y, 0, t);
      EXPECT_NEAR(sum, formula(x, y, 0, t), 1e-12) << text;
    }
  }
}

TEST(Separation, LeavesNoTimeInTheRestOfASumOfProducts) {
  for (const char* text :
       {"t", "3 - t*x + y*(t < 0.5)", "if(t < 0.4 && x > 0.2, y*t, -x)", "exp(-(x^2 + t^2) / 0.1)"})
    for (const SeparatedTerm& term : separate_time(parse(text))) {
      EXPECT_FALSE(term.time_factor.depends_on_space()) << text;
      EXPECT_FALSE(term.rest.depends_on(Variable::t)) << text;
    }
}

TEST(Separation, TellsWhetherAllJumpsAreInTheFactors) {
  EXPECT_TRUE(jumps_in_time_factors_only(parse("if(sin(t) > 0 && x < 1, sin(x - t), y)")));
  EXPECT_FALSE(jumps_in_time_factors_only(parse("(sin(t) > 0) * (x < t)")));
  EXPECT_FALSE(jumps_in_time_factors_only(parse("sin(x + floor(t))")));
}

Hidden hidden(const char* text) {
  const Box box{{{0, 1}, {0, 1}, {0, 0}, {0, 1}}};
  return hidden_structure(Program({parse(text)}), box, box);
}

TEST(HiddenStructure, IsNoneAtAKinkOrASingleJump) {
  for (const char* text :
       {"x + y < 0.01", "(x^2 + y^2 < 0.7) * t * (1 - t)", "abs(x - y - 0.1)", "max(0, x + y - t)",
        "x*x - x + 2*x*y + y > 3.1", "sin(x)", "abs(x) - x > 0", "atan2(0, -1 - x)"}) {
    EXPECT_EQ(hidden(text).in_space, 0) << text;
    EXPECT_EQ(hidden(text).in_time, 0) << text;
  }
}

auto between(double low, double high) {
  return testing::AllOf(testing::Ge(low), testing::Le(high));
}

TEST(HiddenStructure, CoversWhatSamplesMissInTheRightVariable) {
  const Hidden pulses = hidden("(1 + x) * (64*t - floor(64*t) < 1e-3)");
  EXPECT_THAT(pulses.in_time, between(1.5e-3, 1));
  EXPECT_EQ(pulses.in_space, 0);
  const Hidden stripes = hidden("sin(1000*x + 0.01*t) > 0");
  EXPECT_THAT(stripes.in_space, between(0.4, 0.6));
  EXPECT_EQ(stripes.in_time, 0);
  EXPECT_THAT(hidden("abs(x + y - 0.9) < 1e-4").in_space, between(1.8e-4, 0.25));
  EXPECT_THAT(hidden("(x - 0.3)^2 + (y - 0.6)^2 < 1e-6").in_space, between(3.1e-6, 1e-5));
}

}  // namespace
}  // namespace slabflow::formula
