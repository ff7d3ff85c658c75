#include "slabflow/transport/variation.h"

#include <algorithm>
#include <optional>

#include "slabflow/form/time_samples.h"
#include "slabflow/formula/fingerprint.h"

namespace slabflow::transport {
namespace {

bool differ(const problem::Data& a, const problem::Data& b) {
  return formula::fingerprint(a.components) != formula::fingerprint(b.components);
}

/// What each datum multiplies in the weighted residual, at one time and with its weight.
struct Factors {
  Values source, reaction, capacity, diffusion;
  VectorValues velocity, diffusion_gradient;
  /// What SUPG adds to the dual.
  Values stabilising;
};

std::vector<Factors> factors_in(const Region& region, const slab::StepEquation& of,
                                const Times& times, const Field& dual) {
  const Field& solution = of.step.solution().front();
  const Dense& slopes = value_table(time_nodes(solution), *times.rule, 1);
  const auto tests = of.integrands.tests(region, times, {});
  Evaluator u(solution, region);
  Evaluator z(dual, region);
  std::vector<Factors> all(times.size());
  for (int m = 0; m < times.size(); ++m) {
    const double time = times.reference(m);
    const Values tested = times.weight(m) * z.apply_at(entry_at(tests, m).front(), time);
    const Values stabilising = tested - times.weight(m) * z.value_at(time);
    Factors& factors = all[m];
    factors.source = tested;
    factors.stabilising = stabilising;
    factors.reaction = -1. * u.value_at(time) * tested;
    for (int j = 0; j < solution.n_time_nodes && !of.equation.is_steady; ++j)
      factors.capacity.add_product(-slopes(m, j) / times.length(), u.value(j) * tested);
    factors.diffusion = u.apply_at(region.geometry.laplacian(), time) * stabilising;
    for (int d = 0; d < region.rule.dim; ++d) {
      const Operator partial = region.geometry.partial(d);
      const Values slope = u.apply_at(partial, time);
      factors.velocity[d] = -1. * slope * tested;
      factors.diffusion_gradient[d] = slope * stabilising;
      factors.diffusion.add_product(-times.weight(m), slope * z.apply_at(partial, time));
    }
  }
  return all;
}

/// The changes of data in one region. The unvaried ones are sampled once.
class Differences {
 public:
  Differences(const Transport& own, const Region& region, const Times& times)
      : own_(own), region_(region), times_(times) {}

  Samples of(Datum Transport::*datum, const Transport& varied, const Search& search) {
    auto known = std::find_if(sampled_.begin(), sampled_.end(),
                              [&](const auto& entry) { return entry.first == datum; });
    if (known == sampled_.end())
      known = sampled_.emplace(known, datum, (own_.*datum).sample(region_, times_, search));
    const Samples other = (varied.*datum).sample(region_, times_, search);
    Samples change((own_.*datum).components(), std::max(other.times(), known->second.times()));
    for (int c = 0; c < (own_.*datum).components(); ++c)
      for (int m = 0; m < change.times(); ++m) change(c, m) = other(c, m) - known->second(c, m);
    return change;
  }

