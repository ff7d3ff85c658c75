#include "slabflow/goal/boundary_goal.h"

#include <algorithm>
#include <cmath>

#include "slabflow/form/time_samples.h"
#include "slabflow/goal/stiff_walls.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::goal {

using slab::Accuracy;
using slab::Step;
using Wall = slab::Equation::Wall;

namespace {

/// covector += the integral of form(phi, weight) over the region and the times.
void add_weighted_forms(const std::vector<Form>& forms, const Samples& weight, const Region& region,
                        const Times& times, BlockField& covector) {
  for (int c = 0; c < static_cast<int>(covector.size()); ++c) {
    Integrator integrator(covector[c], region);
    for (int m = 0; m < times.size(); ++m)
      for (const Product& product : entry_at(forms, m).derivative)
        if (product.trial_component == c)
          integrator.add_at(product.trial,
                            product.test.coefficients[0] * weight(product.test_component, m),
                            times.reference(m), times.weight(m));
    integrator.finish();
  }
}

/// The same for the forms' values at their own state, for each cell.
void add_weighted_values(const std::vector<Form>& forms, const Samples& weight,
                         const Region& region, const Times& times,
                         std::vector<double>& cell_values) {
  for (int m = 0; m < times.size(); ++m)
    for (const Partial& part : entry_at(forms, m).value.parts)
      region.add_integrals(part.op.coefficients[0] * weight(part.component, m), times.weight(m),
                           cell_values);
}

Samples samples_of(const BlockField& function, int components, const Region& region,
                   const Times& times) {
  Samples samples(components, times.size());
  for (int c = 0; c < components; ++c) {
    Evaluator evaluator(function[c], region);
    for (int m = 0; m < times.size(); ++m) samples(c, m) = evaluator.value_at(times.reference(m));
  }
  return samples;
}

}  // namespace

BoundaryGoal::BoundaryGoal(const Setting& setting, std::vector<formula::Formula> weight)
    : Goal(setting),
      weight_(datum_of(weight, setting.goal.weight.key)),
      weight_formulas_(std::move(weight)) {}

bool BoundaryGoal::is_constrained(int patch) const {
  const slab::Equation::Boundary& boundary = equation().boundaries[patch];
  return boundary.is_fixed() || boundary.wall == Wall::slip;
}

std::vector<char> BoundaryGoal::find_stiff_walls(const Step& /*step*/) const { return {}; }

bool BoundaryGoal::is_stiff(const Step& step, int patch) const {
  const auto walls = stiff_walls_.find(step.start);
  return walls != stiff_walls_.end() && walls->second[patch] != 0;
}

bool BoundaryGoal::is_tested(const Step& step, int patch) const {
  return settings().on_patch[patch] && (is_constrained(patch) || is_stiff(step, patch));
}

bool BoundaryGoal::has_tested_part(const Step& step) const {
  for (int patch = 0; patch < static_cast<int>(settings().on_patch.size()); ++patch)
    if (is_tested(step, patch)) return true;
  return false;
}

void BoundaryGoal::for_own_faces(const Step& step, const Accuracy& accuracy,
                                 const RegionTask& task) const {
  for_faces(
      *step.mesh(), gauss(accuracy.points),
      [&](int patch) -> bool { return settings().on_patch[patch]; }, task);
}

void BoundaryGoal::for_neighbours(
    const Step& step, const Accuracy& accuracy,
    const std::function<void(const Region&, const Samples& psi)>& task) const {
  if (!has_tested_part(step)) return;
  const BlockField psi = test_function(step);
  const Times times = step.times(gauss(accuracy.time_points));
  const auto is_neighbour = [&](int patch) {
    return !settings().on_patch[patch] && (is_constrained(patch) || is_stiff(step, patch));
  };
  for_faces(*step.mesh(), gauss(accuracy.points), is_neighbour, [&](const Region& region) {
    task(region, samples_of(psi, weight_.components(), region, times));
  });
}

