#include "slabflow/slab/time_samples.h"

namespace slabflow::slab {

std::vector<TimeSamples> time_samples(const Integrands& integrands, int test_degree,
                                      int trial_degree, int points) {
  const Rule1D& tests = time_nodes(test_degree);
  const Rule1D& trials = time_nodes(trial_degree);
  const Dense zero(size_of(tests), size_of(trials));
  const Dense jump = transposed_table(tests, end_point(0)) * value_table(trials, end_point(0));

  const std::optional<int> degree = integrands.degree_in_time;
  const Rule1D& rule = gauss(degree ? (*degree + test_degree + trial_degree) / 2 + 1 : points);
  const Rule1D& nodes = !degree ? rule : *degree == 0 ? end_point(0) : gauss_lobatto(*degree + 1);
  const Dense& interpolation = value_table(nodes, rule);
  const Dense& weighted = test_table(tests, rule);
  const Dense& values = value_table(trials, rule);
  const Dense& rates = value_table(trials, rule, 1);

  TimeSamples inside{&nodes, {}};
  for (int k = 0; k < size_of(nodes); ++k) {
    TimeSamples::Sample sample{degree && k == 0 ? jump : zero, zero, nodes.weights[k]};
    for (int q = 0; q < size_of(rule); ++q)
      for (int i = 0; i < zero.rows; ++i)
        for (int j = 0; j < zero.columns; ++j) {
          sample.rate(i, j) += interpolation(q, k) * weighted(i, q) * rates(q, j);
          sample.value(i, j) += interpolation(q, k) * weighted(i, q) * values(q, j);
        }
    inside.samples.push_back(std::move(sample));
  }
  if (degree) return {inside};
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
    const Integrands& integrands, const std::vector<TimeSamples>& groups, const Region& region,
    const Step& step, const Search& search,
    const std::function<void(int index, const TimeSamples::Sample&, Term, const Form&)>& visit) {
  int first = 0;
  for (const TimeSamples& group : groups) {
    const Times times = step.times(*group.rule);
    if (!region.batch.is_face()) {
      std::vector<Form> masses;
      for (std::vector<Operator>& tests : integrands.tests(region, times, search)) {
        Form& mass = masses.emplace_back();
        for (int c = 0; c < static_cast<int>(tests.size()); ++c)
          mass.push_back({c, std::move(tests[c]), c, Operator::identity()});
      }
      for (int m = 0; m < times.size(); ++m)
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

}  // namespace slabflow::slab
