// slabflow with a goal `faulty`, the integral of u, which goes wrong as the environment says:
//   FAULT        error, memory, or stall (which stands for one long factorisation)
//   FAULT_AFTER  a file; nothing goes wrong until it exists
//   FAULT_RANKS  the digits of the ranks on which it does
// A stall begins by making the file `stalled` in the working folder.

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <new>
#include <string>
#include <thread>

#include "slabflow/slabflow.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/ranks.h"

namespace {

std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void go_wrong_when_due() {
  static const std::string fault = setting("FAULT");
  static const std::filesystem::path after = setting("FAULT_AFTER");
  static const bool is_chosen =
      setting("FAULT_RANKS").find(std::to_string(slabflow::ranks::self())) != std::string::npos;
  if (!is_chosen || !std::filesystem::exists(after)) return;
  if (fault == "error") throw slabflow::RunError("the goal went wrong");
  if (fault == "memory") throw std::bad_alloc();
  std::ofstream("stalled").close();
  std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

int main(int argc, char** argv) {
  const auto density = [](double u, const auto& /*x*/, double /*t*/) {
    go_wrong_when_due();
    return u;
  };
  const auto derivative = [](double /*u*/, const auto& /*x*/, double /*t*/) { return 1.; };
  return slabflow::run_program(argc, argv, {{"faulty", density, derivative}});
}
