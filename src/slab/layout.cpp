#include "slabflow/slab/layout.h"

#include "slabflow/slab/forest.h"
#include "slabflow/support/assertion.h"

// A vector is indexed [component][unknown][time node]. With C the matrix that gives each cell's
// nodal values from the unknowns, expand() applies C, sum() its transpose, and values() a left
// inverse.
namespace slabflow::slab {
namespace {

[[maybe_unused]] bool fits(const Layout& layout, const Function& function) {
  if (static_cast<int>(function.size()) < layout.components()) return false;
  for (int component = 0; component < layout.components(); ++component) {
    const Field& field = function[component];
    if (field.mesh->id != layout.mesh()->id || field.degree() != layout.space(component).degree ||
        field.layers != function.front().layers)
      return false;
  }
  return true;
}

}  // namespace

Layout::Layout(MeshPtr mesh, const std::vector<int>& degrees) : mesh_(std::move(mesh)) {
  for (const int degree : degrees) {
    const bool is_repeated = !spaces_.empty() && spaces_.back()->degree == degree;
    spaces_.push_back(is_repeated ? spaces_.back() : mesh_->forest->space(*mesh_, degree));
    offsets_.push_back(offsets_.back() + spaces_.back()->size());
    distribution_.append(spaces_.back()->distribution);
  }
}

double Layout::degrees_of_freedom() const {
  double count = 0;
  for (const auto& space : spaces_) count += space->degrees_of_freedom;
  return count;
}

template <typename Visit>
void Layout::for_nodes(const Visit& visit) const {
  for (int component = 0; component < components(); ++component)
    for (int cell = 0; cell < mesh_->size(); ++cell)
      for (int node = 0; node < spaces_[component]->nodes_per_cell; ++node)
        visit(component, *spaces_[component], cell, node);
}

Vector Layout::sum(const Function& covector) const {
  SLABFLOW_ASSERT(fits(*this, covector));
  const std::size_t layers = covector.front().layers;
  Vector result(size() * layers);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    const Lanes* from = covector[component].batch(cell / Lanes::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t time_node = 0; time_node < layers; ++time_node)
        result[(offsets_[component] + unknown) * layers + time_node] +=
            weight * from[time_node * space.nodes_per_cell][cell % Lanes::count];
    });
  });
  distribution_.sum_shared(result, static_cast<int>(layers));
  return result;
}

/// The mean over the cells that have an unknown as a node, since the function may jump there.
Vector Layout::values(const Function& function) const {
  SLABFLOW_ASSERT(fits(*this, function));
  const std::size_t layers = function.front().layers;
  Vector result(size() * layers);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    const int unknown = space.entry(cell, node);
    if (unknown < 0) return;
    const Lanes* from = function[component].batch(cell / Lanes::count) + node;
    const double share = 1 / space.valence[unknown];
    for (std::size_t time_node = 0; time_node < layers; ++time_node)
      result[(offsets_[component] + unknown) * layers + time_node] +=
          share * from[time_node * space.nodes_per_cell][cell % Lanes::count];
  });
  distribution_.sum_shared(result, static_cast<int>(layers));
  return result;
}

Function Layout::expand(const Vector& vector, int layers) const {
  SLABFLOW_ASSERT(vector.size() == std::size_t(size()) * layers);
  Function function;
  for (const auto& space : spaces_)
    function.emplace_back(mesh_, element_nodes(space->degree), layers);
  for_nodes([&](int component, const Space& space, int cell, int node) {
    Lanes* to = function[component].batch(cell / Lanes::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t time_node = 0; time_node < std::size_t(layers); ++time_node)
        to[time_node * space.nodes_per_cell][cell % Lanes::count] +=
            weight * vector[std::size_t(offsets_[component] + unknown) * layers + time_node];
    });
  });
  return function;
}

Function Layout::conforming(const Function& function) const {
  return expand(values(function), function.front().layers);
}

/// The valence counts the cells of all ranks, so each product enters the total once.
void Layout::share(const Vector& a, const Vector& b, int layers, double factor,
                   std::vector<double>& cell_values) const {
  SLABFLOW_ASSERT(a.size() == std::size_t(size()) * layers && b.size() == a.size());
  SLABFLOW_ASSERT(cell_values.size() == mesh_->cells.size());
  Vector shares(size());
  for (int component = 0; component < components(); ++component)
    for (int unknown = 0; unknown < spaces_[component]->size(); ++unknown) {
      const std::size_t i = offsets_[component] + unknown;
      for (int time_node = 0; time_node < layers; ++time_node)
        shares[i] += a[i * layers + time_node] * b[i * layers + time_node];
      shares[i] *= factor / spaces_[component]->valence[unknown];
    }
  for_nodes([&](int component, const Space& space, int cell, int node) {
    if (const int unknown = space.entry(cell, node); unknown >= 0)
      cell_values[cell] += shares[offsets_[component] + unknown];
  });
}

}  // namespace slabflow::slab
