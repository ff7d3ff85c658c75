#pragma once

#include <chrono>
#include <mutex>
#include <string>

namespace slabflow::cli {

/// Prints a command's result on the first rank. Throws RunError if that fails.
void print_result(const std::string& text);

/// Prints one line on stderr, from whichever rank calls it.
void print_error(const std::string& message);

/// What a run says as it goes. It may be called from any thread, and a closed pipe does not stop
/// the run.
class Terminal {
 public:
  /// Only the first rank speaks, and it only if not `quiet`.
  explicit Terminal(bool quiet);

  /// Prints whole lines.
  void say(const std::string& text);
  /// Prints on stderr, even if quiet.
  void warn(const std::string& message);

  /// Draws a bar that the next line replaces, if the output is a terminal.
  void show_progress(const std::string& label, std::size_t done, std::size_t total);
  /// Removes the bar and prints nothing more.
  void close();

  bool is_silent() const { return is_silent_; }

 private:
  void clear_bar();

  const bool is_silent_;
  const bool draws_bars_;
  std::mutex mutex_;
  bool is_closed_ = false;
  bool has_bar_ = false;
  std::chrono::steady_clock::time_point last_drawn_ = std::chrono::steady_clock::now();
};

}  // namespace slabflow::cli
