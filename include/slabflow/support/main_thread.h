#pragma once

#include <functional>

/// For a job that belongs on the main thread, though any thread may find that it is due.
namespace slabflow::main_thread {

/// Runs `task` on another thread, and meanwhile the jobs of `call` on this one. Passes on what
/// `task` throws. Call it on the main thread.
void serve_during(const std::function<void()>& task);

/// Runs `job` on the thread that serves, or on this one if none does. Waits for its end, and passes
/// on what it throws.
void call(const std::function<void()>& job);

}  // namespace slabflow::main_thread
