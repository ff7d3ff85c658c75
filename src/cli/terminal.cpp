#include "slabflow/cli/terminal.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "slabflow/output/files.h"
#include "slabflow/support/ranks.h"

namespace slabflow::cli {
namespace {

constexpr std::size_t bar_width = 24;
constexpr auto time_between_bars = std::chrono::milliseconds(100);
constexpr std::string_view erase_line = "\r\033[K";

bool put(std::FILE* stream, std::string_view text) {
  const bool is_whole = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  return std::fflush(stream) == 0 && is_whole;
}

std::string as_lines(const std::string& text) {
  return !text.empty() && text.back() == '\n' ? text : text + '\n';
}

/// mpirun gives its ranks a terminal for stdout even in a batch job, but not for stderr.
bool is_interactive() {
  const char* const type = std::getenv("TERM");
  return isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0 &&
         (type == nullptr || std::string_view(type) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void print_result(const std::string& text) {
  if (ranks::is_first() && !put(stdout, as_lines(text)))
    output::fail_on_file("standard output", "write", errno);
}

void print_error(const std::string& message) { put(stderr, as_lines(message)); }

Terminal::Terminal(bool quiet)
    : is_silent_(quiet || !ranks::is_first()), draws_bars_(!is_silent_ && is_interactive()) {}

void Terminal::say(const std::string& text) {
  const std::lock_guard lock(mutex_);
  if (is_silent_ || is_closed_) return;
  clear_bar();
  put(stdout, as_lines(text));
}

void Terminal::warn(const std::string& message) {
  const std::lock_guard lock(mutex_);
  if (!ranks::is_first() || is_closed_) return;
  clear_bar();
  print_error("Warning: " + message);
}

void Terminal::show_progress(const std::string& label, std::size_t done, std::size_t total) {
  if (!draws_bars_ || total == 0) return;
  const std::lock_guard lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (is_closed_ || now - last_drawn_ < time_between_bars) return;
  const std::string filled(bar_width * std::min(done, total) / total, '#');
  const std::string bar = fmt::format("[{:.<{}}] {}/{} {}", filled, bar_width, done, total, label);
  // A line that wraps could not be erased.
  put(stdout, std::string(erase_line) + bar.substr(0, terminal_width() - 1));
  has_bar_ = true;
  last_drawn_ = now;
}

void Terminal::close() {
  const std::lock_guard lock(mutex_);
  clear_bar();
  is_closed_ = true;
}

void Terminal::clear_bar() {
  if (has_bar_) put(stdout, erase_line);
  has_bar_ = false;
}

}  // namespace slabflow::cli
