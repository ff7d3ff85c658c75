#include "slabflow/estimate/data_doubts.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/transfer.h"
#include "slabflow/support/assertion.h"

namespace slabflow::estimate {
namespace {

/// The integral of the absolute values of the first components, as a mean over time. Collective.
double mean_norm(const BlockField& function, int components) {
  const Field& first = function.front();
  return integral(*first.mesh, gauss(first.degree() + 1), [&](const Region& region) {
    Values sum;
    for (int c = 0; c < components; ++c) {
      Evaluator evaluator(function[c], region);
      for (int time_node = 0; time_node < first.n_time_nodes; ++time_node)
        sum.add_product(time_nodes(first).weights[time_node], absolute(evaluator.value(time_node)));
    }
    return sum;
  });
}

/// The jump of a function at one end of its time cell, in units of its size within. Collective.
double relative_jump(const BlockField& function, double end, const BlockField& beyond) {
  SLABFLOW_ASSERT(beyond.size() <= function.size());
  const int components = static_cast<int>(beyond.size());
  BlockField jump = at_time(function, end);
  for (int c = 0; c < components; ++c) {
    jump[c] = interpolate(jump[c], *beyond[c].nodes);
    add_to(jump[c], -1, beyond[c]);
  }
  const double size = mean_norm(function, components);
  return size > 0 ? mean_norm(jump, components) / size : 0;
}

/// The function, at Gauss points, whose integrals with the capacity at the end of the step and
/// functions constant in time are a covector's. It is zero where nothing is stored.
Field density_of(const Field& covector, const slab::StepEquation& of) {
  const Rule1D& points = gauss(covector.degree() + 1);
  algebra::Dense sum(1, covector.n_time_nodes);
  std::fill(sum.entries.begin(), sum.entries.end(), 1.);
  Field density = restrict_covector(map_time(covector, sum), points);
  for_cells(*covector.mesh, points, [&](const Region& region) {
    VectorizedDouble* values = density.batch(region.batch.index());
    Values measure = region.geometry.measure();
    if (const Datum* capacity = of.integrands.capacity)
      measure = measure * capacity->sample(region, of.step.times(end_point(1)))(0, 0);
    for (int q = 0; q < region.rule.size(); ++q)
      for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
        const double weight = region.rule.weight(q) * measure[q][lane];
        values[q][lane] = weight != 0 ? values[q][lane] / weight : 0;
      }
  });
  return density;
}

/// What the dual starts from at the end of its step, at Gauss points. Collective.
BlockField dual_end_value(const slab::DualStep& step, const slab::DualData& data) {
  const slab::Equation& equation = step.of.equation;
  const Field& dual = step.dual.front();
  BlockField value =
      step.later_dual != nullptr
          ? at_time(*step.later_dual, 0)
          : equation.zero_function(dual.mesh, {dual.degree(), dual.n_time_nodes - 1});
  if (step.later_dual == nullptr && data.is_final) data.add_derivative(step.of.step, value);
  value.resize(equation.primary_components());
  for (Field& field : value)
    field = step.later_dual != nullptr
                ? transfer(field, dual.mesh, gauss(dual.degree() + 1), Mapping::project)
                : density_of(field, step.of);
  return value;
}

bool has_pulses(const transport::Transport& transport, const Times& times) {
  std::vector<const Datum*> data{&transport.source, &transport.reaction, &transport.diffusion,
                                 &transport.capacity, &transport.injection};
  for (const Datum& dispersivity : transport.dispersivities) data.push_back(&dispersivity);
  for (const slab::Equation::Boundary& boundary : transport.boundaries)
    data.push_back(&boundary.datum);
  return std::any_of(data.begin(), data.end(), [&](const Datum* d) { return d->pulses_in(times); });
}

/// How much of a datum's pulses is in doubt. They act through the integral of (datum - polynomial)
/// times the error of what they multiply. By parts, that is at most their swing times the error's
/// variation over the step, which the jump between steps stands for. Where other pulses shake what
/// they multiply, no jump shows it, and the whole ripple counts.
struct PulseShares {
  double dual_jump = 0;
  double solution_jump = 0;
  bool are_correlated = false;

