#include "slabflow/problem/data_checks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/solids.h"

namespace slabflow::problem {

std::string place_and_time(int dim, const Point& point, double t) {
  return fmt::format("(x, y{}) = {}, t = {:g}", dim == 3 ? ", z" : "", mesh::to_text(point, dim),
                     t);
}

namespace case_file {
namespace {

using formula::Variable;

enum class Sign { any, not_negative, positive, positive_or_infinite };

void check(const SampledData& sampled, const std::vector<double>& times, int dim,
           Sign sign = Sign::any, const char* hint = "") {
  const Data& data = sampled.data();
  for (const double t : times) {
    const std::vector<double> values = sampled.at(t);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = values[i];
      const bool has_sign =
          sign == Sign::any || value > 0 || (value == 0 && sign == Sign::not_negative);
      if (has_sign && (std::isfinite(value) || sign == Sign::positive_or_infinite)) continue;
      const std::string where =
          place_and_time(dim, sampled.points()[i % sampled.points().size()], t);
      if (!std::isfinite(value)) {
        throw InputError(
            data.origin,
            fmt::format("{} is {} at {}. Look for a division by zero, an overflow, or "
                        "a root, power or logarithm of a negative number.{}",
                        data.key, std::isnan(value) ? "NaN" : "infinite", where, hint));
      }
      throw InputError(
          data.origin,
          fmt::format("{} must be {}, but is {:g}{}.{}", data.key,
                      sign == Sign::not_negative ? "zero or positive" : "positive", value,
                      sampled.program().variables() == 0 ? "" : " at " + where, hint));
    }
    if (!sampled.depends_on(Variable::t)) break;
  }
}

/// No incompressible flow converges to such a velocity, so flow_error would stall.
void note_divergence(const Data& velocity, const Samples& samples, Case& result) {
  Data divergence{{0.0}, "", {}};
  Data gradient;
  for (std::size_t i = 0; i < velocity.components.size(); ++i) {
    for (std::size_t d = 0; d < velocity.components.size(); ++d) {
      gradient.components.push_back(velocity.components[i].derivative(static_cast<Variable>(d)));
      if (d == i) divergence.components[0] = divergence.components[0] + gradient.components.back();
    }
  }
  if (const int r = result.problem.mesh.radial; r >= 0) {
    const auto radius = formula::Formula::variable(static_cast<Variable>(r));
    divergence.components[0] = divergence.components[0] + velocity.components[r] / radius;
  }
  const formula::Interval range = SampledData(divergence, samples.fluid).range(samples.times);
  const double largest = std::max(-range.lower, range.upper);
  if (largest <= 1e-6 * SampledData(gradient, samples.fluid).range(samples.times).upper) return;
  result.notes.push_back(fmt::format(
      "{}: {} is not divergence-free (div v reaches {:.3g}), so it cannot be the solution.",
      velocity.origin.text(), velocity.key, largest));
}

/// The stored amount is kept across a jump of the capacity only where a slab ends.
void check_jumps_of_capacity(const Problem& problem, const Samples& samples) {
  const Data& capacity = problem.transport->capacity;
  const SampledData sampled(capacity, samples.volume);
  const std::vector<double>& breaks = problem.adaptivity.break_times;
  const double gap = 1e-12 * problem.end_time;
  const auto is_same = [](double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(a); };
  for (const double t : switch_times(capacity.components.front(), gap, problem.end_time - gap)) {
    const auto next = std::lower_bound(breaks.begin(), breaks.end(), t - gap);
    if (next != breaks.end() && *next <= t + gap) continue;
    const std::vector<double> before = sampled.at(t - gap);
    if (std::equal(before.begin(), before.end(), sampled.at(t + gap).begin(), is_same)) continue;
    throw InputError(
        capacity.origin,
        fmt::format("{} jumps too often for a break time at each jump, such as that at t = {:g}. "
                    "Smooth it, or shorten End time.",
                    capacity.key, t));
  }
}

/// What driving_data leaves: the times at which a goal is taken, and the sign of a norm's weight.
void check_goal(const Goal& goal, const PointSet& points, const std::vector<double>& times,
                const Problem& problem) {
  const std::vector<double> own_times =
      goal.at_final_time ? std::vector{problem.end_time} : goal.curve_times;
  check({goal.weight, points}, own_times, problem.dim);
  check({goal.quantity.terms, points}, own_times, problem.dim);
  if (goal.type == Goal::Type::field) {
    check({goal.weight, points}, goal.at_final_time ? own_times : times, problem.dim,
          Sign::not_negative);
  }
}

void check_flow(Case& result, const Samples& samples, const std::vector<double>& times) {
  const Flow& flow = result.problem.flow;
  const int dim = result.problem.dim;
  if (flow.permeability && flow.is_darcy()) {
    check({*flow.permeability, samples.fluid}, times, dim, Sign::positive,
          " Model = darcy needs a finite, positive one: name tight regions in Flow/Solid, and for "
          "free fluid choose stokes.");
  } else if (flow.permeability) {
    check({*flow.permeability, samples.fluid}, times, dim, Sign::positive_or_infinite,
          " Write free fluid as in if(in(sand), 1e-9, inf), and name tight regions in Flow/Solid.");
  }
  check({flow.storage, samples.fluid}, times, dim, Sign::not_negative);
  for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
    check({flow.boundaries[patch].coefficient, samples.patches[patch]}, times, dim,
          Sign::not_negative);
  }
  if (flow.exact_pressure && flow.is_darcy())
    check({*flow.exact_pressure, samples.fluid}, times, dim);
  if (flow.exact_velocity) {
    check({*flow.exact_velocity, samples.fluid}, times, dim);
    if (!flow.is_darcy()) note_divergence(*flow.exact_velocity, samples, result);
  }
  check({flow.initial_pressure, samples.fluid}, {0}, dim);
}

/// Where nothing diffuses, the flow must disperse.
void check_diffusion(const Problem& problem, const Samples& samples,
                     const std::vector<double>& times) {
  const Transport& transport = problem.transport.value();
  for (const Data* data : {&transport.longitudinal_dispersivity, &transport.transverse_dispersivity,
                           &transport.vertical_dispersivity})
    check({*data, samples.volume}, times, problem.dim, Sign::not_negative);
  const formula::Formula& dispersivity = transport.longitudinal_dispersivity.components.front();
  if (!dispersivity.is_zero())
    check({transport.diffusion, samples.volume}, times, problem.dim, Sign::not_negative);
  Data spreading = transport.diffusion;
  spreading.components.front() =
      spreading.components.front() + in_fluid(problem.flow, dispersivity);
  const bool is_left_to_dispersion =
      transport.has_dispersion() || spreading.components[0].is_zero();
  check({spreading, samples.volume}, times, problem.dim, Sign::positive,
        is_left_to_dispersion
            ? " It may be 0 only in fluid with a positive Longitudinal dispersivity."
            : "");
}

}  // namespace

