#include "slabflow/slab/first_guess.h"

#include <algorithm>

#include "slabflow/field/transfer.h"

namespace slabflow::slab {

BlockField guess_from_start(const Equation& equation, const Step& step) {
  BlockField guess = equation.zero_function(step.mesh(), equation.order);
  add_to(guess, 1, with_time_degree(value_before(equation, step), equation.order.time));
  return guess;
}

BlockField guess_from_earlier_loop(const Equation& equation, const Step& step) {
  const Slab* earlier = step.slab->earlier.get();
  if (earlier == nullptr) return {};
  const double length = (earlier->end - earlier->start) / earlier->time_cells;
  const double middle = (step.start + step.end) / 2;
  const int index =
      std::clamp(static_cast<int>((middle - earlier->start) / length), 0, earlier->time_cells - 1);
  const auto reference = [&](double time) {
    return std::clamp((time - earlier->time(index)) / length, 0., 1.);
  };
  const int time_degree = equation.order.time;
  BlockField guess =
      map_time(earlier->solution[index],
               time_restriction(time_degree, reference(step.start), reference(step.end)));
  for (Field& field : guess)
    field = transfer(field, step.mesh(), *field.nodes, Mapping::interpolate);
  if (!equation.evolves(0) || time_degree == 0) return guess;
  BlockField excess = at_time(guess, 0);
  excess.resize(equation.primary_components());
  add_to(excess, -1, value_before(equation, step));
  add_to(guess, -1, with_time_degree(excess, time_degree));
  return guess;
}

}  // namespace slabflow::slab
