#include "slabflow/transport/mass_budget.h"

#include <algorithm>
#include <cmath>

#include "slabflow/form/time_samples.h"
#include "slabflow/transport/face_terms.h"

namespace slabflow::transport {
namespace {

using slab::Step;

/// The integral over a step of rate(m) * u, at the points of a region.
template <typename Rate>
Values loss(const Step& step, const Region& region, const Times& times, const Rate& rate) {
  Evaluator u(step.solution().front(), region);
  Values sum;
  for (int m = 0; m < times.size(); ++m)
    sum.add_product(times.weight(m) * rate(m), u.value_at(times.reference(m)));
  return sum;
}

/// Reaction + Decay * Capacity. The equation's own factor of u also holds the capacity's change.
Datum rate_of_loss(const problem::Transport& data, int dim) {
  problem::Data rate = data.reaction;
  rate.components.front() =
      rate.components.front() + data.decay.components.front() * data.capacity.components.front();
  return {rate, dim};
}

double reacted(const Transport& transport, const Datum& reaction, const Step& step) {
  if (reaction.is_zero()) return 0;
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const Times times = step.times(gauss(accuracy.time_points));
  return integral(*step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const Samples rate = reaction.sample(region, times);
    return loss(step, region, times, [&](int m) { return rate(0, m); });
  });
}

/// By convection, and by the forms on faces, tested with one.
double carried_out(const Transport& transport, const Step& step) {
  const slab::Accuracy accuracy = transport.accuracy(transport.order);
  const Times times = step.times(gauss(accuracy.time_points));
  const flow::StepVelocity velocity = transport.carrier(step);
  const Faces faces(transport, step, velocity, Stabilisation::primal);
  std::vector<double> losses(step.mesh()->size());
  const auto all = [](int /*patch*/) { return true; };
  for_faces(*step.mesh(), gauss(accuracy.points), all, [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    const auto rate = [&](int m) { return dot(entry_at(velocities, m), region.geometry.normal()); };
    region.add_integrals(loss(step, region, times, rate), 1, losses);
    if (!transport.boundaries[region.batch.patch].has_integrals()) return;
    const auto terms = faces.terms(region, times, {});
    Evaluator u(step.solution().front(), region);
    for (int m = 0; m < times.size(); ++m)
      for (const Product& product : entry_at(terms, m).form.derivative)
        region.add_integrals(
            product.test.coefficients[0] * u.apply_at(product.trial, times.reference(m)),
            times.weight(m), losses);
  });
  return total(losses);
}

/// Where u changes sign, all terms may vanish together; they then stand against the size of u.
double least_scale(const Transport& transport, const Step& step,
                   const std::vector<Moment>& history) {
  double size = 0;
  for (const Moment& moment : history) size = std::max({size, -moment.minimum, moment.maximum});
  const bool changes_sign = std::any_of(history.begin(), history.end(), [&](const Moment& moment) {
    return std::min(-moment.minimum, moment.maximum) > 0.5 * size;
  });
  if (!changes_sign) return 0;
  return 1e-3 * size * integral(*step.mesh(), gauss(2), [&](const Region& region) -> Values {
           return transport.capacity.sample(region, step.times(gauss(1)))(0, 0);
         });
}

/// In a steady state what enters also leaves, so that each term may vanish. They then stand against
/// the sizes of the convective and diffusive fluxes through the boundary.
double gross_exchange(const Transport& transport, const Step& step) {
  const Times times = step.times(gauss(1));
  const flow::StepVelocity velocity = transport.carrier(step);
  std::vector<double> sizes(step.mesh()->size());
  const auto all = [](int /*patch*/) { return true; };
  for_faces(*step.mesh(), gauss(transport.order.space + 1), all, [&](const Region& region) {
    Evaluator u(step.solution().front(), region);
    const VectorValues& n = region.geometry.normal();
    const auto velocities = velocity.at(region, times, {});
    const DiffusionTensor tensor = transport.diffusion_tensors(region, times, velocities).front();
    const Values carried = dot(velocities.front(), n) * u.value(0);
    const Values conducted = u.apply(region.geometry.along(tensor * n), 0);
    // A constant u has no flux but that of its rounding.
    const Values least = 1e-6 * tensor.across(n) * u.value(0) * reciprocal(region.width_across());
    region.add_integrals(square_root(carried * carried + conducted * conducted + least * least),
                         0.5, sizes);
  });
  return total(sizes);
}

}  // namespace

double mass_defect(const problem::Transport& data, const Transport& transport, slab::Slabs& slabs,
                   const std::vector<Moment>& history) {
  const Datum reaction = rate_of_loss(data, transport.dim);
  const double stored = transport.is_steady ? 0 : 1;
  const std::array<double, 6> losses{
      stored * history.back().mass,
      stored * -history.front().mass,
      sum_over_steps(slabs, [](const Step& step) { return -step.slab->supply[step.index].data; }),
      sum_over_steps(slabs, [](const Step& step) { return step.slab->supply[step.index].outflux; }),
      sum_over_steps(slabs, [&](const Step& step) { return reacted(transport, reaction, step); }),
      sum_over_steps(slabs, [&](const Step& step) { return carried_out(transport, step); })};
  double largest = transport.is_steady ? gross_exchange(transport, steps_of(slabs).front())
                                       : least_scale(transport, steps_of(slabs).back(), history);
  double sum = 0;
  for (const double loss : losses) {
    sum += loss;
    largest = std::max(largest, std::abs(loss));
  }
  return largest > 0 ? std::abs(sum) / largest : 0;
}

}  // namespace slabflow::transport
