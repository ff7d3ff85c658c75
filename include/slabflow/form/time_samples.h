#pragma once

#include <vector>

#include "slabflow/basis/tables.h"
#include "slabflow/form/integrands.h"

namespace slabflow {

/// The dG form on a step of unit length as a sum over samples of its coefficients in time:
/// rate (x) M(t) + value (x) A(t). Rows are test functions, and `rate` holds the jump term.
struct TimeSamples {
  struct Sample {
    /// `rate` is empty where the first sample stands for a steady M.
    Dense rate, value;
    /// In the mean over the step; zero for a sample that serves the jump alone.
    double weight = 0;
  };

  const Rule1D* rule = nullptr;
  std::vector<Sample> samples;
};

/// Exact for polynomial coefficients, and a Gauss rule with `points` points for others.
std::vector<TimeSamples> time_samples(const Integrands& integrands, int test_degree,
                                      int trial_degree, int points);

/// The entry for one time, of a list that may have a single one for all.
template <typename Entry>
const Entry& entry_at(const std::vector<Entry>& entries, int time) {
  return entries[entries.size() > 1 ? time : 0];
}

void transpose(std::vector<TimeSamples>& groups);

enum class Term { mass, stiffness };

/// Calls `visit` with M and with A at each sample of the time cell (start, end], which are numbered
/// through the groups.
void for_forms(
    const Integrands& integrands, const std::vector<Component>& components,
    const std::vector<TimeSamples>& groups, const Region& region, double start, double end,
    const Search& search,
    const std::function<void(int index, const TimeSamples::Sample&, Term, const Form&)>& visit);

}  // namespace slabflow
