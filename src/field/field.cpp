#include "slabflow/field/field.h"

#include "slabflow/mesh/region.h"
#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

[[maybe_unused]] bool have_same_shape(const Field& a, const Field& b) {
  return a.mesh->id == b.mesh->id && a.degree() == b.degree() && a.n_time_nodes == b.n_time_nodes;
}

}  // namespace

Field::Field(MeshPtr on, const Rule1D& basis, int time_node_count)
    : mesh(std::move(on)), nodes(&basis), n_time_nodes(time_node_count) {
  SLABFLOW_ASSERT(mesh != nullptr && n_time_nodes >= 1);
  nodes_per_cell_ = Rule(mesh->dim, basis).size();
  data.assign(mesh->batches() * batch_size(), VectorizedDouble(0));
}

Field map_space(const Field& field, const Dense& matrix, const Rule1D& nodes) {
  SLABFLOW_ASSERT(matrix.rows == size_of(nodes) && matrix.columns == size_of(*field.nodes));
  Field result(field.mesh, nodes, field.n_time_nodes);
  contract(field.mesh->dim, {&matrix, &matrix, &matrix}, field.data.data(), result.data.data(),
           std::size_t(field.mesh->batches()) * field.n_time_nodes);
  return result;
}

Field interpolate(const Field& field, const Rule1D& nodes) {
  return field.nodes == &nodes ? field : map_space(field, value_table(*field.nodes, nodes), nodes);
}

Field restrict_covector(const Field& covector, const Rule1D& nodes) {
  return map_space(covector, transposed_table(nodes, *covector.nodes), nodes);
}

Field map_time(const Field& field, const Dense& matrix) {
  SLABFLOW_ASSERT(matrix.columns == field.n_time_nodes);
  Field result(field.mesh, *field.nodes, matrix.rows);
  contract_one(matrix, field.data.data(), result.data.data(), field.nodes_per_cell(),
               field.mesh->batches(), false);
  return result;
}

BlockField map_time(const BlockField& function, const Dense& matrix) {
  BlockField result;
  for (const Field& field : function) result.push_back(map_time(field, matrix));
  return result;
}

BlockField at_time(const BlockField& function, double time) {
  SLABFLOW_ASSERT(!function.empty());
  Dense basis(1, function.front().n_time_nodes);
  basis.entries = lagrange(time_nodes(function.front()).points, time);
  return map_time(function, basis);
}

BlockField with_time_degree(const BlockField& function, int time_degree) {
  SLABFLOW_ASSERT(!function.empty() && time_degree >= 0);
  return map_time(function, value_table(time_nodes(function.front()), time_nodes(time_degree)));
}

BlockField zero_like(const BlockField& function) {
  BlockField zero;
  for (const Field& field : function)
    zero.emplace_back(field.mesh, *field.nodes, field.n_time_nodes);
  return zero;
}

void add_to(Field& y, double factor, const Field& x) {
  SLABFLOW_ASSERT(have_same_shape(y, x));
  for (std::size_t i = 0; i < y.data.size(); ++i) y.data[i] += factor * x.data[i];
}

void add_to(BlockField& y, double factor, const BlockField& x) {
  SLABFLOW_ASSERT(x.size() <= y.size());
  for (std::size_t c = 0; c < x.size(); ++c) add_to(y[c], factor, x[c]);
}

BlockField difference(BlockField a, const BlockField& b) {
  add_to(a, -1, b);
  return a;
}

std::vector<double> cell_products(const BlockField& covector, const BlockField& function) {
  SLABFLOW_ASSERT(!covector.empty() && covector.size() <= function.size());
  for (std::size_t c = 0; c < covector.size(); ++c)
    SLABFLOW_ASSERT(have_same_shape(covector[c], function[c]));
  const Mesh& mesh = *covector.front().mesh;
  std::vector<double> products(std::size_t(mesh.batches()) * VectorizedDouble::count);
  for (int batch = 0; batch < mesh.batches(); ++batch) {
    VectorizedDouble sum = 0;
    for (std::size_t c = 0; c < covector.size(); ++c) {
      const VectorizedDouble* a = covector[c].batch(batch);
      const VectorizedDouble* b = function[c].batch(batch);
      for (std::size_t i = 0; i < covector[c].batch_size(); ++i) sum += a[i] * b[i];
    }
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      products[batch * VectorizedDouble::count + lane] = sum[lane];
  }
  products.resize(mesh.size());
  return products;
}

double product(const BlockField& covector, const BlockField& function) {
  return total(cell_products(covector, function));
}

double at_one(const Field& covector) {
  std::vector<double> sums(covector.mesh->size());
  for (int cell = 0; cell < covector.mesh->size(); ++cell)
    for (int entry = 0; entry < static_cast<int>(covector.batch_size()); ++entry)
      sums[cell] += covector.at(cell, entry);
  return total(sums);
}

std::vector<double> basis_at(const Field& field, const Point& reference) {
  std::vector<double> values{1};
  for (int d = 0; d < field.mesh->dim; ++d) {
    std::vector<double> longer;
    for (const double factor : lagrange(field.nodes->points, reference[d]))
      for (const double value : values) longer.push_back(factor * value);
    values = std::move(longer);
  }
  return values;
}

}  // namespace slabflow