  double jump(const Input& input) const {
    const double between_steps = (input.role != Input::Role::reads ? dual_jump : 0) +
                                 (input.role != Input::Role::drives ? solution_jump : 0);
    return input.is_singular ? std::max(1., between_steps) : between_steps;
  }
};

bool is_linear_in_drivers(const slab::DualStep& step, const slab::DualData& data,
                          const goal::Sum& goal, const transport::Transport* transport) {
  const slab::Step& cell = step.of.step;
  const bool is_carried = transport != nullptr && transport != &step.of.equation;
  if (is_carried && has_pulses(*transport, cell.times(gauss(1)))) return false;
  const std::vector<goal::Weighting> weightings = goal.weightings(cell);
  return data.is_final || std::all_of(weightings.begin(), weightings.end(),
                                      std::mem_fn(&goal::Weighting::is_linear));
}

/// Collective.
PulseShares pulse_shares(const std::vector<Input>& inputs, const slab::DualStep& step,
                         const slab::DualData& data, const goal::Sum& goal,
                         const transport::Transport* transport) {
  const slab::Step& cell = step.of.step;
  std::vector<const Datum*> multipliers;
  bool drives = false;
  for (const Input& input : inputs) {
    if (input.instant != nullptr || !input.datum->pulses_in(cell.times(gauss(1)))) continue;
    drives = drives || input.role == Input::Role::drives;
    if (input.role != Input::Role::drives &&
        (multipliers.empty() || multipliers.back() != input.datum))
      multipliers.push_back(input.datum);
  }
  PulseShares shares;
  if (!drives && multipliers.empty()) return shares;
  shares.are_correlated = !is_linear_in_drivers(step, data, goal, transport) ||
                          multipliers.size() + (drives ? 1 : 0) > 1;
  shares.dual_jump = relative_jump(step.dual, 1, dual_end_value(step, data));
  const slab::Equation& equation = step.of.equation;
  if (!multipliers.empty())
    shares.solution_jump = relative_jump(
        cell.solution(), 0, start_value(equation, cell, equation.accuracy(equation.order)));
  return shares;
}

bool is_zero(const VectorizedDouble& sizes) {
  return sizes[0] + sizes[1] + sizes[2] + sizes[3] == 0;
}

/// Adds to each cell's doubts in space and in time.
void add_input(const Input& input, const PulseShares& shares, const slab::DualStep& step,
               std::vector<double>& in_space, std::vector<double>& in_time) {
  if (!input.datum->varies_in_space() && !input.datum->varies_in_time()) return;
  const slab::Step& cell = step.of.step;
  const Search search = step.of.equation.fine_accuracy(0).data;
  const bool is_instant = input.instant != nullptr;
  const Rule1D& in_step = is_instant ? *input.instant : gauss(step.dual.front().n_time_nodes);
  const auto task = [&](const Region& region) {
    const DatumDoubts doubts = input.datum->doubts(region, cell.times(in_step), search);
    const VectorizedDouble of_time = doubts.in_time + (shares.are_correlated ? doubts.ripple : 0.);
    const double length = is_instant ? 1 : cell.length();
    // Stripes in step with the tail reach the product of the sizes, and a jump has a long tail.
    constexpr double margin = 3;
    if (input.tail && !is_zero(doubts.texture))
      region.add_integrals(doubts.texture * size_of_factor(input.tail, 0, region, in_step),
                           margin * length, in_space);
    if (is_zero(doubts.in_space + of_time + doubts.swing)) return;
    const VectorizedDouble size = size_of_factor(input.factor, input.level, region, in_step);
    region.add_integrals(doubts.in_space * size, length, in_space);
    region.add_integrals(of_time * size, length, in_time);
    // The jump is relative to the whole solution, level and all.
    region.add_integrals(
        doubts.swing * (input.level == 0 ? size : size_of_factor(input.factor, 0, region, in_step)),
        length * shares.jump(input), in_time);
  };
  for_regions(input, step, task);
}

}  // namespace

void add_data_doubts(const std::vector<Input>& inputs, const slab::DualStep& step,
                     const slab::DualData& data, const goal::Sum& goal,
                     const transport::Transport* transport, slab::Doubts& doubts) {
  const PulseShares shares = pulse_shares(inputs, step, data, goal, transport);
  std::vector<double> in_time(doubts.cells.size());
  for (const Input& input : inputs) add_input(input, shares, step, doubts.cells, in_time);
  doubts.time += total(in_time);
}

}  // namespace slabflow::estimate
