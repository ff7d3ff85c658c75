#include "slabflow/cli/slurm.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "slabflow/cli/processes.h"

namespace slabflow::cli {
namespace {

constexpr const char* script = R"(#!/bin/sh
#SBATCH --job-name={job}
#SBATCH --array=0-{last}
#SBATCH --ntasks=1
#SBATCH --cpus-per-task={threads}
#SBATCH --signal=B:USR1@30

# Submit this script with sbatch, and again to resume the runs that were stopped.
# Run it with the argument "collect" to write sweep.csv and report.html.

cd {working_folder} || exit 1

sweep() {{
  exec {command} \
    "$@"
}}

if [ "${{1-}}" = collect ]; then sweep --collect; fi
sweep --index "${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}" \
  --threads "${{SLURM_CPUS_PER_TASK:-{threads}}}"{quiet}
)";

/// Between single quotes a shell takes everything as text.
std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

/// sbatch reads its lines by rules of its own, so the name keeps only what needs no quotes.
std::string job_name(const std::string& case_path) {
  std::string name = std::filesystem::path(case_path).stem().string();
  const auto is_special = [](unsigned char letter) { return std::isalnum(letter) == 0; };
  std::replace_if(name.begin(), name.end(), is_special, '_');
  return name;
}

}  // namespace

std::string slurm_script(const SweepOptions& options, const SweepPlan& plan) {
  std::string command = shell_word(own_executable().string());
  for (const std::string& word : plan.arguments()) command += " \\\n    " + shell_word(word);
  return fmt::format(
      script, fmt::arg("job", job_name(options.common.case_path)),
      fmt::arg("last", plan.size() - 1), fmt::arg("threads", std::max(1, options.common.threads)),
      fmt::arg("working_folder", shell_word(std::filesystem::current_path().string())),
      fmt::arg("command", command), fmt::arg("quiet", options.common.quiet ? " --quiet" : ""));
}

}  // namespace slabflow::cli
