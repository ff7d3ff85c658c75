// The goals of a run, from summary.json, goals.csv and the curve files.

#include <algorithm>
#include <functional>
#include <iterator>
#include <map>
#include <numeric>
#include <optional>

#include "slabflow/output/goal_tables.h"
#include "slabflow/output/report/columns.h"
#include "slabflow/output/report/page_data.h"
#include "slabflow/output/report/summary_goals.h"
#include "slabflow/output/report/thinning.h"
#include "slabflow/output/run_folder.h"

namespace slabflow::output::report {
namespace {

namespace fs = std::filesystem;

// The goals that are shown share each of these.
constexpr std::size_t most_goal_loops = 2000;
constexpr std::size_t most_goal_points = 6000;
constexpr std::size_t most_sensitivities = 1000;

bool is_there(const fs::path& file) {
  std::error_code ignored;
  return fs::is_regular_file(file, ignored);
}

/// Empty for a label that is no file's name.
fs::path curve_path(const fs::path& folder, const DescribedGoal& goal) {
  if (goal.label.find('/') != std::string::npos) return {};
  return folder / curve_file(goal.is_named ? goal.label : "");
}

/// goals.csv. An earlier release wrote none.
class GoalLoops {
 public:
  explicit GoalLoops(const fs::path& file) {
    if (!is_there(file)) return;
    const std::size_t name = table_.emplace(file).column("name");
    for (std::size_t row = 0; row < table_->rows(); ++row) {
      std::vector<std::size_t>& rows = rows_[table_->text(row, name)];
      if (rows.empty()) labels_.push_back(table_->text(row, name));
      rows.push_back(row);
    }
  }

  /// What can be said of the goals of a run that has not ended, and so has no summary.
  std::vector<DescribedGoal> last_goals(const fs::path& folder) const {
    std::vector<DescribedGoal> goals;
    for (const std::string& label : labels_) {
      const std::size_t row = rows_.at(label).back();
      DescribedGoal& goal = goals.emplace_back();
      goal.label = label;
      goal.is_named = label != lone_goal_label || labels_.size() > 1;
      // A curve has the time of its peak. Beside another goal, such a file is the user's own.
      goal.is_curve = cell(row, "time") != "null" && is_there(curve_path(folder, goal));
      if (goal.is_curve) goal.kind.emplace_back("when", json_string("curve"));
      for (const char* name : {"goal", "error_bound", "estimate", "error", "time"})
        goal.figures.emplace_back(name, cell(row, name));
      goal.figures.emplace_back("place",
                                json_array({cell(row, "x"), cell(row, "y"), cell(row, "z")}));
    }
    return goals;
  }

  /// Rows [loop, goal, error_bound, estimate, error].
  std::string loops(const std::string& label, std::size_t most) const {
    std::vector<std::string> loops;
    if (const auto found = rows_.find(label); found != rows_.end())
      for (const std::size_t i : spread(found->second.size(), most)) {
        const std::size_t row = found->second[i];
        loops.push_back(json_array({cell(row, "loop"), cell(row, "goal"), cell(row, "error_bound"),
                                    cell(row, "estimate"), cell(row, "error")}));
      }
    return json_array(loops);
  }

 private:
  std::string cell(std::size_t row, const char* name) const {
    return json_number(table_->number(row, table_->column(name)));
  }

  std::optional<Columns> table_;
  std::vector<std::string> labels_;
  std::map<std::string, std::vector<std::size_t>> rows_;
};

/// Its points are [time, value, bound], and keep the extremes of the values and of the bounds.
std::string curve(const fs::path& file, std::size_t most) {
  const Columns table(file);
  const std::vector<double> times = table.numbers(table.column("t"));
  const std::vector<double> values = table.numbers(table.column("value"));
  const std::vector<double> bounds = table.numbers(table.column("error_bound"));
  std::vector<std::size_t> kept;
  if (table.rows() <= most) {
    kept = spread(table.rows(), most);
  } else {
    const std::vector<std::size_t> of_values = outline(values, most / 2);
    const std::vector<std::size_t> of_bounds = outline(bounds, most / 2);
    std::set_union(of_values.begin(), of_values.end(), of_bounds.begin(), of_bounds.end(),
                   std::back_inserter(kept));
  }
  std::vector<std::string> points;
  points.reserve(kept.size());
  for (const std::size_t i : kept)
    points.push_back(json_array(
        {json_number(times[i], 8), json_number(values[i], 12), json_number(bounds[i], 6)}));
  return json_object({{"file", json_string(file.filename().string())},
                      {"count", std::to_string(table.rows())},
                      {"points", json_array(points)}});
}

/// In their order. If some must go, those without a tolerance go first, and unmet ones last.
std::vector<DescribedGoal> fitting_goals(const std::vector<DescribedGoal>& goals) {
  std::vector<std::size_t> kept(goals.size());
  std::iota(kept.begin(), kept.end(), 0);
  const auto rank = [&](std::size_t i) {
    return std::pair(goals[i].is_unmet, goals[i].has_tolerance);
  };
  std::stable_sort(kept.begin(), kept.end(),
                   [&](std::size_t a, std::size_t b) { return rank(a) > rank(b); });
  kept.resize(std::min(kept.size(), most_goals));
  std::sort(kept.begin(), kept.end());
  std::vector<DescribedGoal> fitting;
  fitting.reserve(kept.size());
  for (const std::size_t i : kept) fitting.push_back(goals[i]);
  return fitting;
}

template <typename Predicate>
std::size_t count(const std::vector<DescribedGoal>& goals, Predicate holds) {
  return std::count_if(goals.begin(), goals.end(),
                       [&](const DescribedGoal& goal) { return std::invoke(holds, goal); });
}

}  // namespace

std::string goal_data(const fs::path& folder) {
  const GoalLoops table(folder / goals_file);
  const std::vector<DescribedGoal> all = is_there(folder / summary_file)
                                             ? described_goals(folder / summary_file)
                                             : table.last_goals(folder);
  const std::vector<DescribedGoal> shown = fitting_goals(all);
  const std::size_t curves = count(shown, &DescribedGoal::is_curve);
  const std::size_t sensitive =
      count(shown, [](const DescribedGoal& goal) { return !goal.sensitivities.empty(); });

  std::vector<std::string> objects;
  for (const DescribedGoal& goal : shown) {
    JsonMembers members = goal.kind;
    members.insert(members.end(), goal.figures.begin(), goal.figures.end());
    members.emplace_back("name", json_string(goal.is_named ? goal.label : "", longest_name));
    members.emplace_back(
        "loops", table.loops(goal.label, std::min(most_loops, most_goal_loops / shown.size())));
    if (const fs::path file = curve_path(folder, goal); goal.is_curve && is_there(file))
      members.emplace_back("curve",
                           curve(file, std::min(most_curve_points, most_goal_points / curves)));
    if (std::vector<std::string> largest = goal.sensitivities; !largest.empty()) {
      largest.resize(std::min(largest.size(), most_sensitivities / sensitive));
      members.emplace_back("sensitivities", json_array(largest));
      members.emplace_back("sensitivity_count", std::to_string(goal.sensitivities.size()));
    }
    objects.push_back(json_object(members));
  }
  return json_object({{"shown", json_array(objects)},
                      {"count", std::to_string(all.size())},
                      {"with_tolerance", std::to_string(count(all, &DescribedGoal::has_tolerance))},
                      {"unmet", std::to_string(count(all, &DescribedGoal::is_unmet))}});
}

}  // namespace slabflow::output::report
