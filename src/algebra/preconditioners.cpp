#include "slabflow/algebra/preconditioners.h"

#include <algorithm>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/multigrid.h"
#include "slabflow/algebra/shifted_inverse.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {
namespace {

/// One mode of the time matrix, as real maps to and from its one or two real coordinates.
struct ModeSolver {
  Dense to_mode, from_mode;
  std::unique_ptr<Factorisation> factors;
};

ModeSolver coordinates_of(const Mode& mode) {
  const int n_time_nodes = static_cast<int>(mode.left.size());
  const int parts = mode.is_real() ? 1 : 2;
  ModeSolver solver{Dense(parts, n_time_nodes), Dense(n_time_nodes, parts), nullptr};
  for (int i = 0; i < n_time_nodes; ++i) {
    solver.to_mode(0, i) = mode.left[i].real();
    solver.from_mode(i, 0) = mode.right[i].real();
    if (mode.is_real()) continue;
    solver.to_mode(1, i) = mode.left[i].imag();
    solver.from_mode(i, 1) = -mode.right[i].imag();
  }
  return solver;
}

/// Exact, in one process: the eigenvectors of D leave one spatial system for each mode.
LinearMap diagonalised_inverse(Method method, const FrozenStep& step, const Sparse& stiffness) {
  const Structure& structure = *step.structure;
  std::vector<Mode> all = modes(step.rate);
  // The complex ones take longest, so they start first.
  std::stable_partition(all.begin(), all.end(), [](const Mode& mode) { return !mode.is_real(); });
  auto solvers = std::make_shared<std::vector<ModeSolver>>(all.size());
  threads::for_each(all.size(), [&](std::size_t m) {
    (*solvers)[m] = coordinates_of(all[m]);
    (*solvers)[m].factors =
        method == Method::umfpack
            ? structure.umfpack_analysis().factorise(all[m].value, step.mass, stiffness,
                                                     structure.saddle_point)
            : make_multifrontal(structure.assembly_tree(), all[m].value, step.mass, stiffness);
  });
  return [solvers](const Vector& x) {
    Vector y(x.size());
    for (const ModeSolver& solver : *solvers) {
      const Vector solved = solver.factors->solve(multiply_in_time(solver.to_mode, x));
      add_to(y, 1, multiply_in_time(solver.from_mode, solved));
    }
    return y;
  };
}

LinearMap direct_inverse(Method method, const FrozenStep& step) {
  const Structure& structure = *step.structure;
  const Sparse regular = structure.saddle_point ? step.quasi_definite_stiffness() : Sparse();
  const Sparse& stiffness = structure.saddle_point ? regular : step.stiffness;
  if (ranks::count() == 1) return diagonalised_inverse(method, step, stiffness);
  return shifted_inverse(
      step, make_distributed_direct(add(stiffness, step.gamma, step.mass), structure.distribution));
}

}  // namespace

LinearMap make_preconditioner(Method method, const FrozenStep& step,
                              const Auxiliaries& auxiliaries) {
  SLABFLOW_ASSERT(method != Method::whole);
  if (is_direct(method)) return direct_inverse(method, step);
  if (method == Method::incomplete)
    return shifted_inverse(step, make_ilu(step.shifted(), step.structure->distribution));
  if (step.structure->saddle_point) return auxiliaries.block_inverse(step, auxiliaries);
  return shifted_inverse(step, make_multigrid(step, auxiliaries));
}

}  // namespace slabflow::algebra
