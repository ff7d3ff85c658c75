// Tables and regions as parts of formulas.

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "slabflow/formula/substitution.h"
#include "slabflow/formula/table.h"

namespace slabflow::formula {
namespace {

using testing::ElementsAre;

Formula with_table(const std::string& text, std::vector<Table::Axis> axes,
                   std::vector<double> values) {
  return parse(text, {}, {{"f", std::make_shared<Table>(std::move(axes), std::move(values))}});
}

double by_program(const Program& program, const std::array<double, 4>& at) {
  double value = 0;
  program.evaluate({&at[0], &at[1], &at[2]}, 1, &at[3], 1, &value);
  return value;
}

TEST(Table, InterpolatesAndKeepsItsEnds) {
  const Formula linear = with_table("f(x)", {{{1, 2, 4}}}, {10, 30, 20});
  const Formula step = with_table("f(x)", {{{1, 2, 4}, true}}, {10, 30, 20});
  const Formula slope = linear.derivative(Variable::x);
  for (const auto [x, of_linear, of_step, of_slope] : std::vector<std::array<double, 4>>{
           {0, 10, 10, 0}, {1.5, 20, 10, 20}, {2, 30, 30, -5}, {3, 25, 30, -5}, {9, 20, 20, 0}}) {
    EXPECT_EQ(linear(x), of_linear);
    EXPECT_EQ(step(x), of_step);
    EXPECT_EQ(slope(x), of_slope);
  }
  EXPECT_TRUE(step.derivative(Variable::x).is_zero());
}

TEST(Table, RepeatsAMultilinearFunctionWithItsDerivatives) {
  const std::vector<Table::Axis> axes{{{0, 0.3, 1, 4}}, {{-1, 2}}, {{0, 0.1, 2}}};
  const Formula exact = parse("(1 + 2*x) * (3 - y) * (z + 0.5) + x*z");
  std::vector<double> values;
  for (const double z : axes[2].knots)
    for (const double y : axes[1].knots)
      for (const double x : axes[0].knots) values.push_back(exact(x, y, z));
  Formula error = with_table("f(x^2, y, x*t)", axes, values) -
                  parse("(1 + 2*x^2) * (3 - y) * (x*t + 0.5) + x^3*t");
  for (const Variable next : {Variable::x, Variable::y, Variable::t, Variable::x}) {
    for (const double x : {0.05, 0.7, 1.3})
      EXPECT_NEAR(by_program(Program({error}), {x, 0.4, 0, 1.1}), 0, 1e-11);
    error = error.derivative(next);
  }
}

TEST(Table, BoundsHoldEveryValue) {
  std::mt19937 chance(1);
  std::uniform_real_distribution<double> uniform;
  for (int trial = 0; trial < 8; ++trial) {
    std::vector<Table::Axis> axes(3);
    for (int a = 0; a < 3; ++a) {
      axes[a] = {{0}, (trial >> a & 1) != 0};
      for (int i = 0; i < 11; ++i) axes[a].knots.push_back(axes[a].knots.back() + uniform(chance));
    }
    std::vector<double> values(12 * 12 * 12);
    for (double& value : values) value = std::pow(uniform(chance), 9) - 0.1;
    const Program program({with_table("f(x, y, t)", axes, values)});
    for (int boxes = 0; boxes < 200; ++boxes) {
      Box box;
      for (Interval& side : box) {
        side.lower = 8 * uniform(chance) - 1;
        side.upper = side.lower + 5 * std::pow(uniform(chance), 4);
      }
      const Interval range = program.bounds(box).range;
      for (int points = 0; points < 20; ++points) {
        std::array<double, 4> at{};
        for (int d = 0; d < 4; ++d) {
          const double share = std::clamp(2 * uniform(chance) - 0.5, 0., 1.);
          at[d] = std::min(box[d].upper, box[d].lower + share * (box[d].upper - box[d].lower));
        }
        const double value = by_program(program, at);
        ASSERT_TRUE(range.lower <= value && value <= range.upper) << trial << " " << boxes;
      }
    }
  }
}

TEST(Table, IsRoughAtASpikeAlone) {
  Table::Axis axis;
  for (int i = 0; i <= 10000; ++i) axis.knots.push_back(i);
  std::vector<double> values = axis.knots;
  values[7001] = 1e6;
  const Program program({with_table("f(x)", {axis}, values)});
  const Bounds whole = program.bounds({{{0, 10000}}});
  EXPECT_EQ(whole.range.upper, 1e6);
  EXPECT_EQ(whole.rough, 1U);
  const Bounds before = program.bounds({{{0.5, 7000}}});
  EXPECT_EQ(before.range.upper, 7000);
  EXPECT_EQ(before.rough, 0U);
}

TEST(Table, SwitchesWhereItsStepsChange) {
  const Table::Axis axis{{0, 1, 2, 3}, true};
  EXPECT_THAT(switch_times(with_table("x * f(t)", {axis}, {5, 6, 6, 7}), 0, 9), ElementsAre(1, 3));
  EXPECT_THAT(switch_times(with_table("f(t / 60)", {axis}, {5, 6, 6, 7}), 0, 999),
              ElementsAre(60, 180));
  EXPECT_THAT(switch_times(with_table("f(t)", {{axis.knots}}, {5, 6, 6, 7}), 0, 9), ElementsAre());
}

TEST(Region, IsDecidedByAZone) {
  const Formula formula = parse("if(in(clay), 2, x) + 10 * in(\"sand (fine)\") + 100 * in( 7 )");
  EXPECT_THAT(regions_in({formula}), ElementsAre("7", "clay", "sand (fine)"));
  EXPECT_EQ(within(formula, {"clay", "7"})(), 102);
  EXPECT_EQ(by_program(Program({formula}).within({"sand (fine)"}), {0.5}), 10.5);
  EXPECT_EQ(Program({formula}).within({"other"}).bounds({{{0, 1}}}).rough, 0U);
  EXPECT_EQ(within(formula.derivative(Variable::x), {})(), 1);
}

TEST(Region, HasNoValueWithoutAZone) {
  const Formula formula = parse("x + in(clay)");
  EXPECT_THROW(formula(1), std::logic_error);
  EXPECT_THROW(by_program(Program({formula}), {}), std::logic_error);
}

TEST(Region, IsHiddenByADefinition) { EXPECT_EQ(parse("2 * in", {{"in", 3.}})(), 6); }

}  // namespace
}  // namespace slabflow::formula
