#include "slabflow/support/main_thread.h"

#include <pthread.h>

#include <cassert>
#include <condition_variable>
#include <future>
#include <mutex>
#include <queue>
#include <system_error>
#include <utility>

namespace slabflow::main_thread {
namespace {

using Job = std::packaged_task<void()>;

/// As the main thread has. A std::thread gets only 2 MB under `ulimit -s unlimited`.
constexpr std::size_t stack_bytes = 8 << 20;

std::mutex mutex;
std::condition_variable has_news;
std::queue<Job> jobs;
bool is_serving = false;

void set_serving(bool value) {
  const std::lock_guard lock(mutex);
  is_serving = value;
  has_news.notify_one();
}

void* run_and_end_service(void* task) {
  (*static_cast<Job*>(task))();
  set_serving(false);
  return nullptr;
}

/// Not valid once the service has ended.
Job next_job() {
  std::unique_lock lock(mutex);
  has_news.wait(lock, [] { return !jobs.empty() || !is_serving; });
  if (jobs.empty()) return {};
  Job job = std::move(jobs.front());
  jobs.pop();
  return job;
}

}  // namespace

void serve_during(const std::function<void()>& task) {
  assert(!is_serving);
  Job packaged(task);
  std::future<void> outcome = packaged.get_future();
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  set_serving(true);
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, run_and_end_service, &packaged);
  pthread_attr_destroy(&attributes);
  if (error != 0) {
    set_serving(false);
    throw std::system_error(error, std::generic_category(), "cannot start a thread");
  }
  for (Job job = next_job(); job.valid(); job = next_job()) job();
  pthread_join(thread, nullptr);
  outcome.get();
}

void call(const std::function<void()>& job) {
  std::unique_lock lock(mutex);
  if (!is_serving) {
    lock.unlock();
    return job();
  }
  std::future<void> outcome = jobs.emplace(job).get_future();
  has_news.notify_one();
  lock.unlock();
  outcome.get();
}

}  // namespace slabflow::main_thread
