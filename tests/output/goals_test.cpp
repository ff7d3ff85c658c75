#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <nlohmann/json.hpp>

#include "sample_goals.h"
#include "scratch_folder.h"
#include "slabflow/output/checkpoint_goals.h"
#include "slabflow/output/checkpoint_header.h"
#include "slabflow/output/files.h"
#include "slabflow/output/goal_tables.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/output/summary.h"
#include "slabflow/output/tables.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;
using testing::ElementsAre;

class Goals : public testing::Test {
 protected:
  Json summary(const std::optional<adapt::LoopRow>& last) const {
    write_summary(folder / summary_file, problem, {Status::limit, "", last, {}});
    return Json::parse(read_file(folder / summary_file));
  }

  std::string header() const {
    return format_header({{}, {{test::row_of_three_goals(1), row}, {{}}}, {}}, {});
  }

  const test::ScratchFolder scratch;
  const fs::path folder = scratch.path;
  problem::Problem problem = test::three_goals();
  adapt::LoopRow row = test::row_of_three_goals(2);
};

TEST_F(Goals, HaveARowEach) {
  const Table table = goals_table({row}, 2);
  EXPECT_EQ(format_csv(table),
            "loop,name,goal,error_bound,estimate,error,effectivity,time,x,y,z\n"
            "2,port,-2,0.125,0.03125,,,1,,,\n"
            "2,Wärme,4,0.25,0.0625,0.125,0.5,0.5,0.25,0.75,\n"
            "2,all,2,0.75,0.5,,,,,,\n");
  EXPECT_EQ(goals_table({row}, 3).at(2).back(), "0");
}

TEST_F(Goals, ACurveHasABoundAtEachTime) {
  const Table table = curve_table(row.goals[0].curve);
  EXPECT_EQ(format_csv(table), "t,value,error_bound\n0.5,1,0.125\n1,-2,\n");
}

TEST_F(Goals, OnlyTheCurvesThatWereWrittenAreRemoved) {
  const auto written = write_loop_tables(folder, problem, {row});
  EXPECT_THAT(written, testing::IsSupersetOf({"curve-port.csv", "goals.csv", "convergence.csv"}));
  for (const char* name : {"curve-measured.csv", "curve-all.csv", "curve.csv"})
    fs::copy_file(folder / "curve-port.csv", folder / name);
  remove_results(folder);
  for (const std::string& name : written) EXPECT_FALSE(fs::exists(folder / name)) << name;
  EXPECT_EQ(std::distance(fs::directory_iterator(folder), fs::directory_iterator()), 3);
}

TEST_F(Goals, TheSummaryHasThemInTheOrderOfTheCase) {
  const Json json = summary(row);
  EXPECT_EQ(json["goals"]["Wärme"], Json::parse(R"({
    "goal": 4, "error_bound": 0.25, "estimate": 0.0625, "error": 0.125, "time": 0.5,
    "place": [0.25, 0.75],
    "sensitivities": {"D": {"value": -3, "change": 0.5, "at": 2},
                      "k": {"value": 0.25, "change": null, "at": 0}},
    "type": "maximum", "quantity": "u^2", "when": "all", "tolerance": 0.5, "relative_tolerance": 0,
    "met": true, "named": true, "curve_file": null})"));
  EXPECT_EQ(json["goals"].begin().key(), "port");
  EXPECT_EQ(json["goals"]["port"]["met"], nullptr);
  EXPECT_EQ(json["goals"]["port"]["when"], "curve");
  EXPECT_EQ(json["goals"]["port"]["curve_file"], "curve-port.csv");
  EXPECT_EQ(json["goals"]["all"]["met"], false);
  EXPECT_EQ(json["goals"]["all"]["when"], "final");
  EXPECT_EQ(json["goals"]["all"]["sensitivities"], Json::object());
  EXPECT_EQ(json["corrected_goal"], 4.0625);
  EXPECT_EQ(json["eta_space"], 0.0625);
}

TEST_F(Goals, TheLargerOfTheTwoTolerancesCounts) {
  problem.goals[2].tolerance = 0.75;
  EXPECT_EQ(summary(row)["goals"]["all"]["met"], true);
  row.goals[2].error_bound.reset();
  EXPECT_EQ(summary(row)["goals"]["all"]["met"], false);
}

TEST_F(Goals, TheSummaryListsWhatHasNoErrorBar) {
  row.goals[2].error_bound.reset();
  EXPECT_THAT(summary(row)["without_error_bar"].get<std::vector<std::string>>(),
              ElementsAre("corrected_goal", "goals/port/time", "goals/Wärme/time",
                          "goals/Wärme/place", "goals/Wärme/sensitivities", "goals/all/goal"));
}

