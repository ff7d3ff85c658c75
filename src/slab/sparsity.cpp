#include "slabflow/slab/sparsity.h"

#include <algorithm>

#include "slabflow/support/ranks.h"

namespace slabflow::slab {
namespace {

constexpr int in_cell = -1;

/// For each cell, the unknowns that it touches.
algebra::Sparse unknowns_of_cells(const Space& space, int cells) {
  auto pattern = std::make_shared<algebra::Pattern>();
  std::vector<int> seen_in(space.size(), -1);
  for (int cell = 0; cell < cells; ++cell) {
    for (int node = 0; node < space.nodes_per_cell; ++node)
      space.for_unknowns(cell, node, [&](int unknown, double /*weight*/) {
        if (std::exchange(seen_in[unknown], cell) != cell) pattern->columns.push_back(unknown);
      });
    std::sort(pattern->columns.begin() + std::ptrdiff_t(pattern->starts.back()),
              pattern->columns.end());
    pattern->end_row();
  }
  return {pattern, Vector(pattern->columns.size())};
}

/// For each cell, whether the two components meet in it; empty if they meet in none.
std::vector<char> coupled_cells(const Mesh& mesh, const Couplings& couplings,
                                const std::pair<int, int>& pair) {
  std::vector<char> cells(couplings.in_cells.count(pair) * mesh.size(), 1);
  if (couplings.on_patches.empty()) return cells;
  for (const Batch& batch : mesh.boundary_batches)
    if (couplings.on_patches[batch.patch].count(pair) > 0) {
      cells.resize(mesh.size());
      for (const int cell : batch.cells) cells[cell] = 1;
    }
  return cells;
}

}  // namespace

Couplings find_couplings(const Equation& equation, const Step& step) {
  Couplings couplings;
  if (equation.components.size() == 1) return couplings;
  for (int c = 0; c < equation.primary_components(); ++c) couplings.in_cells.insert({c, c});

  const Mesh& mesh = *step.mesh();
  const auto integrands = equation.integrands(step, true);
  std::vector<std::array<int, 3>> found;
  const auto probe = [&](const Batch& batch) {
    const Region region(mesh, batch, gauss(2));
    for (const Form& form : integrands->forms(region, step.times(gauss(1)), {}))
      for (const Product& product : form.derivative)
        found.push_back({batch.is_face() ? batch.patch : in_cell, product.test_component,
                         product.trial_component});
  };
  if (mesh.size() > 0) probe(mesh.batch(0));
  std::set<int> probed;
  for (const Batch& batch : mesh.boundary_batches)
    if (equation.boundaries[batch.patch].has_integrals() && probed.insert(batch.patch).second)
      probe(batch);

  couplings.on_patches.resize(equation.boundaries.size());
  for (const auto& [patch, a, b] : ranks::joined(ranks::all_gather(found)))
    (patch == in_cell ? couplings.in_cells : couplings.on_patches[patch]).insert({{a, b}, {b, a}});
  return couplings;
}

std::shared_ptr<const algebra::Pattern> make_pattern(const SystemDoFs& dofs,
                                                     const Couplings& couplings) {
  const int components = dofs.components();
  std::vector<algebra::Sparse> touched;
  touched.reserve(components);
  for (int c = 0; c < components; ++c)
    touched.push_back(unknowns_of_cells(dofs.space(c), dofs.mesh()->size()));

  auto pattern = std::make_shared<algebra::Pattern>();
  std::vector<int> row;
  std::vector<int> merged;
  for (int a = 0; a < components; ++a) {
    const auto cells = algebra::transposed(touched[a], dofs.space(a).size()).pattern;
    std::vector<std::vector<char>> is_coupled(components);
    for (int b = 0; b < components; ++b)
      is_coupled[b] = coupled_cells(*dofs.mesh(), couplings, {a, b});
    for (int unknown = 0; unknown < cells->rows(); ++unknown) {
      for (int b = 0; b < components; ++b) {
        if (is_coupled[b].empty()) continue;
        const algebra::Pattern& of_cells = *touched[b].pattern;
        row.clear();
        for (std::size_t e = cells->starts[unknown]; e < cells->starts[unknown + 1]; ++e) {
          const int cell = cells->columns[e];
          if (is_coupled[b][cell] == 0) continue;
          const int* first = of_cells.columns.data() + of_cells.starts[cell];
          const int* last = of_cells.columns.data() + of_cells.starts[cell + 1];
          merged.resize(row.size() + (last - first));
          merged.erase(std::set_union(row.begin(), row.end(), first, last, merged.begin()),
                       merged.end());
          row.swap(merged);
        }
        for (const int column : row) pattern->columns.push_back(dofs.offset(b) + column);
      }
      pattern->end_row();
    }
  }
  pattern->columns.shrink_to_fit();
  return pattern;
}

}  // namespace slabflow::slab
