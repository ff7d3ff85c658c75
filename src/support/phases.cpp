#include "slabflow/support/phases.h"

#include <mutex>

namespace slabflow {
namespace {
thread_local Phase* current = nullptr;
std::mutex mutex;
std::map<std::string, double> seconds;
}  // namespace

Phase::Phase(const char* name) : name_(name), outer_(current) { current = this; }

Phase::~Phase() {
  const Clock::duration elapsed = Clock::now() - start_;
  current = outer_;
  if (outer_ != nullptr) outer_->inner_ += elapsed;
  const std::lock_guard lock(mutex);
  seconds[name_] += std::chrono::duration<double>(elapsed - inner_).count();
}

std::map<std::string, double> Phase::totals() {
  const std::lock_guard lock(mutex);
  return seconds;
}

}  // namespace slabflow
