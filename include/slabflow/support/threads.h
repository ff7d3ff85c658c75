#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

/// Work on several threads. With several ranks, each has one thread for everything but for_chunks.
/// After a task throws, the running ones end, no others start, and the caller gets the exception.
namespace slabflow::threads {

/// 0 chooses all cores, or one a rank under MPI. Also keeps BLAS to its calling thread.
void set_count(int count);
int count();

/// Runs `task` for every index below `size`. Tasks may be collective.
void for_each(std::size_t size, const std::function<void(std::size_t)>& task);

/// Runs `task` on ranges [first, last) of `chunk` indices. Tasks may not be collective.
void for_chunks(std::size_t size, std::size_t chunk,
                const std::function<void(std::size_t, std::size_t)>& task);

/// While `task` waits for parallel work of its own, its thread takes up no other.
void isolated(const std::function<void()>& task);

struct Stage {
  /// Whether items pass one at a time and in order.
  bool in_order = false;
  std::function<void(std::size_t)> work;
};

/// Passes items 0 to `size` - 1 through the stages, at most `in_flight` at a time.
void pipeline(std::size_t size, std::size_t in_flight, const std::vector<Stage>& stages);

/// Runs a task once; threads that arrive meanwhile help with its parallel parts.
class Once {
 public:
  Once();
  ~Once();
  Once(const Once&) = delete;
  Once& operator=(const Once&) = delete;

  void run(const std::function<void()>& task);

 private:
  struct Flag;
  std::unique_ptr<Flag> flag_;
};

}  // namespace slabflow::threads
