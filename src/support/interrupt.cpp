#include "slabflow/support/interrupt.h"

#include <atomic>

#include "slabflow/support/ranks.h"

namespace slabflow::interrupt {
namespace {
std::atomic<bool> is_requested{false};
}

void request() { is_requested = true; }
bool requested() { return is_requested; }
void clear() { is_requested = false; }

void check() {
  if (ranks::any(requested())) throw Interrupted();
}

}  // namespace slabflow::interrupt
