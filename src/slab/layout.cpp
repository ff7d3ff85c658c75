#include "slabflow/slab/layout.h"

#include "slabflow/slab/forest.h"

namespace slabflow::slab {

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
  for (int c = 0; c < components(); ++c)
    for (int cell = 0; cell < mesh_->size(); ++cell)
      for (int node = 0; node < spaces_[c]->nodes_per_cell; ++node)
        visit(c, *spaces_[c], cell, node);
}

Vector Layout::sum(const Function& covector) const {
  const std::size_t layers = covector.front().layers;
  Vector result(size() * layers);
  for_nodes([&](int c, const Space& space, int cell, int node) {
    const Lanes* from = covector[c].batch(cell / Lanes::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t l = 0; l < layers; ++l)
        result[(offsets_[c] + unknown) * layers + l] +=
            weight * from[l * space.nodes_per_cell][cell % Lanes::count];
    });
  });
  distribution_.sum_shared(result, static_cast<int>(layers));
  return result;
}

Vector Layout::values(const Function& function) const {
  const std::size_t layers = function.front().layers;
  Vector result(size() * layers);
  for_nodes([&](int c, const Space& space, int cell, int node) {
    const int unknown = space.entry(cell, node);
    if (unknown < 0) return;
    const Lanes* from = function[c].batch(cell / Lanes::count) + node;
    const double share = 1 / space.valence[unknown];
    for (std::size_t l = 0; l < layers; ++l)
      result[(offsets_[c] + unknown) * layers + l] +=
          share * from[l * space.nodes_per_cell][cell % Lanes::count];
  });
  distribution_.sum_shared(result, static_cast<int>(layers));
  return result;
}

Function Layout::expand(const Vector& vector, int layers) const {
  Function function;
  for (const auto& space : spaces_)
    function.emplace_back(mesh_, element_nodes(space->degree), layers);
  for_nodes([&](int c, const Space& space, int cell, int node) {
    Lanes* to = function[c].batch(cell / Lanes::count) + node;
    space.for_unknowns(cell, node, [&](int unknown, double weight) {
      for (std::size_t l = 0; l < std::size_t(layers); ++l)
        to[l * space.nodes_per_cell][cell % Lanes::count] +=
            weight * vector[std::size_t(offsets_[c] + unknown) * layers + l];
    });
  });
  return function;
}

Function Layout::conforming(const Function& function) const {
  return expand(values(function), function.front().layers);
}

void Layout::share(const Vector& a, const Vector& b, int layers, double factor,
                   std::vector<double>& cell_values) const {
  Vector shares(size());
  for (int c = 0; c < components(); ++c)
    for (int unknown = 0; unknown < spaces_[c]->size(); ++unknown) {
      const std::size_t i = offsets_[c] + unknown;
      for (int l = 0; l < layers; ++l) shares[i] += a[i * layers + l] * b[i * layers + l];
      shares[i] *= factor / spaces_[c]->valence[unknown];
    }
  for_nodes([&](int c, const Space& space, int cell, int node) {
    if (const int unknown = space.entry(cell, node); unknown >= 0)
      cell_values[cell] += shares[offsets_[c] + unknown];
  });
}

}  // namespace slabflow::slab