 private:
  const Transport& own_;
  const Region& region_;
  Times times_;
  std::vector<std::pair<Datum Transport::*, Samples>> sampled_;
};

/// The dispersion's part of the weighted residual, which is not linear in the velocity.
Values weighted_dispersion(const Transport& transport, const flow::StepVelocity& carrier,
                           const Region& region, const slab::StepEquation& of, const Times& times,
                           const std::vector<Factors>& factors, const Field& dual) {
  if (!transport.has_dispersion) return {};
  const auto velocities = carrier.at(region, times, {});
  const auto slopes = transport.slopes_of(carrier, region, times, {});
  const Term term = dispersion_term(transport);
  Evaluator z(dual, region);
  Symbols at(region, times, {}, &of.step.solution());
  const TestFunction phi = at.test(0);
  const Values no_injection;
  Values sum;
  at.for_times(false, [&](int m) {
    const Unknown u = at.unknown(0);
    Cell cell{at, u, phi, entry_at(velocities, m), entry_at(slopes, m), no_injection, true};
    term.add(cell);
    sum.add_product(-1. * factors[m].stabilising, cell.strong_form.value);
    for (const Partial& part : cell.by_parts.value.parts)
      sum.add_product(-times.weight(m), z.apply_at(part.op, times.reference(m)));
    return m;
  });
  return sum;
}

using CellSums = std::vector<std::vector<double>>;

void add_interior(const Transport& own, const slab::StepEquation& of,
                  const std::vector<const Variation*>& variations, const slab::Accuracy& accuracy,
                  const Field& dual, CellSums& sums) {
  const Times times = of.step.times(gauss(accuracy.time_points));
  std::vector<std::optional<flow::StepVelocity>> carriers(variations.size());
  std::optional<flow::StepVelocity> own_carrier;
  for (std::size_t i = 0; i < variations.size(); ++i) {
    if (!variations[i]->velocity && !variations[i]->dispersion) continue;
    carriers[i] = variations[i]->varied.carrier(of.step);
    if (!own_carrier) own_carrier = own.carrier(of.step);
  }
  for_cells(*of.step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const std::vector<Factors> factors = factors_in(region, of, times, dual);
    const auto own_velocities =
        own_carrier ? own_carrier->at(region, times, {}) : std::vector<VectorValues>();
    Differences differences(own, region, times);
    std::optional<Values> own_dispersion;
    for (std::size_t i = 0; i < variations.size(); ++i) {
      const Variation& variation = *variations[i];
      Values sum;
      const auto add = [&](Datum Transport::*datum, Values Factors::*factor, const Search& search) {
        const Samples change = differences.of(datum, variation.varied, search);
        for (int m = 0; m < times.size(); ++m) sum.add_product(change(0, m), factors[m].*factor);
      };
      if (variation.source) add(&Transport::source, &Factors::source, accuracy.data);
      if (variation.reaction) add(&Transport::reaction, &Factors::reaction, {});
      if (variation.injection) add(&Transport::injection, &Factors::reaction, accuracy.data);
      if (variation.capacity) add(&Transport::capacity, &Factors::capacity, {});
      if (variation.diffusion) {
        add(&Transport::diffusion, &Factors::diffusion, {});
        const Samples change = differences.of(&Transport::diffusion_gradient, variation.varied, {});
        for (int m = 0; m < times.size(); ++m)
          for (int d = 0; d < own.dim; ++d)
            sum.add_product(change(d, m), factors[m].diffusion_gradient[d]);
      }
      if (variation.velocity) {
        const auto velocities = carriers[i]->at(region, times, {});
        for (int m = 0; m < times.size(); ++m)
          for (int d = 0; d < own.dim; ++d)
            sum.add_product(entry_at(velocities, m)[d] - entry_at(own_velocities, m)[d],
                            factors[m].velocity[d]);
      }
      if (variation.dispersion) {
        const auto weighted = [&](const Transport& transport, const flow::StepVelocity& carrier) {
          return weighted_dispersion(transport, carrier, region, of, times, factors, dual);
        };
        if (!own_dispersion) own_dispersion = weighted(own, *own_carrier);
        sum.add_product(1, weighted(variation.varied, *carriers[i]) - *own_dispersion);
      }
      if (!sum.is_zero()) region.add_integrals(sum, 1, sums[i]);
    }
  });
}

/// The jump of the stored amount at the step's start.
void add_jump(const Transport& own, const slab::StepEquation& of, const Variation& variation,
              const slab::Accuracy& accuracy, const Field& dual, std::vector<double>& sums) {
  const slab::Step& step = of.step;
  const bool is_first = step.before == nullptr;
  if (own.is_steady || !(variation.capacity || (is_first && variation.initial_value))) return;
  const Field before = start_value(own, step, accuracy).front();
  const Field varied_before =
      is_first ? start_value(variation.varied, step, accuracy).front() : before;
  const Times start = step.times(end_point(0));
  const Times earlier = is_first ? start : Times{0, step.start, &end_point(1)};
  for_cells(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const Values after = Evaluator(step.solution().front(), region).value_at(0);
    const auto lost = [&](const Transport& equation, const Field& value_before) {
      return equation.capacity.sample(region, earlier)(0, 0) *
                 at_own_nodes(value_before, region, 0) -
             equation.capacity.sample(region, start)(0, 0) * after;
    };
    const Operator test = of.integrands.tests(region, start, {}).front().front();
    region.add_integrals((lost(variation.varied, varied_before) - lost(own, before)) *
                             Evaluator(dual, region).apply_at(test, 0),
                         1, sums);
  });
}

}  // namespace

Variation::Variation(const problem::Problem& own, const problem::Variation& of,
                     const Transport& equation)
    : varied(equation) {
  const problem::Transport& a = own.transport.value();
  const problem::Transport& b = of.problem->transport.value();
  injection =
      a.fluid_capacity != b.fluid_capacity || differ(own.flow.source, of.problem->flow.source);
  source = injection || differ(a.source, b.source) ||
           differ(a.source_concentration, b.source_concentration);
  initial_value = differ(a.initial_value, b.initial_value);
  diffusion = differ(a.diffusion, b.diffusion);
  capacity = differ(a.capacity, b.capacity);
  reaction = capacity || differ(a.reaction, b.reaction) || differ(a.decay, b.decay);
  velocity = a.fluid_capacity != b.fluid_capacity ||
             differ(own.flow.prescribed_velocity, of.problem->flow.prescribed_velocity);
  dispersion = (velocity && a.has_dispersion()) ||
               differ(a.longitudinal_dispersivity, b.longitudinal_dispersivity) ||
               differ(a.transverse_dispersivity, b.transverse_dispersivity) ||
               differ(a.vertical_dispersivity, b.vertical_dispersivity);
  faces = of.changes_coefficients;
  for (std::size_t patch = 0; patch < a.boundaries.size(); ++patch)
    faces = faces || differ(a.boundaries[patch].value, b.boundaries[patch].value);
}

std::vector<double> changes_in_cells(const Transport& own, const slab::StepEquation& of,
                                     const std::vector<const Variation*>& variations,
                                     const slab::Accuracy& accuracy, const Field& dual) {
  CellSums sums(variations.size(), std::vector<double>(of.step.mesh()->size()));
  add_interior(own, of, variations, accuracy, dual, sums);
  std::vector<double> changes(variations.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    add_jump(own, of, *variations[i], accuracy, dual, sums[i]);
    changes[i] = total(sums[i]);
  }
  return changes;
}

}  // namespace slabflow::transport