std::vector<double> BoundaryGoal::profile(const Step& step, const Rule1D& times) const {
  std::vector<double> factors(times.points.size(), setting_.emphasis ? 0 : 1);
  if (!setting_.emphasis) return factors;
  const std::vector<double> emphasis = setting_.emphasis(step);
  const int nodes = static_cast<int>(emphasis.size());
  // Radau's rule is exact for the product of two of its basis functions.
  for (std::size_t m = 0; m < factors.size() && nodes > 0; ++m) {
    const auto basis = time_basis(nodes, times.points[m]);
    for (int j = 0; j < nodes; ++j)
      factors[m] += emphasis[j] * basis[j] / (step.length() * gauss_radau(nodes).weights[j]);
  }
  return factors;
}

Samples BoundaryGoal::weight_on(const Step& step, const Region& region, const Times& times,
                                const Search& search) const {
  Samples plain = weight_.sample(region, times, search);
  if (!setting_.emphasis) return plain;
  const std::vector<double> factors = profile(step, *times.rule);
  Samples samples(weight_.components(), times.size());
  for (int c = 0; c < weight_.components(); ++c)
    for (int m = 0; m < times.size(); ++m) samples(c, m) = factors[m] * plain(c, m);
  return samples;
}

Vector BoundaryGoal::interpolated_weight(const Step& step, const SystemDoFs& dofs,
                                         int time_degree) const {
  std::vector<const Datum*> data(settings().on_patch.size());
  for (int patch = 0; patch < static_cast<int>(data.size()); ++patch)
    if (is_tested(step, patch)) data[patch] = &weight_;
  const Rule1D& times = equation().datum_times(time_degree);
  Vector values = slab::boundary_interpolant(dofs, weight_.components(), data, step.times(times),
                                             equation().fine_accuracy(0).data);
  if (!setting_.emphasis) return values;
  const std::vector<double> factors = profile(step, times);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] *= factors[i % factors.size()];
  return values;
}

BlockField BoundaryGoal::test_function(const Step& step) const {
  const slab::Order& order = equation().order;
  const SystemDoFs dofs(step.mesh(), equation().degrees(order.space));
  return dofs.expand(interpolated_weight(step, dofs, order.time), order.time + 1);
}

BlockField BoundaryGoal::tested_part(const Step& step) const {
  return stiff_walls_.count(step.start) != 0 && has_tested_part(step) ? test_function(step)
                                                                      : BlockField();
}

/// The weight itself on the goal's boundary, and psi on its neighbours.
Vector BoundaryGoal::dual_boundary_values(const Step& step, const SystemDoFs& dofs,
                                          int time_degree) const {
  if (!has_tested_part(step)) return {};
  const Space& space = dofs.space(0);
  Vector values =
      dofs.values(equation().with_order(test_function(step), {space.degree, time_degree}));
  const Vector own = interpolated_weight(step, dofs, time_degree);
  SLABFLOW_ASSERT(own.size() == values.size());
  const std::vector<char> is_own =
      slab::unknowns_on(*step.mesh(), space, [&](int patch) { return is_tested(step, patch); });
  const std::size_t n_time_nodes = time_degree + 1;
  for (std::size_t i = 0; i < std::size_t(dofs.offset(weight_.components())) * n_time_nodes; ++i)
    if (is_own[i / n_time_nodes % space.size()] != 0) values[i] = own[i];
  return values;
}

Samples BoundaryGoal::wall_weight(const Step& step, const Region& region, const Times& times,
                                  Samples weight, const BlockField& psi) const {
  if (psi.empty() || !is_stiff(step, region.batch.patch)) return weight;
  Samples rest = samples_of(psi, weight_.components(), region, times);
  for (int c = 0; c < weight_.components(); ++c)
    for (int m = 0; m < times.size(); ++m) rest(c, m) = weight(c, m) - rest(c, m);
  return rest;
}

void BoundaryGoal::add_stiff_neighbours(const Step& step, const Accuracy& accuracy,
                                        const BlockField& psi, bool with_forms,
                                        BlockField& covector) const {
  if (psi.empty()) return;
  const Times times = step.times(gauss(accuracy.time_points));
  const auto integrands = equation().integrands(step, false);
  const Forms flux_forms = flux(step);
  const auto is_neighbour = [&](int patch) {
    return !settings().on_patch[patch] && is_stiff(step, patch);
  };
  for_faces(*step.mesh(), gauss(accuracy.points), is_neighbour, [&](const Region& region) {
    const Samples weight = samples_of(psi, weight_.components(), region, times);
    add_weighted_forms(flux_forms(region, times), weight, region, times, covector);
    if (with_forms)
      add_weighted_forms(integrands->forms(region, times, accuracy.coefficients), weight, region,
                         times, covector);
  });
}

