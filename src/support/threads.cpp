#include "slabflow/support/threads.h"

#include <dlfcn.h>

#include <oneapi/tbb/collaborative_call_once.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/resources.h"

namespace slabflow::threads {
namespace {

std::unique_ptr<tbb::global_control> limit;
int chosen_count = 0;

/// Collective calls must come in one order on all ranks, so only a lone process overlaps them.
bool may_overlap() { return count() > 1 && ranks::count() == 1; }

/// Keeps exceptions from TBB, which would cancel the parallel parts of the tasks that still run,
/// deal.II's among them, and let those go on with half a result.
class FirstFailure {
 public:
  bool has_happened() const { return has_happened_; }

  void run_unless_failed(const std::function<void(std::size_t)>& task, std::size_t index) {
    if (has_happened_) return;
    try {
      task(index);
    } catch (...) {
      if (!has_happened_.exchange(true)) exception_ = std::current_exception();
    }
  }

  /// Once all tasks have ended.
  void rethrow() const {
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  std::atomic<bool> has_happened_ = false;
  std::exception_ptr exception_;
};

/// A waiting thread must not pick up unrelated work that in turn waits for it.
void isolated_for(std::size_t size, const std::function<void(std::size_t)>& task) {
  FirstFailure failure;
  const auto run = [&](std::size_t index) { failure.run_unless_failed(task, index); };
  isolated([&] { tbb::parallel_for(std::size_t{0}, size, run, tbb::simple_partitioner()); });
  failure.rethrow();
}

}  // namespace

void set_count(int count) {
  chosen_count = count > 0 ? count : ranks::count() > 1 ? 1 : resources::usable_cores();
  limit.reset();
  limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism,
                                                chosen_count);
  // The BLAS is chosen by the system when the program starts, so look for OpenBLAS only now.
  if (void* symbol = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(symbol)(1);
}

int count() {
  if (chosen_count == 0) set_count(0);
  return chosen_count;
}

void for_each(std::size_t size, const std::function<void(std::size_t)>& task) {
  if (may_overlap() && size > 1) return isolated_for(size, task);
  for (std::size_t i = 0; i < size; ++i) task(i);
}

void for_chunks(std::size_t size, std::size_t chunk,
                const std::function<void(std::size_t, std::size_t)>& task) {
  SLABFLOW_ASSERT(chunk > 0);
  const std::size_t chunks = (size + chunk - 1) / chunk;
  const auto run = [&](std::size_t i) { task(i * chunk, std::min(size, (i + 1) * chunk)); };
  if (count() > 1 && chunks > 1) return isolated_for(chunks, run);
  for (std::size_t i = 0; i < chunks; ++i) run(i);
}

void isolated(const std::function<void()>& task) { tbb::this_task_arena::isolate(task); }

void pipeline(std::size_t size, std::size_t in_flight, const std::vector<Stage>& stages) {
  SLABFLOW_ASSERT(in_flight > 0);
  if (!may_overlap()) {
    for (std::size_t item = 0; item < size; ++item)
      for (const Stage& stage : stages) stage.work(item);
    return;
  }
  FirstFailure failure;
  std::size_t next = 0;
  const auto next_item = [&](tbb::flow_control& control) {
    if (next == size || failure.has_happened()) control.stop();
    return next < size ? next++ : size;
  };
  auto chain = tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, next_item);
  for (const Stage& stage : stages) {
    const auto mode =
        stage.in_order ? tbb::filter_mode::serial_in_order : tbb::filter_mode::parallel;
    chain = chain & tbb::make_filter<std::size_t, std::size_t>(mode, [&](std::size_t item) {
              failure.run_unless_failed(stage.work, item);
              return item;
            });
  }
  tbb::parallel_pipeline(in_flight, chain & tbb::make_filter<std::size_t, void>(
                                                tbb::filter_mode::parallel, [](std::size_t) {}));
  failure.rethrow();
}

struct Once::Flag {
  tbb::collaborative_once_flag flag;
};

Once::Once() : flag_(std::make_unique<Flag>()) {}
Once::~Once() = default;

void Once::run(const std::function<void()>& task) {
  tbb::collaborative_call_once(flag_->flag, task);
}

}  // namespace slabflow::threads
