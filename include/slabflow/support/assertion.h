#pragma once

namespace slabflow {

/// Throws std::logic_error, which ends a run with exit status 1.
[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);

}  // namespace slabflow

/// For what only a fault in slabflow can break; bad input gets an InputError. The condition must
/// have no effect, since only the presets ci, debug and sanitize evaluate it.
#ifdef SLABFLOW_ASSERTIONS
#define SLABFLOW_ASSERT(condition) \
  ((condition) ? void() : ::slabflow::fail_assertion(#condition, __FILE__, __LINE__))
#else
#define SLABFLOW_ASSERT(condition) void(sizeof((condition) ? 1 : 0))  // NOLINT(bugprone-sizeof-*)
#endif
