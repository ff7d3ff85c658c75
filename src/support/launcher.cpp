#include "slabflow/support/launcher.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <string_view>

#include "slabflow/support/plain_text.h"

namespace slabflow::launcher {
namespace {

/// Of the first variable that holds one.
std::optional<std::int64_t> number(std::initializer_list<const char*> names) {
  for (const char* name : names)
    if (const char* text = std::getenv(name))
      if (const auto value = parse_integer(text)) return value;
  return std::nullopt;
}

}  // namespace

bool offers_mpi() { return number({"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}).has_value(); }

int rank() {
  return static_cast<int>(number({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}).value_or(0));
}

int rank_count() {
  if (!offers_mpi()) return 1;
  return static_cast<int>(number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}).value_or(1));
}

std::optional<SlurmTask> slurm_task() {
  const auto step = number({"SLURM_STEP_ID", "SLURM_STEPID"});
  if (!step) return std::nullopt;
  // A job that is queued again keeps its number, and counts its steps anew.
  return SlurmTask{fmt::format("{}.{}.{}", number({"SLURM_JOB_ID", "SLURM_JOBID"}).value_or(0),
                               number({"SLURM_RESTART_COUNT"}).value_or(0), *step),
                   static_cast<int>(number({"SLURM_PROCID"}).value_or(0)),
                   static_cast<int>(number({"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}).value_or(1))};
}

HiddenSlurm::HiddenSlurm() {
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    const std::size_t equals = text.find('=');
    if (text.rfind("SLURM_", 0) == 0 && equals != std::string_view::npos)
      variables_.emplace_back(text.substr(0, equals), text.substr(equals + 1));
  }
  for (const auto& [name, value] : variables_) unsetenv(name.c_str());
}

HiddenSlurm::~HiddenSlurm() {
  for (const auto& [name, value] : variables_) setenv(name.c_str(), value.c_str(), 1);
}

}  // namespace slabflow::launcher
