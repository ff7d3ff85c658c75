#include <algorithm>
#include <limits>

#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/report/columns.h"
#include "slabflow/output/report/json_text.h"
#include "slabflow/output/report/page_data.h"
#include "slabflow/output/report/thinning.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/support/errors.h"

namespace slabflow::output::report {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_probes = 250;
constexpr std::size_t most_probe_points = 15'000;
constexpr std::size_t most_parameter_bytes = 50'000;
constexpr int curve_digits = 8;

/// Pairs [time, value].
std::string curve(const std::vector<double>& times, const std::vector<double>& values,
                  std::size_t most = most_curve_points) {
  std::vector<std::string> points;
  for (const std::size_t i : outline(values, most))
    points.push_back(
        json_array({json_number(times[i], curve_digits), json_number(values[i], curve_digits)}));
  return json_array(points);
}

std::string loops(const fs::path& file) {
  const Columns table(file);
  std::vector<std::string> rows;
  for (const std::size_t row : spread(table.rows(), most_loops)) {
    JsonMembers members;
    for (const char* name :
         {"loop", "flow_slabs", "flow_max_cells", "flow_unknowns", "flow_error", "transport_slabs",
          "transport_max_cells", "transport_unknowns", "goal", "error", "eta_space", "eta_time",
          "eta_flow", "estimate", "error_bound", "effectivity", "seconds"})
      members.emplace_back(name, json_number(table.number(row, table.column(name))));
    rows.push_back(json_object(members));
  }
  return json_array(rows);
}

/// For each problem, its slabs' lengths and cells against their ends.
std::string slabs(const fs::path& file) {
  const Columns table(file);
  const std::size_t problem = table.column("problem");
  const std::vector<double> all_starts = table.numbers(table.column("start"));
  const std::vector<double> all_ends = table.numbers(table.column("end"));
  const std::vector<double> all_cells = table.numbers(table.column("cells"));
  JsonMembers parts;
  for (const char* part : {"transport", "flow"}) {
    std::vector<double> ends;
    std::vector<double> lengths;
    std::vector<double> cells;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (table.text(row, problem) != part) continue;
      ends.push_back(all_ends[row]);
      lengths.push_back(all_ends[row] - all_starts[row]);
      cells.push_back(all_cells[row]);
    }
    if (!ends.empty())
      parts.emplace_back(
          part, json_object({{"lengths", curve(ends, lengths)}, {"cells", curve(ends, cells)}}));
  }
  return json_object(parts);
}

std::string history(const fs::path& file) {
  const Columns table(file);
  const std::vector<double> times = table.numbers(table.column("t"));
  JsonMembers members;
  for (const char* name : {"mass", "minimum", "maximum"})
    members.emplace_back(name, curve(times, table.numbers(table.column(name))));

  const std::size_t first_probe = table.column("maximum") + 1;
  const std::size_t probe_count = table.header().size() - first_probe;
  const std::vector<std::size_t> shown = spread(probe_count, most_probes);
  std::vector<std::string> probes;
  for (const std::size_t probe : shown) {
    const std::size_t column = first_probe + probe;
    const std::size_t points = std::min(most_curve_points, most_probe_points / shown.size());
    probes.push_back(json_object({{"name", json_string(table.header()[column], 80)},
                                  {"points", curve(times, table.numbers(column), points)}}));
  }
  members.emplace_back("probes", json_array(probes));
  members.emplace_back("probe_count", std::to_string(probe_count));
  return json_object(members);
}

std::string at_most(std::size_t bytes, const fs::path& file, std::string text) {
  if (text.size() > bytes)
    throw InputError({file.string()}, "slabflow did not write this file; delete it");
  return text;
}

std::string summary(const fs::path& file) {
  const std::string all = read_json_object(file, "status", std::numeric_limits<int>::max());
  // These two grow with the number of goals. goal_data() takes what fits.
  return at_most(200'000, file, without_members(all, {"goals", "without_error_bar"}));
}

std::string pictures(const fs::path& file) {
  return at_most(most_picture_bytes, file, read_json_object(file, "frames", pictures_format));
}

std::string parameters(const fs::path& file) {
  return json_string(read_file(file), most_parameter_bytes);
}

}  // namespace

std::string run_data(const fs::path& folder) {
  JsonMembers members;
  const auto add = [&](const char* name, const char* file, std::string (*read)(const fs::path&)) {
    std::error_code error;
    if (fs::exists(folder / file, error)) members.emplace_back(name, read(folder / file));
  };
  add("summary", summary_file, summary);
  add("loops", convergence_file, loops);
  members.emplace_back("goals", goal_data(folder));
  add("slabs", slabs_file, slabs);
  add("history", history_file, history);
  add("parameters", parameters_file, parameters);
  add("pictures", pictures_file, pictures);
  return json_object(members);
}

}  // namespace slabflow::output::report
