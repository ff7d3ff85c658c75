#include "slabflow/goal/boundary_goal.h"

#include "slabflow/slab/boundary_values.h"
#include "slabflow/slab/time_samples.h"

namespace slabflow::goal {

using slab::Accuracy;
using slab::Form;
using slab::Function;
using slab::Region;
using slab::Samples;
using slab::Step;
using slab::Vector;
using Wall = slab::Equation::Wall;

namespace {

/// covector += the integral of form(phi, weight) over the region and the times.
void add_weighted_forms(const std::vector<Form>& forms, const Samples& weight, const Region& region,
                        const slab::Times& times, Function& covector) {
  for (int c = 0; c < static_cast<int>(covector.size()); ++c) {
    slab::Integrator integrator(covector[c], region);
    for (int m = 0; m < times.size(); ++m)
      for (const slab::Product& product : slab::entry_at(forms, m))
        if (product.trial_component == c)
          integrator.add_at(product.trial,
                            product.test.coefficients[0] * weight(product.test_component, m),
                            times.reference(m), times.weight(m));
    integrator.finish();
  }
}

}  // namespace

BoundaryGoal::BoundaryGoal(const Setting& setting, std::vector<formula::Formula> weight)
    : Goal(setting),
      weight_(datum_of(weight, "Goal/Weight")),
      weight_formulas_(std::move(weight)) {}

bool BoundaryGoal::is_constrained(int patch) const {
  const slab::Equation::Boundary& boundary = equation().boundaries[patch];
  return boundary.is_fixed() || boundary.wall == Wall::slip;
}

bool BoundaryGoal::has_constrained_part() const {
  for (int patch = 0; patch < static_cast<int>(settings().on_patch.size()); ++patch)
    if (settings().on_patch[patch] && is_constrained(patch)) return true;
  return false;
}

void BoundaryGoal::for_own_faces(const Step& step, const Accuracy& accuracy,
                                 const slab::RegionTask& task) const {
  for_faces(
      *step.mesh(), gauss(accuracy.points),
      [&](int patch) -> bool { return settings().on_patch[patch]; }, task);
}

Vector BoundaryGoal::interpolated_weight(const Step& step, const slab::Layout& layout,
                                         int time_degree) const {
  std::vector<const slab::Datum*> data(settings().on_patch.size());
  for (int patch = 0; patch < static_cast<int>(data.size()); ++patch)
    if (settings().on_patch[patch] && is_constrained(patch)) data[patch] = &weight_;
  return boundary_interpolant(layout, weight_.components(), data,
                              step.times(equation().datum_times(time_degree)),
                              equation().fine_accuracy(0).data);
}

Function BoundaryGoal::test_function(const Step& step) const {
  const slab::Order& order = equation().order;
  const slab::Layout layout(step.mesh(), equation().degrees(order.space));
  return layout.expand(interpolated_weight(step, layout, order.time), order.time + 1);
}

/// The weight itself on the goal's boundary, and psi on its neighbours.
Vector BoundaryGoal::dual_boundary_values(const Step& step, const slab::Layout& layout,
                                          int time_degree) const {
  if (!has_constrained_part()) return {};
  const slab::Space& space = layout.space(0);
  Vector values =
      layout.values(equation().with_order(test_function(step), {space.degree, time_degree}));
  const Vector own = interpolated_weight(step, layout, time_degree);
  const std::vector<char> is_own = unknowns_on(*step.mesh(), space, [&](int patch) {
    return settings().on_patch[patch] && is_constrained(patch);
  });
  const std::size_t layers = time_degree + 1;
  for (std::size_t i = 0; i < std::size_t(layout.offset(weight_.components())) * layers; ++i)
    if (is_own[i / layers % space.size()] != 0) values[i] = own[i];
  return values;
}

void BoundaryGoal::add_surface_terms(const Step& step, const Accuracy& accuracy,
                                     Function& covector) const {
  const slab::Times times = step.times(gauss(accuracy.time_points));
  const auto integrands = equation().integrands(step, false);
  const Forms extra_forms = extra(step);
  for_own_faces(step, accuracy, [&](const Region& region) {
    const Samples weight = weight_.sample(region, times, accuracy.data);
    add_weighted_forms(extra_forms(region, times), weight, region, times, covector);
    if (equation().boundaries[region.batch.patch].has_integrals())
      add_weighted_forms(integrands->forms(region, times, accuracy.coefficients), weight, region,
                         times, covector);
  });
}

Function BoundaryGoal::dual_datum(const Step& step, int degree) const {
  const int time_degree = equation().order.time + 1;
  const slab::Layout layout(step.mesh(), equation().degrees(degree));
  return layout.expand(dual_boundary_values(step, layout, time_degree), time_degree + 1);
}

int BoundaryGoal::dual_degree() const {
  return equation().has_pressure() ? equation().order.space + 1
                                   : setting_.problem.transport->dual_degree;
}

/// psi reaches one cell into a neighbouring constrained boundary, and picks up the flux there.
void BoundaryGoal::add_neighbours_flux(const Step& step, const Function& psi,
                                       Function& covector) const {
  const Accuracy accuracy = equation().accuracy(equation().order);
  const slab::Times times = step.times(gauss(accuracy.time_points));
  const auto is_neighbour = [&](int patch) {
    return !settings().on_patch[patch] && is_constrained(patch);
  };
  for_faces(*step.mesh(), gauss(accuracy.points), is_neighbour, [&](const Region& region) {
    Samples weight(weight_.components(), times.size());
    for (int c = 0; c < weight_.components(); ++c) {
      slab::Evaluator evaluator(psi[c], region);
      for (int m = 0; m < times.size(); ++m) weight(c, m) = evaluator.value_at(times.reference(m));
    }
    add_weighted_forms(flux(region, times), weight, region, times, covector);
    if (equation().boundaries[region.batch.patch].wall == Wall::slip)
      add_weighted_forms(equation().integrands(step, false)->forms(region, times, {}), weight,
                         region, times, covector);
  });
}

std::vector<double> BoundaryGoal::picked_up(const Step& step, const Function& psi) const {
  Function covector = equation().zero_function(step.mesh(), equation().order);
  add_neighbours_flux(step, psi, covector);
  return cell_products(covector, step.solution());
}

/// The surface terms of the solution and of the boundary data, for each cell.
std::vector<double> BoundaryGoal::surface_values(const Step& step, const Accuracy& accuracy) const {
  Function covector = equation().zero_function(step.mesh(), equation().order);
  add_surface_terms(step, accuracy, covector);
  std::vector<double> values = cell_products(covector, step.solution());
  const slab::Times times = step.times(gauss(accuracy.time_points));
  const auto integrands = equation().integrands(step, false);
  for_own_faces(step, accuracy, [&](const Region& region) {
    const slab::Equation::Boundary& boundary = equation().boundaries[region.batch.patch];
    if (boundary.wall != Wall::weak) return;
    const Samples weight = weight_.sample(region, times, accuracy.data);
    const Samples datum = boundary.datum.sample(region, times, accuracy.data);
    const auto tests = integrands->tests(region, times, {});
    for (int m = 0; m < times.size(); ++m)
      for (int c = 0; c < weight_.components(); ++c)
        region.add_integrals(
            slab::entry_at(tests, m)[c].coefficients[0] * weight(c, m) * datum(0, m),
            -times.weight(m), values);
  });
  return values;
}

double BoundaryGoal::evaluate(slab::Slabs& slabs) {
  residual_parts_.clear();
  return sum_over_steps(slabs, [&](const Step& step) {
    const slab::Order& order = equation().order;
    const double on_surface = slab::total(surface_values(step, equation().accuracy_fine_in_time()));
    if (!has_constrained_part()) return on_surface;
    const auto integrands = equation().integrands(step, true);
    const Function psi = test_function(step);
    const double by_residual =
        product(residual({equation(), step, *integrands}, order, equation().accuracy(order)), psi);
    const double of_neighbours = slab::total(picked_up(step, psi));
    const std::lock_guard lock(mutex_);
    residual_parts_[step.start] = by_residual;
    return on_surface + by_residual + of_neighbours;
  });
}

void BoundaryGoal::add_derivative(const Step& step, Function& covector) const {
  add_surface_terms(step, equation().fine_accuracy(covector.front().degree()), covector);
  if (has_constrained_part()) add_neighbours_flux(step, dual_datum(step, dual_degree()), covector);
}

void BoundaryGoal::add_own_error(const Step& step, slab::Indicators& indicators) const {
  algebra::add_to(indicators.cells, 1, surface_values(step, equation().fine_accuracy(0)));
  algebra::add_to(indicators.cells, -1, surface_values(step, equation().accuracy_fine_in_time()));
  if (!has_constrained_part()) return;

  // The weighted residual holds the whole flux, of which the goal already has this part.
  indicators.time -= residual_parts_.at(step.start);
  // Where the boundaries meet, the dual is closer to the weight than psi, and picks up more or
  // less.
  const std::vector<double> fine_in_time =
      picked_up(step, dual_datum(step, equation().order.space));
  indicators.time += slab::total(fine_in_time) - slab::total(picked_up(step, test_function(step)));
  algebra::add_to(indicators.cells, 1, picked_up(step, dual_datum(step, dual_degree())));
  algebra::add_to(indicators.cells, -1, fine_in_time);
}

Weighting BoundaryGoal::weighting(const Step& step) const {
  const auto density = [this, &step, extra_forms = extra(step)](const Region& region, double time) {
    const Rule1D instant{{time}, {1}};
    const slab::Times times = step.times(instant);
    std::vector<slab::Values> fluxes(weight_.components());
    const auto add = [&](double sign, const Form& form) {
      for (const slab::Product& product : form) {
        slab::Evaluator solution(step.solution()[product.trial_component], region);
        fluxes[product.test_component].add_product(sign * product.test.coefficients[0],
                                                   solution.apply_at(product.trial, time));
      }
    };
    add(1, extra_forms(region, times).front());
    add(-1, flux(region, times).front());
    slab::Values square;
    for (const slab::Values& component : fluxes) square.add_product(component, component);
    return square_root(square);
  };
  return {&weight_, &settings().on_patch, density};
}

double BoundaryGoal::integral_of_normal(const std::vector<formula::Formula>& matrix,
                                        slab::Slabs& slabs) const {
  const int dim = equation().dim;
  std::vector<formula::Formula> vector(dim);
  for (std::size_t i = 0; i < matrix.size(); ++i)
    vector[i % dim] = vector[i % dim] + weight_formulas_[i / dim] * matrix[i];
  const slab::Datum datum = datum_of(vector, "the flux of the exact solution");
  const Accuracy accuracy = equation().fine_accuracy(equation().order.space + 6);
  return sum_over_steps(slabs, [&](const Step& step) {
    const slab::Times times = step.times(gauss(accuracy.time_points));
    std::vector<double> integrals(step.mesh()->size());
    for_own_faces(step, accuracy, [&](const Region& region) {
      const Samples samples = datum.sample(region, times, accuracy.data);
      for (int m = 0; m < times.size(); ++m)
        for (int d = 0; d < dim; ++d)
          region.add_integrals(samples(d, m) * region.geometry.normal()[d], times.weight(m),
                               integrals);
    });
    return slab::total(integrals);
  });
}

}  // namespace slabflow::goal
