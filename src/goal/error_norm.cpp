#include "slabflow/goal/error_norm.h"

#include <cmath>

#include "slabflow/flow/flow.h"
#include "slabflow/support/assertion.h"

namespace slabflow::goal {

double squared_error(const Datum& exact, const BlockField& fields, const Times& times,
                     const slab::Accuracy& accuracy) {
  SLABFLOW_ASSERT(exact.components() <= static_cast<int>(fields.size()));
  Search search = accuracy.data;
  search.separates_time = false;
  return integral(*fields.front().mesh, gauss(accuracy.points), [&](const Region& region) {
    const Samples samples = exact.sample(region, times, search);
    Values sum = samples.unresolved;
    for (int c = 0; c < exact.components(); ++c) {
      Evaluator computed(fields[c], region);
      for (int m = 0; m < times.size(); ++m) {
        const Values error = computed.value_at(times.reference(m)) - samples(c, m);
        sum.add_product(times.rule->weights[m] * error, error);
      }
    }
    return sum;
  });
}

double space_time_error(const slab::Equation& equation, const Datum& exact, slab::Slabs& slabs,
                        bool at_midpoints) {
  slab::Accuracy accuracy = equation.accuracy(equation.order);
  if (at_midpoints) accuracy.data.variables &= ~Search::time;
  const Rule1D& rule = gauss(at_midpoints ? 1 : accuracy.time_points);
  return std::sqrt(sum_over_steps(slabs, [&](const slab::Step& step) {
    return step.length() *
           squared_error(exact, *flow::fields_of(equation, step), step.times(rule), accuracy);
  }));
}

}  // namespace slabflow::goal
