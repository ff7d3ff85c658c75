#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

/// What mpirun, mpiexec and srun tell a process through its environment. Needs no MPI.
namespace slabflow::launcher {

/// Whether the process was started as a rank.
bool offers_mpi();
/// 0 and 1 without such a launcher.
int rank();
int rank_count();

/// One of the processes that one srun has started.
struct SlurmTask {
  /// Names the job and the step.
  std::string step;
  int index = 0;
  int count = 1;
};

/// Empty outside a step, as in a job's own script.
std::optional<SlurmTask> slurm_task();

/// Takes Slurm's variables out of the environment while it lives.
class HiddenSlurm {
 public:
  HiddenSlurm();
  ~HiddenSlurm();
  HiddenSlurm(const HiddenSlurm&) = delete;
  HiddenSlurm& operator=(const HiddenSlurm&) = delete;

 private:
  std::vector<std::pair<std::string, std::string>> variables_;
};

}  // namespace slabflow::launcher
