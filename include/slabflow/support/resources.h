#pragma once

#include <filesystem>
#include <optional>

/// How much of the machine this process may use.
namespace slabflow::resources {

/// What containers and schedulers set through cgroups. Empty where there is no limit.
struct Limits {
  /// Processor seconds a second, which need not be whole.
  std::optional<double> cores;
  std::optional<double> bytes;
};

/// The tightest limits on this process's group and those above it, in cgroups of version 1 or 2.
/// `root` holds proc/ and sys/.
Limits cgroup_limits(const std::filesystem::path& root = "/");

/// The cores that the process is bound to, as by mpirun, taskset or a cpuset.
int bound_cores();

/// The bound cores, or fewer if `limits` leave less time than theirs.
int usable_cores(const Limits& limits = cgroup_limits());

/// The memory for work that is done ahead of its turn.
double spare_bytes(const Limits& limits = cgroup_limits());

}  // namespace slabflow::resources