TEST_F(Goals, HaveNoValuesBeforeTheFirstLoop) {
  const Json json = summary(std::nullopt);
  EXPECT_EQ(json["goals"]["all"]["goal"], nullptr);
  EXPECT_EQ(json["without_error_bar"], Json::array());
  problem.goals.resize(1);
  problem.goals.front().type = problem::Goal::Type::none;
  EXPECT_EQ(summary(std::nullopt)["goals"], Json::object());
}

TEST_F(Goals, TheColumnsFollowAGoalThatTakesTheLead) {
  problem.goals[1].tolerance = 0;
  const Json json = summary(row);
  EXPECT_EQ(json["goal_type"], "field");
  for (const char* name : {"goal", "error_bound", "estimate", "error"})
    EXPECT_EQ(json[name], json["goals"]["all"][name]) << name;
  EXPECT_EQ(json["eta_space"], nullptr);
  EXPECT_EQ(json["corrected_goal"], nullptr);
  write_loop_tables(folder, problem, {row});
  EXPECT_EQ(loop_rows(read_csv(folder / convergence_file)).at(0).goal, 2);

  problem.goals[0].tolerance = 1;
  EXPECT_EQ(summary(row)["goal"], -2);
  EXPECT_EQ(summary(row)["corrected_goal"], nullptr);
}

TEST_F(Goals, ASweepReadsThemFromASummaryIfItCan) {
  summary(row);
  const auto goals = summary_goals(read_summary(folder / summary_file));
  ASSERT_EQ(goals.size(), 3U);
  EXPECT_EQ(goals[1].label, "Wärme");
  EXPECT_EQ(goals[1].error_bound, 0.25);
  EXPECT_EQ(goals[1].sensitivities.at(0).second, -3);
  EXPECT_TRUE(goals[0].is_curve && !goals[0].misses_tolerance && goals[2].misses_tolerance);
  for (const char* damaged : {"", "3", R"({"a": 1})", R"({"a": {}})"})
    EXPECT_TRUE(summary_goals({{"goals", damaged}}).empty()) << damaged;
}

TEST_F(Goals, ACheckpointKeepsEveryFigure) {
  const double infinity = std::numeric_limits<double>::infinity();
  row.goals[1].shares = 0.1 + 0.2;
  row.goals[1].evidence = {1, 2, infinity, 4, 5, 6, 7, 8, 9, 10};
  row.goals[1].place = Point{1. / 3, -2, 3};
  const auto rows = parse_header(header() + "goal_of_a_later_release,1\n").first.state.rows;
  EXPECT_EQ(goals_table(rows, 3), goals_table({test::row_of_three_goals(1), row}, 3));
  EXPECT_EQ(evidence_and_goal_lines({rows.at(1)}), evidence_and_goal_lines({row}));

  const adapt::GoalRow& hot = rows.at(1).goals.at(1);
  EXPECT_EQ(hot.shares, 0.1 + 0.2);
  EXPECT_EQ(hot.evidence.value().unresolved, infinity);
  EXPECT_EQ(hot.evidence.value().time, 10);
  EXPECT_FALSE(rows[0].goals.at(1).evidence);
  EXPECT_THAT(hot.sensitivities, ElementsAre(testing::FieldsAre("D", 2, -3, 0.5),
                                             testing::FieldsAre("k", 0, 0.25, std::nullopt)));
  EXPECT_THAT(rows[0].goals[0].curve,
              ElementsAre(testing::FieldsAre(0.5, 1, 0.03125, 0.125, 1e-3, 0),
                          testing::FieldsAre(1, -2, std::nullopt, std::nullopt, std::nullopt, 0)));
}

TEST_F(Goals, AGoalOfALoopThatIsNotThereIsNoHeader) {
  EXPECT_THROW(parse_header(header() + "goal,3,port,1,,,,,0\n"), std::logic_error);
  EXPECT_THROW(parse_header(header() + "goal_curve,1\n"), std::logic_error);
}

TEST_F(Goals, StoredOnesAreMatchedByName) {
  std::reverse(problem.goals.begin(), problem.goals.end());
  problem.goals[0].name = "All";
  std::vector rows{row};
  ASSERT_TRUE(match_stored_goals(problem, rows));
  EXPECT_EQ(rows[0].goals[0].name, "All");
  EXPECT_EQ(rows[0].goals[0].goal, 2);
  EXPECT_EQ(rows[0].goals[2].curve.size(), 2U);
  problem.goals[0].name = "other";
  EXPECT_FALSE(match_stored_goals(problem, rows));
}

}  // namespace
}  // namespace slabflow::output
