#include <cstdlib>

#include "slabflow/algebra/preconditioners.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
double knob(const char* name, double value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
namespace {

/// Spatial unknowns up to which a factorisation is quickest, whatever the step.
double largest_small_system(const Structure& structure) {
  if (!structure.saddle_point) return knob("SMALL", 150);
  if (structure.dim == 3) return knob("S3", 2500);
  return ranks::count() > 1 ? 5000 : knob("S2", 60000);
}

/// ILU's iterations grow with the number of cells that one step's diffusion or convection reaches
/// across. The number of rows in which A far outweighs gamma M stands in for that.
bool is_mass_dominated(const FrozenStep& step) {
  const double stiff_ratio = knob("RATIO", 100);
  const Vector masses = step.row_sizes(step.mass);
  Vector is_stiff = step.row_sizes(step.stiffness);
  for (std::size_t row = 0; row < masses.size(); ++row)
    is_stiff[row] =
        masses[row] > 0 && is_stiff[row] > stiff_ratio * step.gamma * masses[row] ? 1 : 0;
  return step.structure->distribution.total(is_stiff, 1) <=
         (step.structure->dim == 3 ? knob("ST3", 20000) : knob("ST2", 300));
}

}  // namespace

std::vector<Method> choose_methods(const FrozenStep& step, problem::Solver::Type type) {
  using Type = problem::Solver::Type;
  const Structure& structure = *step.structure;
  const double unknowns = structure.distribution.total(Vector(step.mass.rows(), 1), 1);
  const bool is_automatic = type == Type::automatic;
  if (type == Type::direct || (is_automatic && unknowns <= largest_small_system(structure)))
    return {Method::direct};
  if (structure.saddle_point) return {Method::multigrid, Method::direct};
  const bool factors_are_cheap =
      structure.dim == 2 && unknowns <= (ranks::count() > 1 ? 10000 : knob("D2", 200000));
  if (is_mass_dominated(step))
    return factors_are_cheap ? std::vector{Method::incomplete, Method::direct}
                             : std::vector{Method::incomplete, Method::multigrid, Method::direct};
  if (is_automatic && factors_are_cheap) return {Method::direct};
  return {Method::multigrid, Method::direct};
}

}  // namespace slabflow::algebra
