#include "slabflow/support/main_thread.h"

#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>
#include <vector>

#include "slabflow/support/threads.h"

namespace slabflow::main_thread {
namespace {

TEST(MainThread, RunsTheJobsOfAllThreads) {
  threads::set_count(2);
  std::vector<std::thread::id> runners;
  const auto job = [&] { runners.push_back(std::this_thread::get_id()); };
  serve_during([&] { threads::for_each(50, [&](std::size_t) { call(job); }); });
  call(job);
  EXPECT_EQ(runners, std::vector(51, std::this_thread::get_id()));
}

TEST(MainThread, AFailedJobThrowsInItsCallerAndFromThereToTheServer) {
  bool went_on = false;
  const auto task = [&] {
    call([] { throw std::range_error("the job failed"); });
    went_on = true;
  };
  EXPECT_THROW(serve_during(task), std::range_error);
  EXPECT_FALSE(went_on);
}

}  // namespace
}  // namespace slabflow::main_thread
