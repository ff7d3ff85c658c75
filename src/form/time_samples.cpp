#include "slabflow/form/time_samples.h"

#include <algorithm>
#include <utility>

#include "slabflow/algebra/sparse.h"
#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

/// (c u, T phi) at each of the times, or once for all.
std::vector<Form> mass_forms(const Integrands& integrands, const std::vector<Component>& components,
                             const Region& region, const Times& times, const Search& search) {
  auto tests = integrands.tests(region, times, search);
  const Datum* capacity = integrands.capacity;
  const Samples stored =
      capacity != nullptr ? capacity->sample(region, times, search) : Samples(0, 1);
  while (static_cast<int>(tests.size()) < stored.times()) tests.push_back(tests.front());
  std::vector<Form> masses(tests.size());
  for (int m = 0; m < static_cast<int>(tests.size()); ++m)
    for (int c = 0; c < static_cast<int>(tests[m].size()); ++c) {
      if (components[c].kind != Component::Kind::evolving) continue;
      const Values factor =
          capacity != nullptr ? stored(std::min(c, capacity->components() - 1), m) : Values(1.);
      masses[m].derivative.push_back({c, std::move(tests[m][c]), c, Operator::identity(factor)});
    }
  return masses;
}

}  // namespace

std::vector<TimeSamples> time_samples(const Integrands& integrands, int test_degree,
                                      int trial_degree, int points) {
  SLABFLOW_ASSERT(test_degree >= 0 && trial_degree >= 0 && points > 0);
  const Rule1D& tests = time_nodes(test_degree);
  const Rule1D& trials = time_nodes(trial_degree);
  const Dense zero(size_of(tests), size_of(trials));
  // test(0) trial(0)
  const Dense jump = transposed_table(tests, end_point(0)) * value_table(trials, end_point(0));

  // A coefficient is the sum over the samples s of its value there times a Lagrange polynomial l_s.
  // Polynomial ones need only degree + 1 samples, of which the first lies at the start.
  const std::optional<int> degree = integrands.degree_in_time;
  const Rule1D& rule = gauss(degree ? (*degree + test_degree + trial_degree) / 2 + 1 : points);
  const Rule1D& nodes = !degree ? rule : *degree == 0 ? end_point(0) : gauss_lobatto(*degree + 1);
  const Dense& lagrange_at = value_table(nodes, rule);
  const Dense& weighted_tests = test_table(tests, rule);
  const Dense& trial_values = value_table(trials, rule);
  const Dense& trial_rates = value_table(trials, rule, 1);

  // rate = the integral of l_s test d(trial)/dt, and value = that of l_s test trial.
  TimeSamples inside{&nodes, {}};
  for (int s = 0; s < size_of(nodes); ++s) {
    TimeSamples::Sample sample{degree && s == 0 ? jump : zero, zero, nodes.weights[s]};
    for (int point = 0; point < size_of(rule); ++point)
      for (int test = 0; test < zero.rows; ++test)
        for (int trial = 0; trial < zero.columns; ++trial) {
          const double weight = lagrange_at(point, s) * weighted_tests(test, point);
          sample.rate(test, trial) += weight * trial_rates(point, trial);
          sample.value(test, trial) += weight * trial_values(point, trial);
        }
    inside.samples.push_back(std::move(sample));
  }
  if (degree && integrands.has_steady_mass)
    for (std::size_t s = 1; s < inside.samples.size(); ++s)
      algebra::add_to(inside.samples[0].rate.entries, 1,
                      std::exchange(inside.samples[s].rate, {}).entries);
  if (degree) return {inside};
  // No Gauss point lies at the start, so the jump gets a sample of its own.
  return {inside, {&end_point(0), {{jump, zero, 0}}}};
}

void transpose(std::vector<TimeSamples>& groups) {
  for (TimeSamples& group : groups)
    for (TimeSamples::Sample& sample : group.samples) {
      sample.rate = transposed(sample.rate);
      sample.value = transposed(sample.value);
    }
}

void for_forms(
    const Integrands& integrands, const std::vector<Component>& components,
    const std::vector<TimeSamples>& groups, const Region& region, double start, double end,
    const Search& search,
    const std::function<void(int index, const TimeSamples::Sample&, Term, const Form&)>& visit) {
  const bool has_mass = std::any_of(components.begin(), components.end(), [](const Component& c) {
    return c.kind == Component::Kind::evolving;
  });
  int first = 0;
  for (const TimeSamples& group : groups) {
    const Times times{start, end, group.rule};
    if (has_mass && !region.batch.is_face()) {
      const std::vector<Form> masses = mass_forms(integrands, components, region, times, search);
      for (int m = 0; m < times.size(); ++m)
        if (group.samples[m].rate.rows > 0)
          visit(first + m, group.samples[m], Term::mass, entry_at(masses, m));
    }
    if (group.samples.front().weight != 0) {
      const std::vector<Form> forms = integrands.forms(region, times, search);
      for (int m = 0; m < times.size(); ++m)
        visit(first + m, group.samples[m], Term::stiffness, entry_at(forms, m));
    }
    first += times.size();
  }
}

}  // namespace slabflow
