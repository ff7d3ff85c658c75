#include "slabflow/output/checkpoint_goals.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <locale>

#include "slabflow/support/plain_text.h"

namespace slabflow::output {
namespace {

using adapt::Evidence;
using adapt::GoalRow;
using adapt::LoopRow;
using Line = std::vector<std::string>;

constexpr std::array evidence_figures{&Evidence::sizes,
                                      &Evidence::doubt,
                                      &Evidence::unresolved,
                                      &Evidence::noise,
                                      &Evidence::stuck_in_space,
                                      &Evidence::stuck_in_time,
                                      &Evidence::x,
                                      &Evidence::y,
                                      &Evidence::z,
                                      &Evidence::time};

Line with_numbers(Line line, std::initializer_list<std::optional<double>> numbers) {
  for (const auto& number : numbers) line.push_back(number ? fmt::format("{}", *number) : "");
  return line;
}

Line with_evidence(Line line, const Evidence& evidence) {
  for (const auto member : evidence_figures) line = with_numbers(line, {evidence.*member});
  return line;
}

void append_goal(Table& lines, int loop, const GoalRow& goal) {
  lines.push_back(with_numbers(
      {"goal", std::to_string(loop), goal.name},
      {goal.goal, goal.error, goal.estimate, goal.error_bound, goal.time, goal.shares}));
  if (const auto& place = goal.place)
    lines.push_back(with_numbers({"goal_place"}, {(*place)[0], (*place)[1], (*place)[2]}));
  if (goal.evidence) lines.push_back(with_evidence({"goal_evidence"}, *goal.evidence));
  for (const adapt::Sensitivity& by : goal.sensitivities)
    lines.push_back(with_numbers({"goal_sensitivity", by.constant}, {by.at, by.value, by.change}));
  for (const adapt::CurvePoint& point : goal.curve) {
    lines.push_back(with_numbers({"goal_curve"}, {point.time, point.value, point.estimate,
                                                  point.error_bound, point.error, point.shares}));
  }
}

/// Reads the cells after a line's kind, one by one.
class Cells {
 public:
  explicit Cells(const Line& line) : line_(line) {}
  const std::string& text() { return line_.at(++place_); }
  bool has_more() const { return place_ + 1 < line_.size(); }
  std::optional<double> optional() { return parse_number(text()); }
  double number() { return optional().value(); }

  Evidence evidence() {
    Evidence evidence;
    for (const auto member : evidence_figures) evidence.*member = number();
    return evidence;
  }

  LoopRow& row_among(std::vector<LoopRow>& rows) {
    const int loop = std::stoi(text());
    const auto is_it = [&](const LoopRow& row) { return row.loop == loop; };
    return rows.at(std::find_if(rows.begin(), rows.end(), is_it) - rows.begin());
  }

 private:
  const Line& line_;
  std::size_t place_ = 0;
};

GoalRow read_goal(Cells& cells) {
  GoalRow goal;
  goal.name = cells.text();
  goal.goal = cells.number();
  for (auto* figure : {&goal.error, &goal.estimate, &goal.error_bound, &goal.time})
    *figure = cells.optional();
  goal.shares = cells.number();
  return goal;
}

/// Braces evaluate from left to right.
void read_detail(const std::string& kind, Cells& cells, GoalRow& goal) {
  if (kind == "goal_place") {
    goal.place = Point{cells.number(), cells.number(), cells.number()};
  } else if (kind == "goal_evidence") {
    goal.evidence = cells.evidence();
  } else if (kind == "goal_sensitivity") {
    goal.sensitivities.push_back({cells.text(), cells.number(), cells.number(), cells.optional()});
  } else if (kind == "goal_curve") {
    goal.curve.push_back(
        {cells.number(), cells.number(), cells.optional(), cells.optional(), cells.optional()});
    if (cells.has_more()) goal.curve.back().shares = cells.number();
  }
}

}  // namespace

Table evidence_and_goal_lines(const std::vector<LoopRow>& rows) {
  Table lines;
  for (const LoopRow& row : rows) {
    if (row.evidence)
      lines.push_back(with_evidence({"evidence", std::to_string(row.loop)}, *row.evidence));
    for (const GoalRow& goal : row.goals) append_goal(lines, row.loop, goal);
  }
  return lines;
}

void read_evidence_and_goals(const Table& lines, std::vector<LoopRow>& rows) {
  GoalRow* latest = nullptr;
  for (const Line& line : lines) {
    const std::string& kind = line.at(0);
    Cells cells(line);
    if (kind == "evidence") {
      LoopRow& row = cells.row_among(rows);
      row.evidence = cells.evidence();
    } else if (kind == "goal") {
      LoopRow& row = cells.row_among(rows);
      latest = &row.goals.emplace_back(read_goal(cells));
    } else if (latest != nullptr) {
      read_detail(kind, cells, *latest);
    }
  }
}

bool match_stored_goals(const problem::Problem& problem, std::vector<LoopRow>& rows) {
  for (LoopRow& row : rows) {
    if (row.goals.size() != (problem.has_goal() ? problem.goals.size() : 0)) return false;
    for (auto place = row.goals.begin(); place != row.goals.end(); ++place) {
      const std::string label = problem.goals[place - row.goals.begin()].label();
      const auto stored = std::find_if(place, row.goals.end(), [&](const GoalRow& goal) {
        return boost::algorithm::iequals(goal.name, label, std::locale::classic());
      });
      if (stored == row.goals.end()) return false;
      std::rotate(place, stored, stored + 1);
      place->name = label;
    }
  }
  return true;
}

}  // namespace slabflow::output
