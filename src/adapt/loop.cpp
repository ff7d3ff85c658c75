#include "slabflow/adapt/loop.h"

#include <chrono>
#include <mutex>

#include "slabflow/adapt/amplification.h"
#include "slabflow/adapt/error_bound.h"
#include "slabflow/adapt/hidden_growth.h"
#include "slabflow/adapt/inertia.h"
#include "slabflow/adapt/loop_result.h"
#include "slabflow/adapt/recovery.h"
#include "slabflow/adapt/refinement.h"
#include "slabflow/adapt/slab_state.h"
#include "slabflow/adapt/solution_view.h"
#include "slabflow/adapt/stopping.h"
#include "slabflow/adapt/strategy.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/memory.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::adapt {
namespace {

class Stopwatch {
 public:
  explicit Stopwatch(double so_far) : so_far_(so_far) {}
  double seconds() const {
    return so_far_ + std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  double so_far_;
  Clock::time_point start_ = Clock::now();
};

slab::Reporter reporter_for(Observer& observer) {
  const auto mutex = std::make_shared<std::mutex>();
  return {[&observer, mutex](const std::string& phase, std::size_t done, std::size_t total) {
            const std::lock_guard lock(*mutex);
            observer.progress(phase, done, total);
          },
          [&observer, mutex](const std::string& message) {
            const std::lock_guard lock(*mutex);
            observer.note(message);
          },
          [&observer, mutex](const std::string& topic, const std::string& message) {
            const std::lock_guard lock(*mutex);
            observer.warn(topic, message);
          }};
}

Ending adapt(CoupledProblem& coupled, std::vector<LoopRow> rows, Observer& observer) {
  const problem::Problem& problem = coupled.problem;
  complete_stored_rows(problem, rows);
  const Strategy mark = strategy_of(problem.adaptivity);
  const Stopwatch stopwatch(rows.empty() ? 0 : rows.back().seconds);
  // A resumed run that is already over solves its last loop again, for that loop's output.
  const bool repeats = ending_after(problem, rows).has_value();
  // Coarse loops amplify errors in flows that finer ones resolve, so only the last one warns.
  std::optional<std::string> amplification;
  const auto warn_of_amplification = [&] {
    if (amplification) coupled.reporter.warn("amplification", *amplification);
  };
  while (true) {
    if (!rows.empty() && !repeats) refine(coupled, mark(coupled, rows));
    if (coupled.unknowns() > problem.adaptivity.maximum_unknowns && !repeats) {
      warn_of_amplification();
      return Ending::maximum_unknowns;
    }

    LoopRow row;
    row.loop = static_cast<int>(rows.size()) + 1;
    solve_flow_with_recovery(coupled);
    const std::optional<std::string> hidden_growth = resolve_hidden_growth(coupled);
    coupled.solve_transport();
    coupled.evaluate_goal(row);
    coupled.estimate_error(row, rows.empty() ? nullptr : &rows.back());
    amplification = hidden_growth ? hidden_growth : check_amplification(coupled, row);
    if (hidden_growth) withhold_bounds(row);
    if (!repeats) {
      rows.push_back(row);
      set_error_bounds(problem, rows);
      rows.back().seconds = ranks::max(stopwatch.seconds());
    }

    const std::optional<Ending> ending = ending_after(problem, rows);
    if (ending) {
      warn_of_inertia(coupled);
      warn_of_amplification();
    }
    const LoopResult result = loop_result(coupled, rows.back());
    const Phase phase("output");
    observer.loop_ended(result, SolutionView(coupled, rows), ending.has_value());
    if (ending) return *ending;
  }
}

}  // namespace

Ending run_loops(const problem::Problem& problem, Observer& observer,
                 const std::optional<LoopState>& resumed,
                 const std::vector<CustomGoal>& custom_goals) {
  memory::keep_freed_pages();
  try {
    CoupledProblem coupled(problem, reporter_for(observer), custom_goals);
    if (resumed)
      restore_slabs(coupled, resumed->slabs);
    else
      make_initial_slabs(coupled);
    return adapt(coupled, resumed ? resumed->rows : std::vector<LoopRow>(), observer);
  } catch (const interrupt::Interrupted&) {
    return Ending::interrupted;
  }
}

}  // namespace slabflow::adapt
