#include "slabflow/cli/failure.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <new>
#include <thread>

#include "slabflow/output/files.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/ranks.h"

namespace slabflow::cli {
namespace {

using namespace std::chrono_literals;

constexpr const char* claim_file = ".slabflow.ending";
/// Longer than a launcher takes to end all ranks.
constexpr auto turn = 3s;
/// A rank goes on by itself after this, in case the one with the last word is stuck.
constexpr auto longest_wait = 30s;

}  // namespace

int exit_status(output::Status status) {
  if (status == output::Status::failed) return exit_failed;
  return status == output::Status::limit ? exit_stopped : exit_success;
}

Failure current_failure() {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure;
  } catch (const InputError& error) {
    return {exit_bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {exit_failed,
            "out of memory. Loosen the tolerance, lower Adaptivity/Maximum unknowns, or share the "
            "run among more machines with mpirun."};
  } catch (const std::exception& error) {
    return {exit_failed, error.what()};
  } catch (...) {
    // Trilinos throws its error codes.
    return {exit_failed, "a library failed without giving a reason"};
  }
}

void on_all_ranks(const std::function<void()>& task) {
  std::string outcome;
  try {
    task();
  } catch (...) {
    const Failure failure = current_failure();
    outcome = static_cast<char>(failure.status) + failure.message;
  }
  for (const std::string& found : ranks::all_gather(outcome))
    if (!found.empty()) throw Failure{found.front(), found.substr(1), true};
}

void on_first_rank(const std::function<void()>& task) {
  on_all_ranks([&] {
    if (ranks::is_first()) task();
  });
}

void claim_last_word(const std::filesystem::path& folder) {
  if (ranks::count() == 1) return;
  if (!folder.empty()) {
    const int file = ::open((folder / claim_file).c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file >= 0) {
      ::close(file);
      return;
    }
    if (errno == EEXIST) return std::this_thread::sleep_for(longest_wait);
  }
  std::this_thread::sleep_for(std::min(ranks::self() * turn, longest_wait));
}

void reset_last_word(const std::filesystem::path& folder) {
  output::remove_file(folder / claim_file);
}

}  // namespace slabflow::cli
