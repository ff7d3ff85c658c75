#include "slabflow/flow/force_split.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "slabflow/flow/potential.h"
#include "slabflow/formula/node.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/support/quadrature.h"

namespace slabflow::flow {
namespace {

using formula::Formula;
using formula::Variable;
using Force = std::vector<Formula>;

/// A product of a formula in time and a force in space.
struct Term {
  Formula amplitude;
  Force shape;
};

bool varies_in_time(const Formula& formula) { return formula.depends_on(Variable::t); }

std::vector<double> sample_times(double end_time) {
  std::vector<double> times = gauss(24).points;
  for (double& time : times) time *= end_time;
  return times;
}

/// The root mean square over space and time, of the vector or of what its mean in space leaves.
double typical_size(const Force& vector, const Cloud& cloud, double end_time, bool less_mean) {
  const std::vector<double> times = sample_times(end_time);
  const std::vector<double> values = cloud.sample(vector, times);
  const auto average = [&](const auto& function) {
    double sum = 0;
    double volume = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      sum += cloud.weights[i] * cloud.weights[i] * function(i);
      volume += cloud.weights[i] * cloud.weights[i];
    }
    return sum / volume;
  };
  double square = 0;
  for (std::size_t first = 0; first < values.size(); first += cloud.size()) {
    const double mean = less_mean ? average([&](std::size_t i) { return values[first + i]; }) : 0;
    square += average([&](std::size_t i) { return std::pow(values[first + i] - mean, 2); });
  }
  return std::sqrt(square / static_cast<double>(times.size()));
}

/// The size of rho dv/dt and nu lap v that moving boundaries bring about. They balance a force of
/// that size as well as the pressure does, so nothing is gained by taking it for a pressure.
double driven_acceleration(const problem::Problem& problem, const formula::Box& box) {
  if (problem.flow.is_darcy()) return 0;
  std::vector<std::vector<problem::Sample>> samples(problem.flow_mesh().patches.size());
  for (const problem::Sample& sample : boundary_samples(problem.flow_mesh(), 4))
    if (problem.flow.boundaries[sample.patch].type == problem::FlowBoundary::Type::velocity)
      samples[sample.patch].push_back(sample);
  const double rate = problem.flow.viscosity * std::pow(box[0].upper - box[0].lower, -2);
  double largest = 0;
  for (std::size_t patch = 0; patch < samples.size(); ++patch) {
    if (samples[patch].empty()) continue;
    Force terms;
    for (const Formula& velocity : problem.flow.boundaries[patch].value.components)
      terms.insert(terms.end(),
                   {problem.flow.density * velocity.derivative(Variable::t), rate * velocity});
    const Cloud cloud(problem.flow_mesh(), samples[patch]);
    largest = std::max(largest, typical_size(terms, cloud, problem.end_time, false));
  }
  return largest;
}

/// The leading terms of a force, by elimination with the largest sample as the pivot. The sum is
/// exact for a force that is made of a few such terms.
std::vector<Term> separated(Force force, const Cloud& cloud, double end_time) {
  if (std::none_of(force.begin(), force.end(), varies_in_time)) return {{1., force}};
  constexpr std::size_t most_terms = 6;
  const std::vector<double> times = sample_times(end_time);
  std::vector<Term> terms;
  double first_pivot = 0;
  while (terms.size() < most_terms) {
    const std::vector<double> values = cloud.sample(force, times);
    const std::size_t at =
        std::max_element(values.begin(), values.end(),
                         [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        values.begin();
    first_pivot = std::max(first_pivot, std::abs(values[at]));
    if (std::abs(values[at]) <= 1e-13 * first_pivot) break;
    Term& term = terms.emplace_back();
    const std::size_t pivot = at % cloud.size();
    term.amplitude = at_place(within(force[at / cloud.size() / times.size()], *cloud.zones[pivot]),
                              cloud.point(pivot)) /
                     values[at];
    for (Formula& component : force) {
      term.shape.push_back(at_time(component, times[at / cloud.size() % times.size()]));
      component = component - term.amplitude * term.shape.back();
    }
  }
  return terms;
}

bool depends_only_on(const Formula& formula, int direction) {
  return (formula.root()->variables & ~bit(static_cast<Variable>(direction))) == 0;
}

/// A force along a periodic translation drives the flow, since no periodic pressure balances it.
bool repeats_along(const problem::CoarseMesh& mesh, int direction) {
  return std::any_of(mesh.periodic_pairs.begin(), mesh.periodic_pairs.end(),
                     [&](const auto& pair) { return pair.translation[direction] != 0; });
}

/// Moves amplitude * the gradient part of the shape from the rest to the pressure; only its mean
/// unless it is large.
void move_gradient(Term term, const Cloud& cloud, bool is_large, Force& rest, Formula& pressure) {
  for (int d = 0; d < cloud.dim && is_large; ++d) {
    Formula& component = term.shape[d];
    if (component.is_zero() || !depends_only_on(component, d) || cloud.axes[d][d] != 1) continue;
    const auto potential = antiderivative(component, d, cloud.box);
    if (!potential) continue;
    pressure = pressure + term.amplitude * *potential;
    const Formula moved = term.amplitude * std::exchange(component, 0.);
    rest[d] = rest[d].root() == moved.root() ? 0. : rest[d] - moved;
  }
  if (std::all_of(term.shape.begin(), term.shape.end(), std::mem_fn(&Formula::is_zero))) return;
  const Formula potential =
      is_large ? polynomial_potential(term.shape, cloud) : linear_potential(term.shape, cloud);
  pressure = pressure + term.amplitude * potential;
  for (int d = 0; d < cloud.dim; ++d)
    rest[d] = rest[d] - term.amplitude * potential.derivative(static_cast<Variable>(d));
}

/// What an outflow's pressure exceeds the given one by, at one point; steady if that can be had.
Formula outflow_level(const problem::Problem& problem, const Formula& pressure) {
  std::optional<Formula> level;
  std::vector<char> is_seen(problem.flow_mesh().patches.size());
  for (const problem::Sample& sample : boundary_samples(problem.flow_mesh(), 2)) {
    const problem::FlowBoundary& boundary = problem.flow.boundaries[sample.patch];
    if (!boundary.is_open() || std::exchange(is_seen[sample.patch], 1) != 0) continue;
    const Formula excess = at_place(within(boundary.value.components.front() - pressure,
                                           problem.flow_mesh().zone_of(sample.cell)),
                                    sample.position);
    if (excess.is_constant() && !std::isfinite(excess())) continue;
    if (!level || (varies_in_time(*level) && !varies_in_time(excess))) level = excess;
  }
  return level.value_or(0.);
}

bool stores_fluid(const problem::Problem& problem) {
  return !problem.has_steady_flow() && !problem.flow.storage.components.front().is_zero();
}

/// A pressure that is stored cannot follow its data at once. So the known one stays as it is at
/// first, and its level is that of the initial pressure.
void hold_at_start(const problem::Problem& problem, Force& rest, Formula& pressure) {
  const Formula first = varies_in_time(pressure) ? at_time(pressure, 0) : pressure;
  for (int d = 0; d < problem.dim && varies_in_time(pressure); ++d)
    rest[d] = rest[d] + (pressure - first).derivative(static_cast<Variable>(d));
  const problem::CoarseMesh& mesh = problem.flow_mesh();
  const Point place = position(mesh, {0, {0.5, 0.5, mesh.dim == 3 ? 0.5 : 0}});
  const Formula excess =
      within(problem.flow.initial_pressure.components.front() - first, mesh.zone_of(0));
  const double level = excess(place[0], place[1], place[2]);
  pressure = first + (std::isfinite(level) ? level : 0);
}

}  // namespace

ForceSplit split_force(const problem::Problem& problem) {
  ForceSplit split{problem.flow.force, problem.flow.force};
  Force& rest = split.rest.components;
  Formula pressure;
  for (int d = 0; d < problem.dim; ++d) {
    if (rest[d].depends_on_space() || repeats_along(problem.flow_mesh(), d)) continue;
    const Formula x = Formula::variable(static_cast<Variable>(d));
    pressure =
        pressure + std::exchange(rest[d], 0.) * (x - problem.flow_mesh().vertices.front()[d]);
  }
  if (!std::all_of(rest.begin(), rest.end(), std::mem_fn(&Formula::is_zero))) {
    const Cloud cloud(problem.flow_mesh());
    const bool is_large = typical_size(rest, cloud, problem.end_time, true) >
                          2 * driven_acceleration(problem, cloud.box);
    for (const Term& term : separated(rest, cloud, problem.end_time))
      move_gradient(term, cloud, is_large, rest, pressure);
  }
  if (stores_fluid(problem))
    hold_at_start(problem, rest, pressure);
  else
    pressure = pressure + outflow_level(problem, pressure);
  split.pressure.components = {pressure};
  split.pressure.key = "the potential of " + split.pressure.key;
  return split;
}

}  // namespace slabflow::flow
