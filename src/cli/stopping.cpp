#include "slabflow/cli/stopping.h"

#include <atomic>
#include <csignal>
#include <utility>

#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"

namespace slabflow::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<int> first_signal{0};

void on_signal(int number) {
  int none = 0;
  first_signal.compare_exchange_strong(none, number);
  interrupt::request();
}

std::chrono::milliseconds patience() {
  if (ranks::count() == 1) return 2s;
  // The first rank should be the one to end the run; the signal may not have reached it, though.
  if (!ranks::is_first()) return 4s;
  // When mpirun is told to end, it kills its ranks a second after sending them SIGTERM.
  return caught_signal() == SIGTERM ? 500ms : 2s;
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) sigaction(number, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int caught_signal() { return first_signal; }

std::string describe_stop(int signal_number) {
  if (signal_number == SIGTERM) return "stopped by SIGTERM";
  if (signal_number == SIGINT) return "stopped by SIGINT";
  if (signal_number == SIGUSR1) return "stopped by SIGUSR1";
  return "stopped at Adaptivity/Maximum wall time";
}

Watchdog::Watchdog(std::optional<double> seconds_left, std::function<void()> give_up)
    : give_up_(std::move(give_up)), thread_([this, seconds_left] { watch(seconds_left); }) {}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    is_dismissed_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Watchdog::watch(std::optional<double> seconds_left) {
  const Clock::time_point start = Clock::now();
  // A signal handler may not notify a condition variable, so look now and then.
  while (!interrupt::requested()) {
    if (seconds_left && seconds_since(start) >= *seconds_left) interrupt::request();
    if (rest(20ms)) return;
  }
  if (!rest(patience())) give_up_();
}

bool Watchdog::rest(std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  return wake_.wait_for(lock, time, [this] { return is_dismissed_; });
}

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

}  // namespace slabflow::cli