void BoundaryGoal::add_surface_terms(const Step& step, const Accuracy& accuracy,
                                     const BlockField& psi, bool with_forms,
                                     BlockField& covector) const {
  const Times times = step.times(gauss(accuracy.time_points));
  const auto integrands = equation().integrands(step, false);
  const Forms extra_forms = extra(step);
  for_own_faces(step, accuracy, [&](const Region& region) {
    const Samples weight = weight_on(step, region, times, accuracy.data);
    add_weighted_forms(extra_forms(region, times), weight, region, times, covector);
    if (with_forms && equation().boundaries[region.batch.patch].has_integrals())
      add_weighted_forms(integrands->forms(region, times, accuracy.coefficients),
                         wall_weight(step, region, times, weight, psi), region, times, covector);
  });
}

BlockField BoundaryGoal::dual_datum(const Step& step, int degree) const {
  const int time_degree = equation().enriched_time_degree();
  const SystemDoFs dofs(step.mesh(), equation().degrees(degree));
  return dofs.expand(dual_boundary_values(step, dofs, time_degree), time_degree + 1);
}

int BoundaryGoal::dual_degree() const {
  return setting_.is_of_flow ? equation().order.space + 1 : setting_.problem.transport->dual_degree;
}

/// psi reaches one cell into a neighbouring constrained boundary, and picks up the flux there.
void BoundaryGoal::add_neighbours_flux(const Step& step, const BlockField& psi,
                                       BlockField& covector) const {
  const Accuracy accuracy = equation().accuracy(equation().order);
  const Times times = step.times(gauss(accuracy.time_points));
  const Forms flux_forms = flux(step);
  const auto is_neighbour = [&](int patch) {
    return !settings().on_patch[patch] && is_constrained(patch);
  };
  for_faces(*step.mesh(), gauss(accuracy.points), is_neighbour, [&](const Region& region) {
    const Samples weight = samples_of(psi, weight_.components(), region, times);
    add_weighted_forms(flux_forms(region, times), weight, region, times, covector);
    if (equation().boundaries[region.batch.patch].wall == Wall::slip)
      add_weighted_forms(equation().integrands(step, false)->forms(region, times, {}), weight,
                         region, times, covector);
  });
}

/// Through the neighbours of one kind, times psi.
void BoundaryGoal::add_given_flux(const Step& step, const Accuracy& accuracy, const BlockField& psi,
                                  const std::function<bool(int patch)>& is_of_kind,
                                  std::vector<double>& cell_values) const {
  if (psi.empty()) return;
  const Times times = step.times(gauss(accuracy.time_points));
  const auto is_neighbour = [&](int patch) {
    return !settings().on_patch[patch] && is_of_kind(patch);
  };
  for_faces(*step.mesh(), gauss(accuracy.points), is_neighbour, [&](const Region& region) {
    const Samples given = given_flux(region, times);
    Evaluator weight(psi.front(), region);
    for (int m = 0; m < times.size(); ++m)
      if (!given(0, m).is_zero())
        region.add_integrals(given(0, m) * weight.value_at(times.reference(m)), times.weight(m),
                             cell_values);
  });
}

std::vector<double> BoundaryGoal::picked_up(const Step& step, const BlockField& psi) const {
  BlockField covector = equation().zero_function(step.mesh(), equation().order);
  add_neighbours_flux(step, psi, covector);
  std::vector<double> values = cell_products(covector, step.solution());
  add_given_flux(
      step, equation().accuracy(equation().order), psi,
      [&](int patch) { return is_constrained(patch); }, values);
  return values;
}

