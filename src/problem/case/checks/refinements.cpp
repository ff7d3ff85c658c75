// The first loop needs only enough cells for its estimate to find the error. Where the coarse mesh
// has them already, refining all of it costs more than all the later loops.

#include <cmath>

#include "slabflow/problem/case/checks.h"

namespace slabflow::problem::case_file {
namespace {

/// The most cells that automatic refinements make, in 2D and in 3D.
using CellLimits = std::array<double, 2>;
constexpr CellLimits most_flow_cells{8192, 1024};
constexpr CellLimits most_transport_cells{32768, 8192};

/// These models have a higher degree, or many solves in a loop.
constexpr CellLimits most_dear_flow_cells{256, 64};

const CellLimits& most_cells_of(const Flow& flow) {
  return flow.has_inertia() || flow.is_darcy() ? most_dear_flow_cells : most_flow_cells;
}

void choose(Case& result, const std::string& section, const CoarseMesh& mesh,
            const CellLimits& limits, int fewest, Discretisation& discretisation) {
  if (!discretisation.has_automatic_refinements) return;
  const auto is_too_many = [&](int refinements) {
    return (mesh.dim == 3 && mesh.is_split) ||
           std::ldexp(mesh.cells.size(), mesh.dim * refinements) > limits[mesh.dim - 2];
  };
  int& refinements = discretisation.initial_refinements;
  if (result.problem.adaptivity.strategy == Adaptivity::Strategy::automatic) {
    while (refinements > fewest && is_too_many(refinements)) --refinements;
  }
  result.identity.at(section + "/Initial refinements") = std::to_string(refinements);
}

}  // namespace

void choose_refinements(Case& result) {
  Problem& problem = result.problem;
  if (problem.solves_flow())
    choose(result, "Flow", problem.flow_mesh(), most_cells_of(problem.flow), 0,
           problem.flow.discretisation);
  if (!problem.transport) return;
  const bool needs_siblings = problem.adaptivity.weights == Adaptivity::Weights::reconstructed;
  choose(result, "Transport", problem.mesh, most_transport_cells, needs_siblings ? 1 : 0,
         problem.transport->discretisation);
}

}  // namespace slabflow::problem::case_file
