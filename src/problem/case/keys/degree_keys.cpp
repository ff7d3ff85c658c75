#include <algorithm>

#include "slabflow/problem/case/draft.h"

namespace slabflow::problem::case_file {
namespace {

/// Measured on steady flows in 2D: from here on degree 3 is as quick as degree 2 where corners
/// limit the order, and up to several times quicker elsewhere.
constexpr double tight_tolerance = 1e-5;

bool gains_from_cubics(const Problem& problem) {
  if (problem.dim == 3) return false;
  if (problem.flow.is_darcy()) return true;
  if (problem.adaptivity.strategy != Adaptivity::Strategy::automatic) return false;
  if (problem.flow.model == Flow::Model::navier_stokes) return true;
  const bool is_tight =
      std::any_of(problem.goals.begin(), problem.goals.end(), [](const Goal& goal) {
        return goal.tolerance == 0 && goal.relative_tolerance > 0 &&
               goal.relative_tolerance <= tight_tolerance;
      });
  return is_tight && problem.is_steady() && !problem.transport;
}

}  // namespace

void choose_flow_degree(const Section& top, Problem& problem) {
  const auto choose = [&](const char* key, int choice, int& degree) {
    const Value value = top.section("Flow")[key];
    if (!value.is("automatic")) return;
    degree = choice;
    value.record(value.text(), std::to_string(choice));
  };
  Discretisation& discretisation = problem.flow.discretisation;
  choose("Degree", gains_from_cubics(problem) ? 3 : 2, discretisation.degree);
  // Each step of a flow with inertia has matrices of its own, so fewer and longer ones pay.
  const bool has_long_steps =
      problem.flow.has_inertia() && problem.adaptivity.strategy == Adaptivity::Strategy::automatic;
  if (!problem.has_steady_flow())
    choose("Time degree", has_long_steps ? 2 : 1, discretisation.time_degree);
}

}  // namespace slabflow::problem::case_file