/// The surface terms of the solution and of the boundary data, for each cell.
std::vector<double> BoundaryGoal::surface_values(const Step& step, const Accuracy& accuracy) const {
  BlockField covector = equation().zero_function(step.mesh(), equation().order);
  const BlockField psi = tested_part(step);
  add_surface_terms(step, accuracy, psi, equation().is_linear, covector);
  add_stiff_neighbours(step, accuracy, psi, false, covector);
  std::vector<double> values = cell_products(covector, step.solution());
  add_given_flux(
      step, accuracy, psi, [&](int patch) { return is_stiff(step, patch); }, values);
  const Times times = step.times(gauss(accuracy.time_points));
  const auto integrands = equation().integrands(step, false);
  for_own_faces(step, accuracy, [&](const Region& region) {
    const slab::Equation::Boundary& boundary = equation().boundaries[region.batch.patch];
    if (!boundary.has_integrals()) return;
    const Samples weight =
        wall_weight(step, region, times, weight_on(step, region, times, accuracy.data), psi);
    if (!equation().is_linear)
      add_weighted_values(integrands->values(region, times, accuracy.coefficients), weight, region,
                          times, values);
    if (boundary.wall != Wall::weak) return;
    const Samples datum = boundary.datum.sample(region, times, accuracy.data);
    const auto tests = integrands->tests(region, times, accuracy.coefficients);
    for (int m = 0; m < times.size(); ++m)
      for (int c = 0; c < static_cast<int>(tests.front().size()); ++c)
        region.add_integrals(entry_at(tests, m)[c].coefficients[0] *
                                 weight(std::min(c, weight_.components() - 1), m) *
                                 datum(std::min(c, boundary.datum.components() - 1), m),
                             -times.weight(m), values);
  });
  add_known_flux(step, accuracy, values);
  return values;
}

void BoundaryGoal::prepare(slab::Slabs& slabs) {
  const std::vector<Step> steps = steps_of(slabs);
  residual_parts_.assign(steps.size(), 0);
  stiff_walls_.clear();
  for (const Step& step : steps)
    if (auto walls = find_stiff_walls(step); std::count(walls.begin(), walls.end(), 1) > 0)
      stiff_walls_[step.start] = std::move(walls);
}

void BoundaryGoal::prepare_like(const BoundaryGoal& prepared) {
  residual_parts_ = prepared.residual_parts_;
  stiff_walls_ = prepared.stiff_walls_;
}

double BoundaryGoal::share(const Step& step) {
  SLABFLOW_ASSERT(step.number < residual_parts_.size());
  if (!reads(step)) return 0;
  const double on_surface = total(surface_values(step, equation().accuracy_fine_in_time()));
  if (!has_tested_part(step)) return on_surface;
  const BlockField psi = test_function(step);
  const auto found = stiff_walls_.find(step.start);
  const std::vector<char>* walls = found != stiff_walls_.end() ? &found->second : nullptr;
  double& by_residual = residual_parts_[step.number];
  by_residual = setting_.unvaried_residuals != nullptr && !setting_.is_of_flow
                    ? setting_.unvaried_residuals->at(step, walls, psi)
                    : residual_at(equation(), step, walls, psi);
  return on_surface + by_residual + total(picked_up(step, psi));
}

double BoundaryGoal::evaluate(slab::Slabs& slabs) {
  prepare(slabs);
  return sum_over_steps(slabs, [&](const Step& step) { return share(step); });
}

double BoundaryGoal::tested_residual(const Step& step) const {
  return stiff_walls_.count(step.start) == 0 ? residual_parts_[step.number] : 0;
}

void BoundaryGoal::add_derivative(const Step& step, BlockField& covector) const {
  const Accuracy accuracy = equation().fine_accuracy(covector.front().degree());
  add_surface_terms(step, accuracy, {}, true, covector);
  add_stiff_neighbours(step, accuracy, tested_part(step), true, covector);
  if (has_tested_part(step)) add_neighbours_flux(step, dual_datum(step, dual_degree()), covector);
}

