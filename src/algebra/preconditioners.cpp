#include "slabflow/algebra/preconditioners.h"

#include <cmath>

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

}  // namespace

LinearMap diagonalised_inverse(const Dense& rate, const Sparse& mass, const Sparse& stiffness,
                               const Analysis& analysis) {
  const std::vector<Mode> all_modes = modes(rate);
  auto solvers = std::make_shared<std::vector<ModeSolver>>(all_modes.size());
  threads::for_each(all_modes.size(), [&](std::size_t m) {
    (*solvers)[m] = coordinates_of(all_modes[m]);
    (*solvers)[m].factors =
        std::make_unique<Factorisation>(analysis, all_modes[m].value, mass, stiffness);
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

double mean_rate(const Dense& rate) {
  double logarithm = 0;
  for (const Mode& mode : modes(rate))
    logarithm += (mode.is_real() ? 1 : 2) * std::log(std::abs(mode.value));
  return std::exp(logarithm / rate.rows);
}

LinearMap shifted_inverse(const Dense& rate, SpatialInversePtr shifted) {
  const double gamma = mean_rate(rate);
  Dense root(rate.rows, rate.rows);
  for (const Mode& mode : modes(rate))
    for (int i = 0; i < rate.rows; ++i)
      for (int j = 0; j < rate.rows; ++j)
        root(i, j) += (std::sqrt(gamma / mode.value) * mode.right[i] * mode.left[j]).real();
  return [root, inverse = std::shared_ptr(std::move(shifted))](const Vector& x) {
    return multiply_in_time(root, inverse->apply(x, root.rows));
  };
}

LinearMap stokes_inverse(const Dense& rate, StokesBlocks blocks) {
  return [rate, parts = std::make_shared<StokesBlocks>(std::move(blocks))](const Vector& x) {
    const int layers = rate.rows;
    const auto split = x.begin() + std::ptrdiff_t(parts->gradient.rows()) * layers;
    const Vector continuity(split, x.end());
    Vector pressure(continuity.size());
    add_to(pressure, -parts->viscosity, parts->pressure_mass->apply(continuity, layers));
    add_to(pressure, -1,
           multiply_in_time(rate, parts->pressure_laplacian->apply(continuity, layers)));

    Vector gradient = multiply(parts->gradient, pressure, layers);
    parts->velocity_distribution.sum_shared(gradient, layers);
    Vector momentum(x.begin(), split);
    add_to(momentum, -1, gradient);
    Vector y = parts->velocity_inverse(momentum);
    y.insert(y.end(), pressure.begin(), pressure.end());
    return y;
  };
}

}  // namespace slabflow::algebra
