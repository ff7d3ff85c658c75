#pragma once

#include <chrono>
#include <map>
#include <string>

namespace slabflow {

/// Books this thread's time to a phase while it lives. An inner phase pauses the outer one.
class Phase {
 public:
  explicit Phase(const char* name);
  ~Phase();
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

  /// Seconds by phase, summed over threads.
  static std::map<std::string, double> totals();

 private:
  using Clock = std::chrono::steady_clock;

  const char* name_;
  Phase* outer_;
  Clock::time_point start_ = Clock::now();
  Clock::duration inner_{};
};

}  // namespace slabflow
