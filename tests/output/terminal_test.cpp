#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "sample_goals.h"
#include "slabflow/cli/goal_listing.h"
#include "slabflow/cli/goal_wording.h"
#include "slabflow/cli/text_columns.h"
#include "slabflow/cli/wording.h"

namespace slabflow::cli {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class Wording : public testing::Test {
 protected:
  problem::Problem problem = test::three_goals();
  adapt::LoopRow row = test::row_of_three_goals(2);
};

TEST(Columns, AreAlignedByCharactersAndLeftOutIfEmpty) {
  EXPECT_EQ(aligned({{"a", "unused", "b"}, {"Wärme", "", "1"}, {"温度", "", ""}, {"温", "", "2"}}),
            "a      b\nWärme  1\n温度\n温     2");
}

TEST_F(Wording, TheTableOfLoopsNamesTheLeadingGoalAndTheFurthest) {
  EXPECT_EQ(table_heading(problem) + "\n" + table_row(problem, row),
            "                          error  furthest    bound /\n"
            "loop           Wärme      bound      goal  tolerance   seconds\n"
            "   2   4.0000000e+00   2.50e-01       all          3      0.00");
  row.goals[1].error_bound.reset();
  EXPECT_THAT(table_row(problem, row), ContainsRegex(" Wärme +- +0.00$"));
  row.goals[2].error_bound.reset();
  EXPECT_THAT(table_row(problem, row), ContainsRegex("e.00 +- +- +- +0.00$"));
}

TEST_F(Wording, TheListingSaysWhatHasNoErrorBar) {
  EXPECT_EQ(
      goal_listing(problem, row),
      R"(goal   what                 value              tolerance          true error  at                     curve
port   point, peak         -2.000 +- 1.25e-01                                 t = 1                  curve-port.csv
Wärme  maximum of u^2       4.000 +- 2.50e-01  5.00e-01 met       1.25e-01    t = 0.5, (0.25, 0.75)
all    field, norm, final   2.000 +- 7.50e-01  2.50e-01 not met
A curve's value is its peak, and its bound holds at every time.
A field's value is its L2 norm, and its bound is that of its error's L2 norm.
Times and places have no error bar.

goal   by      derivative   relative   change since the loop before
Wärme  D = 2  -3.0000e+00  -1.50       5.0e-01
Wärme  k = 0   2.5000e-01   0.00       -
Sensitivities have no error bar. The relative one is constant * derivative / goal.)");
  row.goals[2].error_bound.reset();
  EXPECT_THAT(goal_listing(problem, row), HasSubstr(" 2 (no error bound)"));
}

TEST_F(Wording, ALoneNumberIsListedOnlyWithItsSensitivities) {
  problem.goals = {problem::Goal()};
  row.goals = {row.goals[1]};
  EXPECT_THAT(goal_listing(problem, row), HasSubstr("D = 2"));
  row.goals[0].sensitivities.clear();
  EXPECT_EQ(goal_listing(problem, row), "");
}

TEST_F(Wording, TheAnswerSaysWhatItsBoundMeans) {
  EXPECT_EQ(answer(problem, row), "Wärme = 4.000 +- 2.50e-01");
  problem.goals[1].tolerance = 0;
  EXPECT_EQ(answer(problem, row), "L2 norm of all = 2.000 (L2 error at most 7.50e-01)");
  problem.goals[0].tolerance = 1;
  EXPECT_EQ(answer(problem, row),
            "peak of port = -2.000 +- 1.25e-01 (the bound holds at every time)");
}

TEST_F(Wording, MissedTolerancesAreNamed) {
  EXPECT_EQ(missed_tolerances(problem, row), "The goal 'all' missed its tolerance");
  problem.goals[0].tolerance = problem.goals[1].tolerance = 1e-9;
  EXPECT_EQ(missed_tolerances(problem, row),
            "The goals 'port', 'Wärme' and 'all' missed their tolerances");
}

TEST_F(Wording, OnlyAGoalThatMayBeZeroIsAskedForAnAbsoluteTolerance) {
  EXPECT_EQ(advice_on_zero_goals(problem, row), "");
  row.goals[2].goal = -0.75;
  EXPECT_THAT(advice_on_zero_goals(problem, row),
              ContainsRegex("'all' may be zero.* absolute Goal all/Tolerance$"));
  problem.goals[2].tolerance = 1e-9;
  EXPECT_EQ(advice_on_zero_goals(problem, row), "");
}

}  // namespace
}  // namespace slabflow::cli