void BoundaryGoal::add_own_error(const Step& step, slab::Indicators& indicators) const {
  algebra::add_to(indicators.cells, 1, surface_values(step, equation().fine_accuracy(0)));
  algebra::add_to(indicators.cells, -1, surface_values(step, equation().accuracy_fine_in_time()));
  if (!has_tested_part(step)) return;

  // The weighted residual holds the whole flux, of which the goal already has this part.
  indicators.time -= residual_parts_[step.number];
  // Where it leaves out psi, that part is taken here, without the stiff walls' rounding.
  if (const BlockField psi = tested_part(step); !psi.empty()) {
    const auto at_psi = [&](const auto& integrands, const Accuracy& accuracy) {
      return residual_without(stiff_walls_.at(step.start), {equation(), step, *integrands},
                              accuracy, psi);
    };
    const std::vector<double> coarse =
        at_psi(equation().integrands(step, true), equation().accuracy_fine_in_time());
    indicators.time += total(coarse);
    algebra::add_to(
        indicators.cells, 1,
        at_psi(equation().enriched_integrands(step), equation().fine_accuracy(dual_degree())));
    algebra::add_to(indicators.cells, -1, coarse);
  }
  // Where the boundaries meet, the dual is closer to the weight than psi, and picks up more or
  // less.
  const std::vector<double> fine_in_time =
      picked_up(step, dual_datum(step, equation().order.space));
  indicators.time += total(fine_in_time) - total(picked_up(step, test_function(step)));
  algebra::add_to(indicators.cells, 1, picked_up(step, dual_datum(step, dual_degree())));
  algebra::add_to(indicators.cells, -1, fine_in_time);
}

Weighting BoundaryGoal::weighting(const Step& step) const {
  const auto density = [this, &step, extra_forms = extra(step), flux_forms = flux(step)](
                           const Region& region, double time) {
    const Rule1D instant{{time}, {1}};
    const Times times = step.times(instant);
    std::vector<Values> fluxes(weight_.components());
    const auto add = [&](double sign, const Form& form) {
      for (const Product& product : form.derivative) {
        Evaluator solution(step.solution()[product.trial_component], region);
        fluxes[product.test_component].add_product(sign * product.test.coefficients[0],
                                                   solution.apply_at(product.trial, time));
      }
    };
    add(1, extra_forms(region, times).front());
    add(-1, flux_forms(region, times).front());
    fluxes.front().add_product(-1., given_flux(region, times)(0, 0));
    Values square;
    for (const Values& component : fluxes) square.add_product(component, component);
    return std::abs(profile(step, instant).front()) * square_root(square);
  };
  return {&weight_, &settings().on_patch, density, 0, 0, !setting_.emphasis};
}

void BoundaryGoal::set_exact_flux(const std::vector<formula::Formula>& matrix) {
  const int dim = equation().dim;
  std::vector<formula::Formula> vector(dim);
  for (std::size_t i = 0; i < matrix.size(); ++i)
    vector[i % dim] = vector[i % dim] + weight_formulas_[i / dim] * matrix[i];
  exact_flux_ = datum_of(vector, "the flux of the exact solution");
}

std::vector<double> BoundaryGoal::exact_rates(const Step& step, const Times& times) const {
  if (!exact_flux_) return {};
  const Accuracy accuracy = equation().fine_accuracy(equation().order.space + 6);
  const algebra::Dense levels = exact_levels(step, times);
  std::vector<double> rates(times.size());
  for_own_faces(step, accuracy, [&](const Region& region) {
    const Samples samples = exact_flux_->sample(region, times, accuracy.data);
    const Samples weight = weight_.sample(region, times, accuracy.data);
    for (int m = 0; m < times.size(); ++m)
      for (int d = 0; d < equation().dim; ++d) {
        const Values& normal = region.geometry.normal()[d];
        const VectorizedDouble faces = region.integrals(samples(d, m) * normal);
        const VectorizedDouble areas =
            levels.rows > 0 ? region.integrals(weight(d, m) * normal) : 0.;
        for (int lane = 0; lane < region.batch.used; ++lane) {
          rates[m] += faces[lane];
          if (levels.rows > 0)
            rates[m] -=
                levels(slab::part_of(region.mesh, region.batch.cells[lane]), m) * areas[lane];
        }
      }
  });
  ranks::sum(rates);
  return rates;
}

std::optional<double> BoundaryGoal::exact_value(slab::Slabs& slabs) const {
  if (!exact_flux_) return {};
  return sum_over_steps(slabs, [&](const Step& step) {
    const Times times = step.times(gauss(equation().fine_accuracy(0).time_points));
    const std::vector<double> rates = exact_rates(step, times);
    double sum = 0;
    for (int m = 0; m < times.size(); ++m) sum += times.weight(m) * rates[m];
    return sum;
  });
}

}  // namespace slabflow::goal
