#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

/// Signals and the wall time, which ask a run to stop through support/interrupt.h.
namespace slabflow::cli {

using Clock = std::chrono::steady_clock;

/// From now on SIGTERM, SIGINT and SIGUSR1 ask for a stop, and a closed pipe or a limit on the size
/// of files makes a write fail instead of killing the process.
void catch_signals();

/// The number of the first signal that was caught, or 0.
int caught_signal();

/// "stopped by SIGTERM", say; for 0, the wall time.
std::string describe_stop(int signal_number);

/// A thread that asks for a stop at the deadline, and calls `give_up` if a request to stop has not
/// been followed within a moment, as during one long factorisation.
class Watchdog {
 public:
  Watchdog(std::optional<double> seconds_left, std::function<void()> give_up);
  ~Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

 private:
  void watch(std::optional<double> seconds_left);
  /// Returns whether the watchdog was dismissed meanwhile.
  bool rest(std::chrono::milliseconds time);

  std::function<void()> give_up_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool is_dismissed_ = false;
  std::thread thread_;
};

double seconds_since(Clock::time_point start);

}  // namespace slabflow::cli
