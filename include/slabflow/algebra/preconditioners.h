#pragma once

#include <vector>

#include "slabflow/algebra/gmres.h"
#include "slabflow/algebra/step_system.h"
#include "slabflow/problem/problem.h"

/// Inverses of a frozen step. All calls are collective.
namespace slabflow::algebra {

/// `umfpack` is `direct` with UMFPACK's factors. `whole` is the last resort of whole_step.h; the
/// others are made here.
enum class Method { incomplete, multigrid, direct, whole, umfpack };

inline bool is_direct(Method method) {
  return method != Method::incomplete && method != Method::multigrid;
}

/// The method that should be the quickest, followed by those to fall back on.
std::vector<Method> choose_methods(const FrozenStep& step, problem::Solver::Type type);

/// Multigrid needs the auxiliaries for a saddle point, and is the better for them otherwise.
LinearMap make_preconditioner(Method method, const FrozenStep& step,
                              const Auxiliaries& auxiliaries);

}  // namespace slabflow::algebra
