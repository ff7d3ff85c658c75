#include "slabflow/algebra/preconditioners.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

/// Spatial unknowns up to which a factorisation is quickest, whatever the step. On several ranks,
/// one of them factorises while the others wait.
double largest_small_system(const Structure& structure) {
  if (ranks::count() > 1) return structure.saddle_point ? 2500 : 1000;
  if (structure.dim == 3) return structure.saddle_point ? 4000 : 1500;
  return structure.saddle_point ? 100000 : 15000;
}

/// ILU's iterations grow with the number of cells that one step's diffusion or convection reaches
/// across. The number of rows in which A far outweighs gamma M stands in for that.
bool is_mass_dominated(const FrozenStep& step) {
  constexpr double stiff_ratio = 100;
  const Vector masses = step.row_sizes(step.mass);
  Vector is_stiff = step.row_sizes(step.stiffness);
  for (std::size_t row = 0; row < masses.size(); ++row)
    is_stiff[row] = !step.structure->constraints.is_fixed(static_cast<int>(row)) &&
                            is_stiff[row] > stiff_ratio * step.gamma * masses[row]
                        ? 1
                        : 0;
  const double most_stiff_rows = step.structure->dim == 3 ? 20000 : 300;
  return step.structure->distribution.total(is_stiff, 1) <= most_stiff_rows;
}

std::vector<Method> methods_to_try(const FrozenStep& step, problem::Solver::Type type) {
  using Type = problem::Solver::Type;
  if (type == Type::umfpack) return {Method::umfpack};
  const Structure& structure = *step.structure;
  const double unknowns = structure.distribution.total(Vector(step.mass.rows(), 1), 1);
  const bool is_automatic = type == Type::automatic;
  if (type == Type::direct || (is_automatic && unknowns <= largest_small_system(structure)))
    return {Method::direct};
  if (structure.saddle_point) return {Method::multigrid, Method::direct};
  const bool factors_are_cheap =
      structure.dim == 2 && unknowns <= (ranks::count() > 1 ? 10000 : 200000);
  if (is_mass_dominated(step))
    return factors_are_cheap ? std::vector{Method::incomplete, Method::direct}
                             : std::vector{Method::incomplete, Method::multigrid, Method::direct};
  if (is_automatic && factors_are_cheap) return {Method::direct};
  return {Method::multigrid, Method::direct};
}

}  // namespace

std::vector<Method> choose_methods(const FrozenStep& step, problem::Solver::Type type) {
  std::vector<Method> methods = methods_to_try(step, type);
  methods.push_back(Method::whole);
  return methods;
}

}  // namespace slabflow::algebra
