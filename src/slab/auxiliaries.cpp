#include "slabflow/slab/auxiliaries.h"

#include <map>

#include "slabflow/slab/assembly.h"
#include "slabflow/slab/discretisation.h"

namespace slabflow::slab {
namespace {

/// This rank's share of the embedding of Q_1 in the space, once for each component.
algebra::Sparse embedding(const SystemDoFs& coarse, const Space& fine) {
  const Mesh& mesh = *coarse.mesh();
  const Space& linear = coarse.space(0);
  const std::vector<double>& points = element_nodes(fine.degree).points;
  // All cells of an unknown give it the same row, so one of them stands for those on this rank.
  std::vector<std::array<int, 3>> cell_node_count(fine.size());
  for (int cell = 0; cell < mesh.size(); ++cell)
    for (int node = 0; node < fine.nodes_per_cell; ++node)
      if (const int unknown = fine.entry(cell, node); unknown >= 0)
        cell_node_count[unknown] = {cell, node, cell_node_count[unknown][2] + 1};

  auto pattern = std::make_shared<algebra::Pattern>();
  std::vector<double> values;
  for (int c = 0; c < coarse.components(); ++c)
    for (int unknown = 0; unknown < fine.size(); ++unknown) {
      const auto [cell, node, count] = cell_node_count[unknown];
      std::map<int, double> row;
      for (int vertex = 0; vertex < linear.nodes_per_cell && count > 0; ++vertex) {
        double value = count / fine.valence[unknown];
        for (int d = 0, rest = node; d < mesh.dim; ++d, rest /= fine.degree + 1) {
          const double x = points[rest % (fine.degree + 1)];
          value *= (vertex >> d & 1) != 0 ? x : 1 - x;
        }
        if (value != 0)
          linear.for_unknowns(cell, vertex,
                              [&](int master, double weight) { row[master] += weight * value; });
      }
      for (const auto& [master, value] : row) {
        pattern->columns.push_back(coarse.offset(c) + master);
        values.push_back(value);
      }
      pattern->end_row();
    }
  return {pattern, std::move(values)};
}

}  // namespace

algebra::Auxiliaries make_auxiliaries(const StepEquation& of, const Discretisation& on,
                                      Direction direction) {
  const SystemDoFs& dofs = on.dofs;
  const Equation& equation = of.equation;
  const Accuracy accuracy = equation.accuracy(equation.order);
  algebra::Auxiliaries auxiliaries;
  if (dofs.space(0).degree > 1) {
    const Discretisation coarse(equation, dofs.mesh(),
                                std::vector<int>(equation.primary_components(), 1), on.couplings);
    auxiliaries.coarse = assemble(of, coarse.dofs, coarse.structure, 0, accuracy, direction);
    auxiliaries.prolongation = embedding(coarse.dofs, dofs.space(0));
  }
  auxiliaries.block_inverse = equation.block_inverse(of, dofs, direction);
  auxiliaries.is_convective = !equation.is_linear;
  return auxiliaries;
}

}  // namespace slabflow::slab
