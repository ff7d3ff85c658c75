#include "slabflow/algebra/preconditioners.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/multigrid.h"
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
  const int layers = static_cast<int>(mode.left.size());
  const int parts = mode.is_real() ? 1 : 2;
  ModeSolver solver{Dense(parts, layers), Dense(layers, parts), nullptr};
  for (int i = 0; i < layers; ++i) {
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
  std::vector<Mode> all = modes(step.rate);
  // The complex ones take longest, so they start first.
  std::stable_partition(all.begin(), all.end(), [](const Mode& mode) { return !mode.is_real(); });
  auto solvers = std::make_shared<std::vector<ModeSolver>>(all.size());
  threads::for_each(all.size(), [&](std::size_t m) {
    (*solvers)[m] = coordinates_of(all[m]);
    (*solvers)[m].factors = method == Method::pivoting
                                ? make_umfpack(all[m].value, step.mass, stiffness)
                                : make_multifrontal(step.structure->assembly_tree(), all[m].value,
                                                    step.mass, stiffness);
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

/// G (x) (gamma M + A)^-1 with G = (gamma / D)^(1/2). The factor 1 would be exact where A
/// dominates, and gamma / D where M does; their mean halves the angle that the spectrum fills.
LinearMap shifted_inverse(const FrozenStep& step, SpatialInversePtr shifted) {
  Dense root(step.rate.rows, step.rate.rows);
  for (const Mode& mode : modes(step.rate))
    for (int i = 0; i < root.rows; ++i)
      for (int j = 0; j < root.rows; ++j)
        root(i, j) += (std::sqrt(step.gamma / mode.value) * mode.right[i] * mode.left[j]).real();
  return [root, inverse = std::shared_ptr(std::move(shifted))](const Vector& x) {
    return multiply_in_time(root, inverse->apply(x, root.rows));
  };
}

/// A small negative diagonal for the pressures lets a factorisation pivot on the diagonal in any
/// order, and removes the pressure's kernel. GMRES takes out the perturbation.
Sparse quasi_definite_stiffness(const FrozenStep& step) {
  constexpr double perturbation = 1e-9;
  Sparse stiffness = step.stiffness;
  const Pattern& pattern = *stiffness.pattern;
  const Vector sizes = step.row_sizes(step.shifted());
  for (int row = step.structure->first_pressure; row < pattern.rows(); ++row) {
    // The diagonal entry ends the row, and B diag(A)^-1 B^T gives its scale.
    const std::size_t diagonal = pattern.starts[row + 1] - 1;
    double schur = 0;
    for (std::size_t e = pattern.starts[row]; e < diagonal; ++e)
      schur += stiffness.values[e] * stiffness.values[e] / sizes[pattern.columns[e]];
    stiffness.values[diagonal] = schur > 0 ? -perturbation * schur : -1e-100;
  }
  return stiffness;
}

LinearMap direct_inverse(Method method, const FrozenStep& step) {
  const Structure& structure = *step.structure;
  const Sparse regular = structure.saddle_point ? quasi_definite_stiffness(step) : Sparse();
  const Sparse& stiffness = structure.saddle_point ? regular : step.stiffness;
  if (ranks::count() == 1) return diagonalised_inverse(method, step, stiffness);
  return shifted_inverse(
      step, make_distributed_direct(add(stiffness, step.gamma, step.mass), structure.distribution));
}

/// The rate kappa at which the walls brake a flow, from its mean response to a uniform force.
double wall_drag(const FrozenStep& step, const SpatialInverse& velocity_inverse) {
  const Structure& structure = *step.structure;
  Vector force = multiply(step.mass, Vector(step.mass.rows(), 1), 1);
  structure.distribution.sum_shared(force, 1);
  const double volume = structure.distribution.total(force, 1);
  Vector response =
      velocity_inverse.apply({force.begin(), force.begin() + structure.first_pressure}, 1);
  response.resize(force.size());
  for (std::size_t i = 0; i < force.size(); ++i) response[i] *= force[i];
  const double mean = structure.distribution.total(response, 1) / volume;
  return mean > 0 ? std::max(0., 1 / mean - step.gamma) : 0;
}

/// Block triangular, with the Schur complement of Cahouet and Chabard and the walls' drag:
/// S^-1 = nu Mp^-1 + (D + kappa) (x) Lp^-1. Without kappa, iterations grow with a channel's length.
class StokesInverse {
 public:
  StokesInverse(const FrozenStep& step, const Auxiliaries& auxiliaries)
      : rate_(step.rate), viscosity_(auxiliaries.viscosity) {
    const Structure& structure = *step.structure;
    const int split = structure.first_pressure;
    const int size = structure.distribution.size();
    velocities_ = structure.distribution.part(0, split);
    SpatialInversePtr multigrid = make_multigrid(step, auxiliaries);
    const double drag = wall_drag(step, *multigrid);
    for (int i = 0; i < rate_.rows; ++i) rate_(i, i) += drag;
    velocity_inverse_ = shifted_inverse(step, std::move(multigrid));
    gradient_ = block(step.stiffness, 0, split, split, size);
    const Distribution pressures = structure.distribution.part(split, size);
    mass_inverse_ = make_ilu(auxiliaries.pressure_mass, pressures);
    // In a closed box, a shift well below the first eigenvalue takes the constant out of the
    // kernel.
    const double volume = ranks::sum(std::accumulate(auxiliaries.pressure_mass.values.begin(),
                                                     auxiliaries.pressure_mass.values.end(), 0.));
    const double shift =
        structure.floating_pressure ? 1e-3 * std::pow(volume, -2. / structure.dim) : 0;
    laplacian_inverse_ = make_amg(
        add(auxiliaries.pressure_laplacian, shift, auxiliaries.pressure_mass), pressures, true);
  }

  Vector operator()(const Vector& x) const {
    const int layers = rate_.rows;
    const auto split = x.begin() + std::ptrdiff_t(gradient_.rows()) * layers;
    const Vector continuity(split, x.end());
    Vector pressure(continuity.size());
    add_to(pressure, -viscosity_, mass_inverse_->apply(continuity, layers));
    add_to(pressure, -1, multiply_in_time(rate_, laplacian_inverse_->apply(continuity, layers)));

    Vector gradient = multiply(gradient_, pressure, layers);
    velocities_.sum_shared(gradient, layers);
    Vector momentum(x.begin(), split);
    add_to(momentum, -1, gradient);
    Vector y = velocity_inverse_(momentum);
    y.insert(y.end(), pressure.begin(), pressure.end());
    return y;
  }

 private:
  Dense rate_;
  double viscosity_;
  LinearMap velocity_inverse_;
  Distribution velocities_;
  Sparse gradient_;
  SpatialInversePtr mass_inverse_, laplacian_inverse_;
};

}  // namespace

LinearMap make_preconditioner(Method method, const FrozenStep& step,
                              const Auxiliaries& auxiliaries) {
  if (is_direct(method)) return direct_inverse(method, step);
  if (method == Method::incomplete)
    return shifted_inverse(step, make_ilu(step.shifted(), step.structure->distribution));
  if (!step.structure->saddle_point)
    return shifted_inverse(step, make_multigrid(step, auxiliaries));
  return [inverse = std::make_shared<const StokesInverse>(step, auxiliaries)](const Vector& x) {
    return (*inverse)(x);
  };
}

}  // namespace slabflow::algebra
