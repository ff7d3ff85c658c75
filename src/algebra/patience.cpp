// Times are in units of one matrix entry in a product with a vector.

#include "slabflow/algebra/patience.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/resources.h"

namespace slabflow::algebra {
namespace {

constexpr double time_of_operation = 0.08;
/// Of each entry of the factors: to assemble and store it, and to read it in one solve.
constexpr double time_to_store = 5;
constexpr double time_to_substitute = 1.5;
/// On several ranks, one of them factorises with UMFPACK while the others wait.
constexpr double slowness_on_ranks = 3;
/// Beyond this, the iteration's own limit comes first.
constexpr double most_patience = 600;
/// There only high contrasts and strong convection slow an iteration down.
constexpr int patience_in_2d = 80;
/// Factors of up to this many times the spare memory still replace an iteration that does badly.
constexpr double largest_load = 3;

struct IterationCost {
  /// Over the matrix, in one step.
  double passes;
  /// On cells of a good shape, with the time to set the method up.
  double usual_steps;
};

IterationCost cost_of(Method method, bool is_saddle_point, bool is_convective) {
  if (method == Method::incomplete) return {3, 15};
  if (is_saddle_point && is_convective) return {2.5, 40};
  return {6, is_saddle_point ? 40. : 20.};
}

/// Each rank knows its own part. With n times the unknowns, a front in 3D has n^(2/3) times as
/// many.
FactorCost cost_on_all_ranks(const Structure& structure) {
  const FactorCost& own = structure.factor_cost();
  const double growth = std::cbrt(ranks::count());
  return {growth * ranks::sum(own.entries), ranks::count() * ranks::sum(own.operations),
          growth * growth * ranks::max(own.largest_front)};
}

}  // namespace

int limit_iterations(const Structure& structure, int n_time_nodes, int solves,
                     std::vector<Method>& methods, bool is_convective) {
  SLABFLOW_ASSERT(!methods.empty() && solves >= 1);
  if (is_direct(methods.front()) || (structure.dim == 2 && methods.front() != Method::multigrid))
    return 0;
  const FactorCost cost = cost_on_all_ranks(structure);
  static const double spare_bytes = resources::spare_bytes();
  const double numbers = cost.entries + 2 * cost.largest_front * cost.largest_front;
  const double load = ranks::max(sizeof(double) * n_time_nodes * numbers / spare_bytes);
  if (load > largest_load) return 0;
  if (structure.dim == 2) return patience_in_2d;

  // Two time nodes share one complex factorisation, which has four times the operations.
  const int real_factorisations = 2 * n_time_nodes - n_time_nodes % 2;
  const double factor_time =
      time_of_operation * real_factorisations * cost.operations +
      (time_to_store + time_to_substitute * solves) * n_time_nodes * cost.entries;
  const IterationCost iteration = cost_of(methods.front(), structure.saddle_point, is_convective);
  const double step_time =
      iteration.passes * (1 + n_time_nodes) / 2 *
      ranks::max(static_cast<double>(structure.restricted_pattern->columns.size()));
  double patience =
      (ranks::count() > 1 ? slowness_on_ranks : 1) * factor_time / (solves * step_time);
  if (load > 1) patience = std::max(patience, 2 * iteration.usual_steps);
  if (!(patience < most_patience)) return 0;

  const bool is_worth_a_try = patience > iteration.usual_steps;
  methods.erase(methods.begin() + (is_worth_a_try ? 1 : 0),
                std::find(methods.begin(), methods.end(), Method::direct));
  return is_worth_a_try ? static_cast<int>(patience) : 0;
}

}  // namespace slabflow::algebra
