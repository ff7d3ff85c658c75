#include "slabflow/field/evaluator.h"

#include <algorithm>

#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

/// The differences have the same derivatives, but no rounding from an offset. They last until the
/// thread's next call.
const VectorizedDouble* less_first(const VectorizedDouble* coefficients, std::size_t count) {
  thread_local std::vector<VectorizedDouble> differences;
  if (differences.size() < count) differences.resize(count);
  for (std::size_t i = 0; i < count; ++i) differences[i] = coefficients[i] - coefficients[0];
  return differences.data();
}

}  // namespace

Values at_own_nodes(const Field& field, const Region& region, int time_node) {
  SLABFLOW_ASSERT(!region.batch.is_face() && field.nodes_per_cell() == region.rule.size());
  SLABFLOW_ASSERT(0 <= time_node && time_node < field.n_time_nodes);
  Values values = Values::uninitialised(field.nodes_per_cell());
  std::copy_n(field.batch(region.batch.index()) + time_node * values.size(), values.size(),
              values.data());
  return values;
}

Evaluator::Evaluator(const Field& field, const Region& region)
    : field_(field),
      region_(region),
      derivatives_(std::size_t(Operator::slots) * field.n_time_nodes) {
  SLABFLOW_ASSERT(field.mesh->id == region.mesh.id);
  // The cells of a batch of faces lie in different batches of the field.
  if (region.batch.is_face()) {
    gathered_.resize(field.batch_size());
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      for (std::size_t i = 0; i < gathered_.size(); ++i)
        gathered_[i][lane] = field.at(region.batch.cells[lane], static_cast<int>(i));
  }
}

/// The sum of u_i D phi_i at each point, by sum factorisation. Several operators need the same
/// reference derivative, so it is kept.
const Values& Evaluator::derivative(int slot, int time_node) {
  SLABFLOW_ASSERT(0 <= time_node && time_node < field_.n_time_nodes);
  Values& values = derivatives_[slot * field_.n_time_nodes + time_node];
  if (!values.is_zero()) return values;
  const Rule& rule = region_.rule;
  Factors factors{};
  for (int d = 0; d < rule.dim; ++d)
    factors[d] = &value_table(*field_.nodes, *rule.axes[d], Operator::orders[slot][d]);
  const VectorizedDouble* coefficients =
      gathered_.empty() ? field_.batch(region_.batch.index()) : gathered_.data();
  coefficients += std::size_t(time_node) * field_.nodes_per_cell();
  values = Values::uninitialised(rule.size());
  contract(rule.dim, factors,
           slot == 0 ? coefficients : less_first(coefficients, field_.nodes_per_cell()),
           values.data());
  return values;
}

Values Evaluator::apply(const Operator& op, int time_node) {
  Values sum;
  for (int slot = 0; slot < Operator::slots; ++slot)
    if (!op.coefficients[slot].is_zero())
      sum.add_product(op.coefficients[slot], derivative(slot, time_node));
  return sum;
}

Values Evaluator::derivative_at(int slot, double time) {
  const auto basis = time_basis(field_.n_time_nodes, time);
  Values sum;
  for (int time_node = 0; time_node < field_.n_time_nodes; ++time_node)
    if (basis[time_node] != 0) sum.add_product(basis[time_node], derivative(slot, time_node));
  return sum;
}

Values Evaluator::apply_at(const Operator& op, double time) {
  Values sum;
  for (int slot = 0; slot < Operator::slots; ++slot)
    if (!op.coefficients[slot].is_zero())
      sum.add_product(op.coefficients[slot], derivative_at(slot, time));
  return sum;
}

Integrator::Integrator(Field& covector, const Region& region)
    : covector_(covector),
      region_(region),
      fluxes_(std::size_t(Operator::slots) * covector.n_time_nodes) {
  SLABFLOW_ASSERT(covector.mesh->id == region.mesh.id);
}

void Integrator::add(const Operator& op, const Values& values, int time_node) {
  SLABFLOW_ASSERT(0 <= time_node && time_node < covector_.n_time_nodes);
  for (int slot = 0; slot < Operator::slots; ++slot)
    if (!op.coefficients[slot].is_zero())
      fluxes_[slot * covector_.n_time_nodes + time_node].add_product(op.coefficients[slot], values);
}

void Integrator::add_at(const Operator& op, const Values& values, double time, double weight) {
  const auto basis = time_basis(covector_.n_time_nodes, time);
  for (int slot = 0; slot < Operator::slots; ++slot) {
    const Values& coefficient = op.coefficients[slot];
    if (coefficient.is_zero()) continue;
    // A uniform coefficient joins the factor in time, which saves a pass over the points.
    const Values flux = coefficient.varies() ? coefficient * values : Values();
    for (int time_node = 0; time_node < covector_.n_time_nodes; ++time_node) {
      Values& sum = fluxes_[slot * covector_.n_time_nodes + time_node];
      if (coefficient.varies())
        sum.add_product(weight * basis[time_node], flux);
      else
        sum.add_product(weight * basis[time_node] * coefficient[0], values);
    }
  }
}

/// The transpose of evaluating: entry i gains the sum of w_q |J| flux D phi_i over the points q.
/// All that multiplies one reference derivative D has been added up, so each is contracted once.
void Integrator::finish() {
  const Rule& rule = region_.rule;
  const Batch& batch = region_.batch;
  std::vector<VectorizedDouble> of_faces(batch.is_face() ? covector_.batch_size() : 0,
                                         VectorizedDouble(0));
  VectorizedDouble* sums = batch.is_face() ? of_faces.data() : covector_.batch(batch.index());
  for (int slot = 0; slot < Operator::slots; ++slot)
    for (int time_node = 0; time_node < covector_.n_time_nodes; ++time_node) {
      const Values& flux = fluxes_[slot * covector_.n_time_nodes + time_node];
      if (flux.is_zero()) continue;
      Values weighted = flux * region_.geometry.measure();
      weighted.expand(rule.size());
      Factors factors{};
      for (int d = 0; d < rule.dim; ++d)
        factors[d] = &test_table(*covector_.nodes, *rule.axes[d], Operator::orders[slot][d]);
      contract(rule.dim, factors, weighted.data(),
               sums + std::size_t(time_node) * covector_.nodes_per_cell(), 1, true);
    }
  for (int lane = 0; lane < batch.used; ++lane)
    for (std::size_t i = 0; i < of_faces.size(); ++i)
      covector_.at(batch.cells[lane], static_cast<int>(i)) += of_faces[i][lane];
}

void add_tested(const Values& values, const Region& region, Field& covector) {
  Integrator integrator(covector, region);
  integrator.add(Operator::identity(), values, 0);
  integrator.finish();
}

}  // namespace slabflow
