#include "slabflow/problem/case/draft.h"

// A steady equation is one time cell of degree 0 without a mass term.

namespace slabflow::problem::case_file {

namespace {

void drop(const Value& value, const Value& steady) {
  value.note_if_set(steady);
  value.record("", "");
}

/// A missing curve would surprise even those who have just overridden Steady.
void drop_when(const Value& when, const Value& steady) {
  if (!when.is("curve")) return drop(when, steady);
  when.note("has no effect, since a steady case has no curve.");
  when.record("", "");
}

void drop_slabs(const Section& section, const Value& steady, Discretisation& discretisation) {
  for (const char* key : {"Time degree", "Initial slabs"}) drop(section[key], steady);
  discretisation.time_degree = 0;
  discretisation.initial_slabs = discretisation.time_cells_per_slab = 1;
}

}  // namespace

void read_time(const Section& top, Problem& problem) {
  const Value steady = top["Steady"];
  problem.steady = steady.choice<Problem::Steady>();
  if (problem.has_steady_flow() && !top.section("Transport").is_present())
    problem.steady = Problem::Steady::all;
  problem.end_time = top["End time"].number();
  if (problem.has_steady_flow())
    top.context().why_timeless = problem.is_steady()
                                     ? "the case is steady. Remove t, or set Steady = false."
                                     : "the flow is steady. Remove t, or set Steady = false.";
  if (!problem.is_steady()) return;
  drop(top["End time"], steady);
  problem.end_time = 1;
}

void drop_keys_of_time(const Section& top, Problem& problem) {
  const Value steady = top["Steady"];
  if (problem.has_steady_flow() && problem.solves_flow())
    drop_slabs(top.section("Flow"), steady, problem.flow.discretisation);
  if (!problem.is_steady()) return;
  for (const Section& goal : goal_sections(top)) drop_when(goal["When"], steady);
  if (!problem.transport) return;
  const Section transport = top.section("Transport");
  drop_slabs(transport, steady, problem.transport->discretisation);
  drop(transport["Time cells per slab"], steady);
}

}  // namespace slabflow::problem::case_file
