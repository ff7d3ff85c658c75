#include "slabflow/cli/lone_copies.h"

#include <fmt/format.h>

#include <chrono>
#include <string>
#include <thread>

#include "slabflow/cli/stopping.h"
#include "slabflow/output/files.h"
#include "slabflow/output/open_file.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/launcher.h"
#include "slabflow/support/ranks.h"

namespace slabflow::cli {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr const char* mark_prefix = ".slabflow.task-";
/// A task that comes later still finds the marks, and is refused by itself.
constexpr auto time_to_arrive = 2s;

/// Also removes the marks of other steps.
int count_marks(const fs::path& folder, const std::string& step_prefix) {
  int count = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename().string();
    if (name.rfind(step_prefix, 0) == 0)
      ++count;
    else if (name.rfind(mark_prefix, 0) == 0)
      output::remove_file(entry.path());
  }
  return count;
}

}  // namespace

void refuse_unjoined_ranks() {
  if (ranks::count() > 1 || launcher::rank_count() <= 1) return;
  throw InputError(
      {"slabflow"},
      fmt::format("{} ranks were started, but MPI has not joined them. Start them with "
                  "the mpirun of the MPI that slabflow was built with, or with srun "
                  "--mpi=pmix.",
                  launcher::rank_count()));
}

void refuse_lone_copies(const fs::path& folder) {
  const auto task = launcher::slurm_task();
  if (!task || task->count <= 1 || ranks::count() > 1) return;
  // Each task leaves its mark before it looks, so of any two at least one sees the other.
  const std::string step_prefix = mark_prefix + task->step + "-";
  output::make_folder(folder);
  const fs::path mark = folder / (step_prefix + std::to_string(task->index));
  output::OpenFile(mark, output::OpenFile::Mode::update).close();
  const Clock::time_point deadline = Clock::now() + time_to_arrive;
  while (count_marks(folder, step_prefix) <= 1) {
    if (Clock::now() >= deadline) return;
    std::this_thread::sleep_for(100ms);
  }
  throw InputError(
      {folder.string()},
      fmt::format("srun has started {} tasks without MPI, and several would write to "
                  "this folder. Join them with srun --mpi=pmix or mpirun, or start one "
                  "with srun -n 1, or give each its own --output.",
                  task->count));
}

}  // namespace slabflow::cli
