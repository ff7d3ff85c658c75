#include "slabflow/support/resources.h"

#include <oneapi/tbb/info.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "slabflow/support/plain_text.h"

namespace slabflow::resources {
namespace {

namespace fs = std::filesystem;

constexpr double most_spare_bytes = 1.5e9;
/// The rest is for the solutions of all slabs and for the step at hand.
constexpr double spare_share = 0.25;

/// The word at `position` of a file. "No limit" is "max", -1 or, for memory, nearly 2^63.
std::optional<double> read_limit(const fs::path& path, int position = 0) {
  std::ifstream file(path);
  std::string word;
  for (int i = 0; i <= position; ++i)
    if (!(file >> word)) return std::nullopt;
  const auto number = parse_number(word);
  return number && *number > 0 && *number < 1e18 ? number : std::nullopt;
}

std::optional<double> ratio(std::optional<double> quota, std::optional<double> period) {
  return quota && period ? std::optional(*quota / *period) : std::nullopt;
}

void tighten(std::optional<double>& limit, std::optional<double> other) {
  if (other && (!limit || *other < *limit)) limit = other;
}

/// From the mount down to the group. A container sees its own group at the mount, and may lack the
/// folders below.
std::vector<fs::path> folders_down_to(const fs::path& mount, const fs::path& group) {
  std::vector<fs::path> folders{mount};
  for (const fs::path& name : group.relative_path()) {
    if (name == "..") break;
    folders.push_back(folders.back() / name);
  }
  return folders;
}

bool lists(const std::string& controllers, const std::string& name) {
  return ("," + controllers + ",").find("," + name + ",") != std::string::npos;
}

}  // namespace

Limits cgroup_limits(const fs::path& root) {
  const fs::path mount = root / "sys/fs/cgroup";
  Limits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    std::istringstream fields(line);
    std::string hierarchy, controllers, group;
    std::getline(std::getline(std::getline(fields, hierarchy, ':'), controllers, ':'), group);
    if (controllers.empty()) {
      for (const fs::path& folder : folders_down_to(mount, group)) {
        tighten(limits.cores,
                ratio(read_limit(folder / "cpu.max"), read_limit(folder / "cpu.max", 1)));
        tighten(limits.bytes, read_limit(folder / "memory.max"));
        tighten(limits.bytes, read_limit(folder / "memory.high"));
      }
    }
    if (lists(controllers, "cpu")) {
      for (const fs::path& folder : folders_down_to(mount / "cpu", group)) {
        tighten(limits.cores, ratio(read_limit(folder / "cpu.cfs_quota_us"),
                                    read_limit(folder / "cpu.cfs_period_us")));
      }
    }
    if (lists(controllers, "memory")) {
      for (const fs::path& folder : folders_down_to(mount / "memory", group))
        tighten(limits.bytes, read_limit(folder / "memory.limit_in_bytes"));
    }
  }
  return limits;
}

int bound_cores() { return tbb::info::default_concurrency(); }

int usable_cores(const Limits& limits) {
  const double bound = bound_cores();
  return static_cast<int>(std::clamp(std::ceil(limits.cores.value_or(bound)), 1., bound));
}

double spare_bytes(const Limits& limits) {
  const double installed = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  return std::min(most_spare_bytes,
                  spare_share * std::min(installed, limits.bytes.value_or(installed)));
}

}  // namespace slabflow::resources
