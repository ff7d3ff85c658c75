#include "slabflow/cli/processes.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <string_view>
#include <thread>

#include "slabflow/cli/stopping.h"
#include "slabflow/output/files.h"
#include "slabflow/output/open_file.h"

namespace slabflow::cli {
namespace {

/// Names the running program even after a new build has replaced its file.
constexpr const char* self = "/proc/self/exe";

/// Without a launcher's variables, or a child would take itself for one of the launcher's ranks.
std::vector<char*> child_environment() {
  std::vector<char*> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    const std::string_view family = text.substr(0, text.find('_'));
    if (family != "OMPI" && family != "PMIX" && family != "PMI") variables.push_back(*variable);
  }
  variables.push_back(nullptr);
  return variables;
}

}  // namespace

std::filesystem::path own_executable() { return std::filesystem::read_symlink(self); }

void die_with_parent(int parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) std::raise(SIGKILL);
}

// Where SIGCHLD is inherited as ignored, waitpid learns no exit status.
Processes::Processes() { std::signal(SIGCHLD, SIG_DFL); }

void Processes::start(std::size_t tag, std::vector<std::string> arguments,
                      const std::filesystem::path& log) {
  // posix_spawn would not say which file it failed on.
  output::OpenFile(log, output::OpenFile::Mode::update).close();
  arguments.insert(arguments.begin(), own_executable().string());
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_APPEND, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t process = 0;
  const int error =
      posix_spawn(&process, self, &actions, nullptr, words.data(), child_environment().data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) output::fail_on_file(arguments.front(), "start", error);
  tags_[process] = tag;
}

Processes::Exit Processes::wait() {
  while (true) {
    if (caught_signal() != 0 && !has_passed_signal_) {
      for (const auto& [process, tag] : tags_) kill(process, caught_signal());
      has_passed_signal_ = true;
    }
    for (auto entry = tags_.begin(); entry != tags_.end(); ++entry) {
      int state = 0;
      if (waitpid(entry->first, &state, WNOHANG) == 0) continue;
      const Exit ended{entry->second, WEXITSTATUS(state), WIFSIGNALED(state) ? WTERMSIG(state) : 0};
      tags_.erase(entry);
      return ended;
    }
    // A blocking wait would miss a signal that goes to another thread.
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace slabflow::cli
