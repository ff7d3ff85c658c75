#include "slabflow/field/system_dofs.h"

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

// A vector is indexed [component][unknown][time node]. With C the matrix that gives each cell's
// nodal values from the unknowns, expand() applies C, sum() its transpose, and values() a left
// inverse.
namespace slabflow {
namespace {

[[maybe_unused]] bool fits(const SystemDoFs& dofs, const BlockField& function) {
  if (static_cast<int>(function.size()) < dofs.components()) return false;
  for (int component = 0; component < dofs.components(); ++component) {
    const Field& field = function[component];
    if (field.mesh->id != dofs.mesh()->id || field.degree() != dofs.space(component).degree ||
        field.n_time_nodes != function.front().n_time_nodes)
      return false;
  }
  return true;
}

}  // namespace

SystemDoFs::SystemDoFs(MeshPtr mesh, const std::vector<int>& degrees) : mesh_(std::move(mesh)) {
  for (const int degree : degrees) {
    const bool is_repeated = !spaces_.empty() && spaces_.back()->degree == degree;
    spaces_.push_back(is_repeated ? spaces_.back() : mesh_->forest->space(*mesh_, degree));
    offsets_.push_back(offsets_.back() + spaces_.back()->size());
    distribution_.append(spaces_.back()->distribution);
  }
}

double SystemDoFs::degrees_of_freedom() const {
  double count = 0;
  for (const auto& space : spaces_) count += space->degrees_of_freedom;
  return count;
}

template <typename Visit>
void SystemDoFs::for_nodes(const Visit& visit) const {
  for (int component = 0; component < components(); ++component)
    for (int cell = 0; cell < mesh_->size(); ++cell)
      for (int node = 0; node < spaces_[component]->nodes_per_cell; ++node)
        visit(component, *spaces_[component], cell, node);
}

Vector SystemDoFs::sum(const BlockField& covector) const {
  SLABFLOW_ASSERT(fits(*this, covector));
  const std::size_t n_time_nodes = covector.front().n_time_nodes;
  Vector result(size() * n_time_nodes);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    const VectorizedDouble* from = covector[component].batch(cell / VectorizedDouble::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t time_node = 0; time_node < n_time_nodes; ++time_node)
        result[(offsets_[component] + unknown) * n_time_nodes + time_node] +=
            weight * from[time_node * space.nodes_per_cell][cell % VectorizedDouble::count];
    });
  });
  distribution_.sum_shared(result, static_cast<int>(n_time_nodes));
  return result;
}

/// The mean over the cells that have an unknown as a node, since the function may jump there.
Vector SystemDoFs::values(const BlockField& function) const {
  SLABFLOW_ASSERT(fits(*this, function));
  const std::size_t n_time_nodes = function.front().n_time_nodes;
  Vector result(size() * n_time_nodes);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    const int unknown = space.entry(cell, node);
    if (unknown < 0) return;
    const VectorizedDouble* from = function[component].batch(cell / VectorizedDouble::count) + node;
    const double share = 1 / space.valence[unknown];
    for (std::size_t time_node = 0; time_node < n_time_nodes; ++time_node)
      result[(offsets_[component] + unknown) * n_time_nodes + time_node] +=
          share * from[time_node * space.nodes_per_cell][cell % VectorizedDouble::count];
  });
  distribution_.sum_shared(result, static_cast<int>(n_time_nodes));
  return result;
}

BlockField SystemDoFs::expand(const Vector& vector, int n_time_nodes) const {
  SLABFLOW_ASSERT(vector.size() == std::size_t(size()) * n_time_nodes);
  BlockField function;
  for (const auto& space : spaces_)
    function.emplace_back(mesh_, element_nodes(space->degree), n_time_nodes);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    VectorizedDouble* to = function[component].batch(cell / VectorizedDouble::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t time_node = 0; time_node < std::size_t(n_time_nodes); ++time_node)
        to[time_node * space.nodes_per_cell][cell % VectorizedDouble::count] +=
            weight * vector[std::size_t(offsets_[component] + unknown) * n_time_nodes + time_node];
    });
  });
  return function;
}

BlockField SystemDoFs::conforming(const BlockField& function) const {
  return expand(values(function), function.front().n_time_nodes);
}

/// The valence counts the cells of all ranks, so each product enters the total once.
void SystemDoFs::share(const Vector& a, const Vector& b, int n_time_nodes, double factor,
                       std::vector<double>& cell_values) const {
  SLABFLOW_ASSERT(a.size() == std::size_t(size()) * n_time_nodes && b.size() == a.size());
  SLABFLOW_ASSERT(cell_values.size() == mesh_->cells.size());
  Vector shares(size());
  for (int component = 0; component < components(); ++component)
    for (int unknown = 0; unknown < spaces_[component]->size(); ++unknown) {
      const std::size_t i = offsets_[component] + unknown;
      for (int time_node = 0; time_node < n_time_nodes; ++time_node)
        shares[i] += a[i * n_time_nodes + time_node] * b[i * n_time_nodes + time_node];
      shares[i] *= factor / spaces_[component]->valence[unknown];
    }
  for_nodes([&](int component, const Space& space, int cell, int node) {
    if (const int unknown = space.entry(cell, node); unknown >= 0)
      cell_values[cell] += shares[offsets_[component] + unknown];
  });
}

}  // namespace slabflow
