#include "slabflow/flow/darcy.h"
#include "slabflow/flow/laminate.h"
#include "slabflow/slab/weak_form.h"
#include "slabflow/support/assertion.h"

namespace slabflow::flow {
namespace {

/// One time node of a field whose nodes are the region's points += factor * values
void add_at_own_nodes(double factor, const Values& values, const Region& region, int time_node,
                      Field& field) {
  SLABFLOW_ASSERT(field.nodes_per_cell() == region.rule.size());
  VectorizedDouble* sums =
      field.batch(region.batch.index()) + std::size_t(time_node) * field.nodes_per_cell();
  for (int q = 0; q < region.rule.size() && factor != 0; ++q) sums[q] += factor * values[q];
}

/// Adds the share of the values at the time m to their L2 projection in time. Radau's rule is exact
/// for the mass matrix, which is therefore diagonal.
void add_projected(const Values& values, const Region& region, const Times& times, int m,
                   Field& field) {
  const Rule1D& nodes = time_nodes(field);
  const Dense& tests = test_table(nodes, *times.rule);
  for (int j = 0; j < field.n_time_nodes; ++j)
    add_at_own_nodes(tests(j, m) / nodes.weights[j], values, region, j, field);
}

/// The function whose integrals with the basis over a step of that length are a covector's, which
/// is one at Gauss points.
Field density_of(Field covector, double length) {
  const std::vector<double>& in_time = time_nodes(covector).weights;
  for_cells(*covector.mesh, *covector.nodes, [&](const Region& region) {
    const Values inverse_measure = reciprocal(length * region.geometry.measure());
    VectorizedDouble* values = covector.batch(region.batch.index());
    for (const double weight : in_time)
      for (int q = 0; q < region.rule.size(); ++q, ++values)
        *values = *values * inverse_measure[q] * (1 / (weight * region.rule.weight(q)));
  });
  return covector;
}

}  // namespace

const Rule1D& Darcy::sample_times(int n_time_nodes, const slab::Accuracy& accuracy) const {
  return flux_varies_in_time() ? gauss(accuracy.time_points) : gauss_radau(n_time_nodes);
}

BlockField Darcy::velocity_of(const Field& pressure, double start, double end,
                              const slab::Accuracy& accuracy, Drive driven) const {
  const Rule1D& points = gauss(accuracy.points);
  const Times times{start, end, &sample_times(pressure.n_time_nodes, accuracy)};
  BlockField velocity(dim, Field(pressure.mesh, points, pressure.n_time_nodes));
  for_cells(*pressure.mesh, points, [&](const Region& region) {
    Symbols at(region, times, accuracy.coefficients);
    Evaluator p(pressure, region);
    at.for_times(false, [&](int m) {
      VectorValues v = driven == Drive::with ? driven_flux(at) : VectorValues();
      for (int d = 0; d < dim; ++d) {
        v[d].add_product(-1. * laminated(*this, d, region, at.coefficient(mobility(d))),
                         p.apply_at(region.geometry.partial(d), times.reference(m)));
        add_projected(v[d], region, times, m, velocity[d]);
      }
      return m;
    });
  });
  return velocity;
}

SharedFields Darcy::fields(const slab::Slab& slab, int index) const {
  SLABFLOW_ASSERT(slab.stamp != 0 && slab.solution.at(index).size() == 1);
  const Field& pressure = slab.solution[index].front();
  const slab::Accuracy of_solve = accuracy(order);
  const double bytes = 8. * (dim + 1) * pressure.n_time_nodes *
                       Rule(dim, gauss(of_solve.points)).size() * slab.mesh->size();
  return fields_.get({slab.stamp, index}, bytes, [&] {
    BlockField all =
        velocity_of(pressure, slab.time(index), slab.time(index + 1), of_solve, Drive::with);
    all.push_back(pressure);
    return std::make_shared<const BlockField>(std::move(all));
  });
}

SharedFields Darcy::change_of_fields(const slab::Step& step, const BlockField& change) const {
  BlockField all =
      velocity_of(change.front(), step.start, step.end, accuracy(order), Drive::without);
  for (Field& field : all) field = interpolate(field, velocity_nodes(change.front().degree()));
  all.push_back(change.front());
  return std::make_shared<const BlockField>(std::move(all));
}

const Rule1D& Darcy::velocity_nodes(int /*degree*/) const {
  return gauss((has_remainder_ ? fine_accuracy(0) : accuracy(order)).points);
}

BlockField Darcy::weight_of_velocity(const slab::Step& step, const BlockField& of_fields) const {
  const Rule1D& points = gauss(accuracy(order).points);
  BlockField weight;
  for (int d = 0; d < dim; ++d)
    weight.push_back(density_of(restrict_covector(of_fields[d], points), step.length()));
  return weight;
}

void Darcy::add_through_fields(const slab::Step& step, const CovectorTask& add,
                               BlockField& covector) const {
  BlockField of_fields = zero_fields(covector);
  add(of_fields);
  add_to(covector.front(), 1, of_fields.back());
  const BlockField weight = weight_of_velocity(step, of_fields);
  const slab::Accuracy of_solve = accuracy(order);
  const Times times = step.times(sample_times(covector.front().n_time_nodes, of_solve));
  for_cells(*step.mesh(), gauss(of_solve.points), [&](const Region& region) {
    Integrator integrator(covector.front(), region);
    for (int d = 0; d < dim; ++d) {
      Samples k = mobility(d).sample(region, times, of_solve.coefficients);
      k(0, 0) = laminated(*this, d, region, k(0, 0));
      Evaluator w(weight[d], region);
      for (int m = 0; m < times.size(); ++m)
        integrator.add_at(region.geometry.partial(d), k(0, m) * w.value_at(times.reference(m)),
                          times.reference(m), -times.weight(m));
    }
    integrator.finish();
  });
}

Flow::Remainder Darcy::remainder(const slab::Step& step) const {
  if (!has_remainder_) return {};
  const Field pressure = with_time_degree(step.solution(), enriched_time_degree()).front();
  const auto velocity = [&](const slab::Accuracy& accuracy) {
    return velocity_of(pressure, step.start, step.end, accuracy, Drive::with);
  };
  const BlockField fine = velocity(fine_accuracy(0));
  const BlockField held = in_basis_of(fine, *fields(*step.slab, step.index));
  if (!flux_varies_in_time()) return {difference(fine, held), {}};
  const BlockField fine_in_time = in_basis_of(fine, velocity(accuracy_fine_in_time()));
  return {difference(fine, fine_in_time), difference(fine_in_time, held)};
}

/// In dG the rate includes the jump, as the polynomial that has its integrals with all test
/// functions.
Field Darcy::released_from_storage(const slab::Step& step) const {
  if (!evolves(0)) return {};
  const slab::Accuracy of_solve = accuracy(order);
  const Rule1D& points = gauss(of_solve.points);
  const Field& pressure = step.solution().front();
  const Rule1D& nodes = time_nodes(pressure);
  const Field rate = map_time(pressure, value_table(nodes, nodes, 1));
  const Field before = start_value(*this, step, of_solve).front();
  const Times times = step.times(gauss(of_solve.time_points));
  const auto at_start = time_basis(pressure.n_time_nodes, 0);
  Field released(step.mesh(), points, pressure.n_time_nodes);
  for_cells(*step.mesh(), points, [&](const Region& region) {
    const Values factor = -1 / step.length();
    const Samples within = storage.sample(region, times);
    Evaluator rates(rate, region);
    for (int m = 0; m < times.size(); ++m)
      add_projected(factor * within(0, m) * rates.value_at(times.reference(m)), region, times, m,
                    released);
    const Values jump = factor * storage.sample(region, step.times(end_point(0)))(0, 0) *
                        (Evaluator(pressure, region).value_at(0) - at_own_nodes(before, region, 0));
    for (int j = 0; j < pressure.n_time_nodes; ++j)
      add_at_own_nodes(at_start[j] / nodes.weights[j], jump, region, j, released);
  });
  return released;
}

}  // namespace slabflow::flow
