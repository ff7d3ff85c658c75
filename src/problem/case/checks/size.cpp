#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/problem/case/checks.h"

namespace slabflow::problem::case_file {
namespace {

/// The numbers of vertices, edges, quadrilaterals and hexahedra.
using EntityCounts = std::array<double, 4>;

EntityCounts count_entities(const CoarseMesh& mesh) {
  // An entity spans the directions in one bit mask, from a corner with those bits clear. Its lowest
  // vertex and the one opposite to that identify it.
  const unsigned corners = 1U << mesh.dim;
  std::array<std::vector<std::pair<unsigned, unsigned>>, 4> diagonals;
  for (const CoarseCell& cell : mesh.cells) {
    for (unsigned span = 0; span + 1 < corners; ++span) {
      for (unsigned start = 0; start < corners; ++start) {
        if ((start & span) != 0) continue;
        unsigned lowest = start;
        for (unsigned corner = start; corner < corners; ++corner) {
          if ((corner & ~span) == start && cell.vertices[corner] < cell.vertices[lowest]) {
            lowest = corner;
          }
        }
        diagonals[(span & 1U) + ((span >> 1) & 1U) + (span >> 2)].emplace_back(
            cell.vertices[lowest], cell.vertices[lowest ^ span]);
      }
    }
  }
  EntityCounts counts{};
  for (int d = 0; d < mesh.dim; ++d) {
    std::sort(diagonals[d].begin(), diagonals[d].end());
    counts[d] = static_cast<double>(std::unique(diagonals[d].begin(), diagonals[d].end()) -
                                    diagonals[d].begin());
  }
  counts[mesh.dim] = static_cast<double>(mesh.cells.size());
  return counts;
}

/// Of continuous elements on the uniformly refined mesh: m nodes lie inside each coarse edge, m^2
/// inside each quadrilateral, and so on.
double nodes(const EntityCounts& counts, int degree, int refinements) {
  const double m = std::ldexp(degree, refinements) - 1;
  return counts[0] + m * (counts[1] + m * (counts[2] + m * counts[3]));
}

}  // namespace

double initial_unknowns(const Problem& problem) {
  const EntityCounts counts = count_entities(problem.mesh);
  const Discretisation& flow = problem.flow.discretisation;
  double unknowns = 0;
  if (problem.solves_flow()) {
    const EntityCounts fluid =
        problem.flow.fluid_mesh ? count_entities(problem.flow_mesh()) : counts;
    unknowns = nodes(fluid, flow.degree, flow.initial_refinements);
    if (!problem.flow.is_darcy())
      unknowns = problem.dim * unknowns + nodes(fluid, flow.degree - 1, flow.initial_refinements);
    unknowns *= (flow.time_degree + 1) * flow.initial_slabs;
  }
  if (problem.transport) {
    const Discretisation& own = problem.transport->discretisation;
    int slabs = own.initial_slabs;
    if (problem.solves_flow()) slabs += flow.initial_slabs - std::gcd(slabs, flow.initial_slabs);
    unknowns += nodes(counts, own.degree, own.initial_refinements) * (own.time_degree + 1) * slabs *
                own.time_cells_per_slab;
  }
  return unknowns;
}

void check_size(const Problem& problem, const Origin& origin) {
  const double unknowns = initial_unknowns(problem);
  if (unknowns <= problem.adaptivity.maximum_unknowns) return;
  throw InputError(origin, fmt::format("the initial mesh has {:.10g} unknowns, more than "
                                       "Adaptivity/Maximum unknowns = {:.10g}. Lower Initial "
                                       "refinements or Initial slabs, or raise that limit.",
                                       unknowns, problem.adaptivity.maximum_unknowns));
}

}  // namespace slabflow::problem::case_file
