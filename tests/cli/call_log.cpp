// For LD_PRELOAD: appends a line to the file CALL_LOG for each start and end of MPI, each sync and
// each renaming, and then makes the call.

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace {

template <typename... Arguments>
int log_and_call(const char* name, const std::string& detail, Arguments... arguments) {
  if (const char* log = std::getenv("CALL_LOG"))
    std::ofstream(log, std::ios::app) << name + (" " + detail) + "\n";
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

std::string thread_name() { return gettid() == getpid() ? "main" : "other"; }

std::string file_name(int descriptor) {
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
}

}  // namespace

extern "C" {

int MPI_Init_thread(int* count, char*** arguments, int required, int* provided) {
  return log_and_call("MPI_Init_thread", thread_name(), count, arguments, required, provided);
}

int MPI_Finalize() { return log_and_call("MPI_Finalize", thread_name()); }

int fsync(int descriptor) { return log_and_call("fsync", file_name(descriptor), descriptor); }

int fdatasync(int descriptor) {
  return log_and_call("fdatasync", file_name(descriptor), descriptor);
}

int rename(const char* from, const char* to) noexcept {
  return log_and_call("rename", to, from, to);
}
}
