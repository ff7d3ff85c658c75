#include "slabflow/adapt/evidence.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "slabflow/adapt/plan.h"
#include "slabflow/mesh/region.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::adapt {
namespace {

/// The bound takes an indicator at least twice, and a doubt once.
constexpr double weight_of_doubt = 0.5;
/// Summing up the goal over many cells loses a few bits.
constexpr double rounding_of_goal = 32 * std::numeric_limits<double>::epsilon();

struct WorstCell {
  double error = -1;
  Point centre{};
};

Point centre_of(const Mesh& mesh, const CellKey& cell) {
  const Coordinates centre =
      mesh.forest->chart(cell.tree).positions(cell.place(), Rule(mesh.dim, gauss(1)));
  Point point{};
  for (int d = 0; d < mesh.dim; ++d) point[d] = centre[d].front();
  return point;
}

std::vector<const slab::Slab*> slabs_in_goal_units(const CoupledProblem& coupled) {
  std::vector<const slab::Slab*> slabs;
  for (const Subproblem* part : {&coupled.flow, &coupled.transport})
    if (is_in_goal_units(coupled.problem, part->part))
      for (const slab::Slab& slab : part->slabs) slabs.push_back(&slab);
  return slabs;
}

/// This rank's part of the sums.
void add_cells(const slab::Slab& slab, Evidence& sums, WorstCell& worst) {
  const Mesh& mesh = *slab.mesh;
  for (const double indicator : slab.indicators.cells) sums.sizes += std::abs(indicator);
  for (const double doubt : slab.indicators.doubts.cells) sums.doubt += doubt;
  const std::vector<double> errors = errors_of_cells(slab);
  SLABFLOW_ASSERT(errors.size() == mesh.cells.size());
  for (int cell = 0; cell < mesh.size(); ++cell) {
    if (mesh.cells[cell].level == CellKey::deepest_level(mesh.dim))
      sums.stuck_in_space += errors[cell];
    if (errors[cell] > worst.error) worst = {errors[cell], centre_of(mesh, mesh.cells[cell])};
  }
}

}  // namespace

std::vector<double> errors_of_cells(const slab::Slab& slab) {
  const slab::Indicators& indicators = slab.indicators;
  std::vector<double> errors = indicators.doubts.cells;
  errors.resize(indicators.cells.size());
  for (std::size_t cell = 0; cell < errors.size(); ++cell)
    errors[cell] = std::abs(indicators.cells[cell]) + weight_of_doubt * errors[cell];
  return errors;
}

double error_in_time(const slab::Slab& slab) {
  return std::abs(slab.indicators.time) + weight_of_doubt * slab.indicators.doubts.time;
}

bool is_in_goal_units(const problem::Problem& problem, Part part) {
  return part == Part::transport || goal::concerns_flow(problem) ||
         problem.adaptivity.flow_indicator == problem::Adaptivity::FlowIndicator::dual;
}

double sum_of_shares(const problem::Problem& problem, const estimate::Estimate& estimate) {
  const bool flow_has_two_shares = estimate.flow && is_in_goal_units(problem, Part::flow);
  return std::abs(estimate.space) + std::abs(estimate.time) +
         std::abs((flow_has_two_shares ? estimate.flow_indicator : estimate.flow).value_or(0));
}

Evidence gather_evidence(const CoupledProblem& coupled, const estimate::Estimate& estimate,
                         double goal) {
  const std::vector<const slab::Slab*> slabs = slabs_in_goal_units(coupled);
  Evidence evidence;
  WorstCell worst;
  for (const slab::Slab* slab : slabs) add_cells(*slab, evidence, worst);
  for (double* sum : {&evidence.sizes, &evidence.doubt, &evidence.stuck_in_space})
    *sum = ranks::sum(*sum);
  for (const WorstCell& other : ranks::joined(ranks::all_gather(std::vector{worst})))
    if (other.error > worst.error || (other.error == worst.error && other.centre < worst.centre))
      worst = other;
  std::tie(evidence.x, evidence.y, evidence.z) =
      std::tie(worst.centre[0], worst.centre[1], worst.centre[2]);

  double worst_in_time = -1;
  for (const slab::Slab* slab : slabs) {
    evidence.sizes += std::abs(slab->indicators.time);
    evidence.doubt += slab->indicators.doubts.time;
    const double error = error_in_time(*slab);
    if (equal_cuts(*slab, 2).empty()) evidence.stuck_in_time += error;
    if (error > worst_in_time)
      std::tie(worst_in_time, evidence.time) = std::tie(error, slab->start);
  }
  evidence.unresolved = estimate.trust.unresolved;
  evidence.noise = estimate.trust.noise + rounding_of_goal * std::abs(goal);
  return evidence;
}

}  // namespace slabflow::adapt
