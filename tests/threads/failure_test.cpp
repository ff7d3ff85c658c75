// A task that throws must not cut short the work of a task beside it.

#include <gtest/gtest.h>
#include <oneapi/tbb/parallel_for.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "slabflow/support/errors.h"
#include "slabflow/support/threads.h"

namespace slabflow {
namespace {

using namespace std::chrono_literals;
using Task = std::function<void(std::size_t)>;

void in_a_loop(std::size_t size, const Task& task) { threads::for_each(size, task); }
void in_a_pipeline(std::size_t size, const Task& task) {
  threads::pipeline(size, 2, {{false, task}, {true, [](std::size_t) {}}});
}

/// Gives up after a while, since one core runs the tasks one after the other.
void wait_for(const std::atomic<bool>& flag) {
  for (int tries = 0; tries < 2000 && !flag; ++tries) std::this_thread::sleep_for(1ms);
}

class Failure : public testing::TestWithParam<void (*)(std::size_t, const Task&)> {
  void SetUp() override { threads::set_count(2); }
};

TEST_P(Failure, LeavesARunningTaskItsOwnParallelWork) {
  std::atomic<bool> has_started = false;
  std::atomic<bool> has_failed = false;
  std::atomic<int> inner_steps = 0;
  bool ran_once = false;
  const auto task = [&](std::size_t index) {
    if (index == 0) {
      wait_for(has_started);
      has_failed = true;
      throw RunError("the first task failed");
    }
    has_started = true;
    wait_for(has_failed);
    std::this_thread::sleep_for(50ms);
    tbb::parallel_for(0, 100, [&](int) { ++inner_steps; });  // as deal.II does
    threads::Once().run([&] { ran_once = true; });
  };
  EXPECT_THROW(GetParam()(2, task), RunError);
  if (!has_started) GTEST_SKIP() << "the tasks did not overlap";
  EXPECT_EQ(inner_steps, 100);
  EXPECT_TRUE(ran_once);
}

TEST_P(Failure, StartsNoFurtherTasks) {
  std::atomic<int> started = 0;
  const auto task = [&](std::size_t /*index*/) {
    ++started;
    throw RunError("every task fails");
  };
  EXPECT_THROW(GetParam()(1000, task), RunError);
  EXPECT_LE(started, threads::count());
}

INSTANTIATE_TEST_SUITE_P(Threads, Failure, testing::Values(in_a_loop, in_a_pipeline));

}  // namespace
}  // namespace slabflow
