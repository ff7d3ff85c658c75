#include "slabflow/transport/face_terms.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "slabflow/form/time_samples.h"
#include "slabflow/slab/narrow_sinks.h"

namespace slabflow::transport {
namespace {

template <typename Function>
Values pointwise(Values values, const Function& function) {
  for (std::size_t q = 0; q < values.size(); ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      values.data()[q][lane] = function(values[q][lane]);
  return values;
}

/// max(0, a), without storage if that is zero at all points.
Values positive_part(Values a) {
  bool is_zero = true;
  a = pointwise(std::move(a), [&](double value) {
    is_zero = is_zero && value <= 0;
    return std::max(0., value);
  });
  return is_zero ? Values() : a;
}

Operator normal_derivative(const Region& region) {
  return region.geometry.along(region.geometry.normal());
}

/// The squared sine of the angle by which the cells lean against the faces' normal.
Values squared_skew(const Region& region) {
  const Operator normal = normal_derivative(region);
  Values sum;
  for (int a = 0; a < region.rule.dim; ++a) {
    if (a == region.batch.face / 2) continue;
    VectorValues gradient;
    for (int d = 0; d < region.rule.dim; ++d)
      gradient[d] = region.geometry.partial(d).coefficients[1 + a];
    const Values& across = normal.coefficients[1 + a];
    sum.add_product(across * across, reciprocal(dot(gradient, gradient)));
  }
  return sum;
}

/// The condition n.D grad u + k u = datum:   (k u - datum) phi
FaceTerms robin_terms(const Region& region, const Values& k) {
  const TestFunction phi(region, 0);
  return {k * Unknown(region, 0) * phi, phi};
}

/// Danckwerts's condition n.D grad u = max(0, -v.n) (datum - u).
FaceTerms inflow_terms(const Region& region, const Values& inward) {
  const Test test = inward * TestFunction(region, 0);
  return {Unknown(region, 0) * test, test};
}

/// The condition u = datum, by Nitsche's method with the upwind flux:
///   (u - datum) ((max(0, -v.n) + penalty) phi - n.D grad phi) - n.D grad u phi
FaceTerms inlet_terms(const Region& region, const Values& inward, const DiffusionTensor& diffusion,
                      const Values& penalty) {
  const Unknown u(region, 0);
  const TestFunction phi(region, 0);
  const VectorValues& n = region.geometry.normal();
  const Test test = (inward + penalty) * phi - diffusion.conormal(n, phi);
  Form form = u * test;
  form -= diffusion.conormal(n, u) * phi;
  return {std::move(form), test};
}

/// Fluid that enters faster than 2 k brings in energy that nothing bounds, and the discrete
/// solution then extrapolates itself. A least-squares term holds it to the boundary condition:
///   2 max(0, -v.n - 2 k) s^2 (n.D grad u + k u - datum) (n.D grad phi + k phi)
/// with s = l / (n.D n + |k| l) and l = h / (p (p + 1)). For D = 0 that is an upwind flux. For
/// k = 0 it cancels the convection in the equation that the cell's Radau polynomial tests, so that
/// nothing downstream changes what enters. With any other factor, waves that a coarser cell
/// reflects can grow; the same holds for SUPG in the cell.
void add_backflow_term(const Region& region, const Values& inward, const DiffusionTensor& diffusion,
                       const Values& k, double p, FaceTerms& terms) {
  const Values weight = 2. * positive_part(inward - 2. * k);
  if (weight.is_zero()) return;
  const Values l = 1 / (p * (p + 1)) * region.width_across();
  const VectorValues& n = region.geometry.normal();
  const Values s = l * pointwise(diffusion.across(n) + absolute(k) * l,
                                 [](double a) { return a > 0 ? 1 / a : 0; });
  const auto condition = [&](const auto& f) { return diffusion.conormal(n, f) + k * f; };
  const Test test = weight * s * s * condition(TestFunction(region, 0));
  terms.form += condition(Unknown(region, 0)) * test;
  terms.datum_test += test;
}

/// The cells in which -v.n - 2 k is more than noise, at some time of the step.
std::vector<int> find_backflow(const Transport& transport, const slab::Step& step,
                               const flow::StepVelocity& velocity) {
  constexpr double least_angle = 0.01;
  const Times times = step.times(gauss(transport.accuracy(transport.order).time_points));
  const Rule1D& points = gauss(transport.order.space + 1);
  std::set<int> cells;
  const auto is_free = [&](int patch) { return transport.openings[patch] == Opening::free; };
  for_faces(*step.mesh(), points, is_free, [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    const Samples k = transport.robin_coefficients[region.batch.patch].sample(region, times);
    for (int m = 0; m < std::max(static_cast<int>(velocities.size()), k.times()); ++m) {
      const VectorValues& v = entry_at(velocities, m);
      const Values inward = inward_speed(v, region);
      if (inward.is_zero()) continue;
      const VectorizedDouble excess = region.integrals(
          positive_part(inward - 2. * k(0, m) - least_angle * square_root(dot(v, v))));
      for (int lane = 0; lane < region.batch.used; ++lane)
        if (excess[lane] > 0) cells.insert(region.batch.cells[lane]);
    }
  });
  return {cells.begin(), cells.end()};
}

/// One in the lanes of the given cells, and zero in the others.
Values lanes_of(const std::vector<int>& cells, const Batch& batch) {
  VectorizedDouble mask = 0;
  for (int lane = 0; lane < batch.used; ++lane)
    if (std::binary_search(cells.begin(), cells.end(), batch.cells[lane])) mask[lane] = 1;
  return positive_part(mask);
}

}  // namespace

bool has_weak_inlet(const Transport& transport) {
  return std::count(transport.openings.begin(), transport.openings.end(), Opening::inlet) > 0;
}

Values inward_speed(const VectorValues& velocity, const Region& region) {
  return positive_part(-1. * dot(velocity, region.geometry.normal()));
}

Values inlet_penalty(const Region& region, const DiffusionTensor& diffusion, double p) {
  const VectorValues& n = region.geometry.normal();
  // A dispersive flux may lean by any angle.
  return ((p * (p + 1) + (2 * p + 1) * squared_skew(region)) * diffusion.eps() +
          (p + 1) * (p + 1) * dot(n, diffusion.dispersed(n))) *
         reciprocal(region.width_across());
}

Faces::Faces(const Transport& transport, const slab::Step& step, const flow::StepVelocity& velocity,
             Stabilisation stabilisation)
    : transport_(transport),
      velocity_(velocity),
      degree_(stabilisation == Stabilisation::primal ? transport.order.space
                                                     : transport.dual_degree) {
  if (stabilisation != Stabilisation::none)
    backflow_cells_ = find_backflow(transport, step, velocity);
}

std::vector<FaceTerms> Faces::terms(const Region& region, const Times& times,
                                    const Search& search) const {
  const Opening opening = transport_.openings[region.batch.patch];
  std::vector<FaceTerms> terms;
  if (opening == Opening::danckwerts) {
    for (const VectorValues& v : velocity_.at(region, times, search))
      terms.push_back(inflow_terms(region, inward_speed(v, region)));
    return terms;
  }

  const Datum& coefficient = transport_.robin_coefficients[region.batch.patch];
  Samples k = coefficient.sample(region, times, search);
  k(0, 0) = with_narrow_sink(transport_, coefficient, region, k(0, 0));
  const Values has_backflow =
      opening == Opening::free ? lanes_of(backflow_cells_, region.batch) : Values();
  const auto completed = [&] {
    if (transport_.datum_lacks_coefficient[region.batch.patch])
      for (int m = 0; m < static_cast<int>(terms.size()); ++m)
        terms[m].datum_test = k(0, m) * terms[m].datum_test;
    return std::move(terms);
  };
  if (opening != Opening::inlet && has_backflow.is_zero()) {
    for (int m = 0; m < k.times(); ++m) terms.push_back(robin_terms(region, k(0, m)));
    return completed();
  }

  const auto velocities = velocity_.at(region, times, search);
  const auto tensors = transport_.diffusion_tensors(region, times, velocities);
  // A goal that reads the inlet's flux needs the same flux in the primal and the dual.
  const int degree = opening == Opening::inlet && transport_.is_measured[region.batch.patch]
                         ? transport_.dual_degree
                         : degree_;
  const int count =
      std::max({static_cast<int>(velocities.size()), static_cast<int>(tensors.size()), k.times()});
  for (int m = 0; m < count; ++m) {
    const Values inward = inward_speed(entry_at(velocities, m), region);
    if (opening == Opening::inlet)
      terms.push_back(inlet_terms(region, inward, entry_at(tensors, m),
                                  inlet_penalty(region, entry_at(tensors, m), degree)));
    else
      add_backflow_term(region, has_backflow * inward, entry_at(tensors, m), k(0, m), degree,
                        terms.emplace_back(robin_terms(region, k(0, m))));
  }
  return completed();
}

}  // namespace slabflow::transport
