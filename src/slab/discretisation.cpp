#include "slabflow/slab/discretisation.h"

#include <algorithm>

#include "slabflow/mesh/forest.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/phases.h"
#include "slabflow/support/ranks.h"

namespace slabflow::slab {
namespace {

/// The part of the domain that each unknown lies in.
std::vector<int> parts_of_unknowns(const SystemDoFs& dofs) {
  const Mesh& mesh = *dofs.mesh();
  std::vector<int> parts(dofs.size());
  for (int c = 0; c < dofs.components(); ++c)
    for (int cell = 0; cell < mesh.size(); ++cell)
      for (int node = 0; node < dofs.space(c).nodes_per_cell; ++node)
        dofs.space(c).for_unknowns(cell, node, [&](int unknown, double /*weight*/) {
          parts[dofs.offset(c) + unknown] = part_of(mesh, cell);
        });
  return parts;
}

Vector floating_shares(const Equation& equation, const SystemDoFs& dofs,
                       const algebra::Structure& structure) {
  const std::vector<char>& is_closed = equation.floating_parts;
  const int degree = dofs.space(0).degree;
  BlockField volumes = equation.zero_function(dofs.mesh(), {degree, 0});
  for_cells(*dofs.mesh(), gauss(degree + 2),
            [&](const Region& region) { add_tested(1, region, volumes.back()); });
  const Vector integrals = dofs.sum(volumes);
  Vector part_volumes(structure.part_count);
  for (int i = structure.first_floating; i < dofs.size(); ++i)
    if (dofs.distribution().owned[i] != 0) part_volumes[structure.part_of(i)] += integrals[i];
  ranks::sum(part_volumes);
  Vector shares;
  for (int i = structure.first_floating; i < dofs.size(); ++i) {
    const int part = structure.part_of(i);
    shares.push_back(is_closed[part] != 0 ? integrals[i] / part_volumes[part] : 0);
  }
  return shares;
}

}  // namespace

int part_of(const Mesh& mesh, int cell) {
  return mesh.forest->coarse().cells[mesh.forest->coarse_cell(mesh.cells[cell].tree)].part;
}

std::vector<char> closed_parts(const Equation& equation, const problem::CoarseMesh& mesh) {
  std::vector<char> is_closed(mesh.parts, 1);
  for (const problem::CoarseCell& cell : mesh.cells)
    for (const int patch : cell.patches)
      if (patch >= 0 && equation.boundaries[patch].wall == Equation::Wall::weak)
        is_closed[cell.part] = 0;
  return is_closed;
}

Discretisation::Discretisation(const Equation& equation, const MeshPtr& mesh,
                               const std::vector<int>& degrees, Couplings coupled)
    : dofs(mesh, degrees), couplings(std::move(coupled)) {
  const Phase phase("sparsity");
  auto parts = std::make_shared<algebra::Structure>();
  parts->dim = equation.dim;
  parts->distribution = dofs.distribution();
  parts->constraints = make_constraints(equation, dofs);
  parts->pattern = make_pattern(dofs, couplings);
  parts->restricted_pattern = parts->constraints.restrict(*parts->pattern);
  parts->first_multiplier = dofs.offset(equation.primary_components());
  parts->saddle_point = dofs.components() > equation.primary_components();
  parts->part_count = mesh->forest->coarse().parts;
  if (parts->part_count > 1) parts->parts = parts_of_unknowns(dofs);
  // Multigrid's coarse level has no multiplier.
  if (dofs.components() == static_cast<int>(equation.components.size())) {
    const std::vector<char>& floats = equation.floating_parts;
    parts->is_floating = std::count(floats.begin(), floats.end(), 1) > 0;
    parts->first_floating = dofs.offset(dofs.components() - 1);
    if (parts->is_floating) parts->floating_shares = floating_shares(equation, dofs, *parts);
  }
  structure = parts;
}

}  // namespace slabflow::slab