void check_data(Case& result, const Samples& samples) {
  const Problem& problem = result.problem;
  const int dim = problem.dim;
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  // Exact solutions come first, since a fault in them spoils the data derived from them.
  check_flow(result, samples, times);
  if (problem.transport) {
    const Transport& transport = *problem.transport;
    if (transport.exact_solution) check({*transport.exact_solution, samples.volume}, times, dim);
    check({transport.initial_value, samples.volume}, {0}, dim);
    check_diffusion(problem, samples, times);
    check({transport.capacity, samples.volume}, times, dim, Sign::positive);
    check_jumps_of_capacity(problem, samples);
    for (std::size_t patch = 0; patch < samples.patches.size(); ++patch) {
      check({transport.boundaries[patch].coefficient, samples.patches[patch]}, times, dim,
            Sign::not_negative);
    }
  }
  check({problem.flow.initial_velocity, samples.fluid}, {0}, dim);
  const Data* may_be_infinite = problem.flow.permeability ? &*problem.flow.permeability : nullptr;
  for (const SampledData& data : driving_data(problem, samples))
    if (&data.data() != may_be_infinite) check(data, times, dim);
  for (std::size_t i = 0; i < problem.goals.size(); ++i)
    check_goal(problem.goals[i], samples.of_goal(i), times, problem);
}

}  // namespace case_file
}  // namespace slabflow::problem
