#include "slabflow/output/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "slabflow/output/fields/vtk.h"
#include "slabflow/output/files.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;

constexpr const char* fields_folder = "fields";
constexpr std::array<std::pair<adapt::Part, std::string_view>, 2> parts = {
    {{adapt::Part::transport, "transport"}, {adapt::Part::flow, "flow"}}};

std::string collection_name(std::string_view part) { return fmt::format("{}.pvd", part); }

/// Drops `prefix` and a number, padded to `width` as in our names, from the start of `name`.
bool consume_number(std::string_view& name, std::string_view prefix, std::size_t width) {
  if (name.substr(0, prefix.size()) != prefix) return false;
  const std::string_view rest = name.substr(prefix.size());
  const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
  if (digits < width || (digits > width && rest.front() == '0')) return false;
  name = rest.substr(digits);
  return true;
}

bool is_grid_name(std::string_view name) {
  for (const auto& [part, stem] : parts)
    if (consume_number(name, fmt::format("{}-", stem), 4))
      return name == ".vtu" || name == ".pvtu" ||
             (consume_number(name, "-rank-", 1) && name == ".vtu");
  return false;
}

bool is_loop_name(std::string_view name) {
  return consume_number(name, "loop-", 2) && name.empty();
}

/// Empty if the folder does not exist.
std::vector<fs::path> entries(const fs::path& folder) {
  std::error_code error;
  return {fs::directory_iterator(folder, error), fs::directory_iterator()};
}

void remove_if_empty(const fs::path& folder) {
  std::error_code ignored;
  if (fs::is_directory(fs::symlink_status(folder, ignored))) fs::remove(folder, ignored);
}

void remove_collections(const fs::path& folder) {
  for (const auto& [part, stem] : parts) {
    remove_file(folder / collection_name(stem));
    remove_file(temporary_path(folder / collection_name(stem)));
  }
}

void remove_grids(const fs::path& folder) {
  for (const fs::path& file : entries(folder)) {
    // A run that was killed may have left a file under its temporary name.
    const std::string inner = file.stem().string().substr(1);
    const bool is_temporary = temporary_path(folder / inner) == file;
    if (is_grid_name(is_temporary ? inner : file.filename().string())) remove_file(file);
  }
}

/// Returns the name of the file that stands for all ranks' cells. Collective.
std::string write_grid(const fs::path& folder, const std::string& stem,
                       const adapt::Snapshot& snapshot, double time) {
  const vtk::DoubleArrays doubles = vtk::double_arrays(snapshot);
  if (ranks::count() == 1) {
    write_file(folder / (stem + ".vtu"), vtk::grid(snapshot, doubles, time));
    return stem + ".vtu";
  }
  const auto piece_name = [&](int rank) { return fmt::format("{}-rank-{}.vtu", stem, rank); };
  if (snapshot.cells > 0)
    write_file(folder / piece_name(ranks::self()), vtk::grid(snapshot, doubles, time));

  std::vector<double> cells(ranks::count());
  cells[ranks::self()] = static_cast<double>(snapshot.cells);
  ranks::sum(cells);
  std::vector<std::string> pieces;
  for (int rank = 0; rank < ranks::count(); ++rank)
    if (cells[rank] > 0) pieces.push_back(piece_name(rank));
  if (ranks::is_first())
    write_file(folder / (stem + ".pvtu"), vtk::parallel_grid(snapshot, doubles, time, pieces));
  return stem + ".pvtu";
}

/// Writes one problem's grids to `folder / subfolder`, and lists them.
void write_series(const fs::path& folder, const fs::path& subfolder,
                  const adapt::Solution& solution, adapt::Part part, std::string_view stem,
                  const std::vector<double>& times) {
  std::vector<vtk::TimeStep> steps(times.size());
  const auto list_steps = [&] {
    steps.erase(std::find_if(steps.begin(), steps.end(),
                             [](const vtk::TimeStep& step) { return step.file.empty(); }),
                steps.end());
    if (!ranks::is_first() || steps.empty()) return;
    if (subfolder != fields_folder)
      write_file(folder / subfolder / collection_name(stem), vtk::collection(steps));
    for (vtk::TimeStep& step : steps) step.file = (subfolder / step.file).generic_string();
    write_file(folder / collection_name(stem), vtk::collection(steps));
  };

  std::vector<adapt::Snapshot> snapshots(times.size());
  const auto take = [&](std::size_t i) {
    interrupt::check();
    snapshots[i] = solution.snapshot(part, times[i]);
  };
  const auto write = [&](std::size_t i) {
    const adapt::Snapshot snapshot = std::move(snapshots[i]);
    const std::string name = fmt::format("{}-{:04}", stem, i);
    steps[i] = {times[i], write_grid(folder / subfolder, name, snapshot, times[i])};
  };
  try {
    threads::pipeline(times.size(), 3, {{true, take}, {false, write}});
  } catch (const interrupt::Interrupted&) {
    list_steps();
    throw;
  }
  list_steps();
}

}  // namespace

void write_fields(const fs::path& folder, const problem::Problem& problem,
                  const adapt::Solution& solution, int loop) {
  using Fields = problem::Output::Fields;
  if (problem.output.fields == Fields::none) return;
  fs::path subfolder = fields_folder;
  if (problem.output.fields == Fields::every) subfolder /= fmt::format("loop-{:02}", loop);

  if (ranks::is_first()) {
    // No collection may ever list a mixture of two solutions.
    remove_collections(folder);
    if (problem.output.fields == Fields::every) remove_collections(folder / subfolder);
    remove_grids(folder / subfolder);
    make_folder(folder / subfolder);
  }
  ranks::barrier();

  for (const auto& [part, stem] : parts) {
    const std::vector<double> ends = solution.slab_ends(part);
    if (ends.empty()) continue;
    const bool is_steady = part == adapt::Part::flow && problem.has_steady_flow();
    write_series(folder, subfolder, solution, part, stem,
                 problem.output.times.empty() || is_steady ? ends : problem.output.times);
  }
}

void remove_fields(const fs::path& folder) {
  remove_collections(folder);
  for (const fs::path& entry : entries(folder / fields_folder)) {
    if (!is_loop_name(entry.filename().string())) continue;
    remove_collections(entry);
    remove_grids(entry);
    remove_if_empty(entry);
  }
  remove_grids(folder / fields_folder);
  remove_if_empty(folder / fields_folder);
}

}  // namespace slabflow::output
