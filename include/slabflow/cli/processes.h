#pragma once

#include <sys/types.h>

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace slabflow::cli {

std::filesystem::path own_executable();

/// Has this process killed when `parent` dies, so that no run outlives its sweep.
void die_with_parent(int parent);

/// Copies of this program that run side by side.
class Processes {
 public:
  struct Exit {
    std::size_t tag = 0;
    /// The exit status, unless `signal_number` says that a signal killed the process.
    int status = 0;
    int signal_number = 0;
  };

  Processes();

  /// Both outputs of the process are added to `log`. Throws RunError.
  void start(std::size_t tag, std::vector<std::string> arguments, const std::filesystem::path& log);

  std::size_t running() const { return tags_.size(); }

  /// Waits until one ends. A signal that asks this process to stop is passed on to all.
  Exit wait();

 private:
  std::map<pid_t, std::size_t> tags_;
  bool has_passed_signal_ = false;
};

}  // namespace slabflow::cli
