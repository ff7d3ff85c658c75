#include "slabflow/estimate/inputs.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "slabflow/flow/darcy.h"
#include "slabflow/flow/stokes.h"
#include "slabflow/goal/conduction.h"

namespace slabflow::estimate {
namespace {

Values length_of(const BlockField& function, int components, const Region& region, double time) {
  Values square;
  for (int c = 0; c < components; ++c) {
    const Values value = Evaluator(function[c], region).value_at(time);
    square.add_product(value, value);
  }
  return square_root(square);
}

Values length_of(const VectorValues& vector) { return square_root(dot(vector, vector)); }

/// For each lane, the largest difference of the values from their projection onto the polynomials
/// through fewer Gauss points.
VectorizedDouble beyond(int points, const Region& region, Values values) {
  const Rule coarse(region.rule.dim, gauss(points), region.batch.face);
  values.expand(region.rule.size());
  std::vector<VectorizedDouble> coefficients(coarse.size());
  std::vector<VectorizedDouble> smooth(region.rule.size());
  map_part(region.rule, coarse, {}, Mapping::project, Towards::part, values.data(),
           coefficients.data());
  map_part(coarse, region.rule, {}, Mapping::interpolate, Towards::part, coefficients.data(),
           smooth.data());
  VectorizedDouble largest = 0;
  for (std::size_t q = 0; q < smooth.size(); ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      largest[lane] = std::max(largest[lane], std::abs(values[q][lane] - smooth[q][lane]));
  return largest;
}

/// The function's part of the highest degree, times the square of its decay from the degree before:
/// next to nothing where the function is resolved, and all of it where it is not.
Values tail_of(const BlockField& function, int components, const Region& region, double time) {
  VectorizedDouble tail = 0;
  for (int c = 0; c < components; ++c) {
    const Values values = Evaluator(function[c], region).value_at(time);
    const VectorizedDouble last = beyond(function[c].degree(), region, values);
    const VectorizedDouble last_two = beyond(function[c].degree() - 1, region, values);
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      if (last[lane] > 0)
        tail[lane] += last[lane] * std::pow(last[lane] / std::max(last[lane], last_two[lane]), 2);
  }
  return tail;
}

/// For each cell, the absolute boundary residuals summed over its share of the fixed unknowns.
std::vector<double> boundary_residuals_of(const slab::DualStep& step) {
  Vector signs = step.boundary_residual;
  for (double& entry : signs) entry = std::copysign(1., entry);
  std::vector<double> sums(step.of.step.mesh()->size());
  step.discretisation.dofs.share(step.boundary_residual, signs, step.dual.front().n_time_nodes, 1,
                                 sums);
  return sums;
}

/// What the initial value and the source leave in u that is finer than the dual's polynomials. It
/// decays at least like the first wave that they do not hold.
Values texture_of_solution(const transport::Transport& transport,
                           const transport::StepDiffusion& tensors, const slab::Step& step,
                           const Region& region, double time) {
  const Search search = transport.fine_accuracy(0).data;
  const VectorizedDouble initial =
      transport.initial_value.doubts(region, {0, 0, &end_point(0)}, search).texture;
  const VectorizedDouble fed =
      transport.source.doubts(region, step.times(gauss(2)), search).texture;
  const VectorizedDouble volume = region.integrals(1);
  const VectorizedDouble diffusion =
      region.integrals(tensors.at(region, step.times(gauss(1))).front().least());
  const VectorizedDouble capacity =
      region.integrals(transport.capacity.sample(region, step.times(gauss(1)))(0, 0));
  const double t = step.start + time * step.length();
  const VectorizedDouble size =
      transport.is_steady && transport.has_dispersion
          ? region.integrals(length_of(step.solution(), 1, region, time)) / volume
          : 0.;
  VectorizedDouble texture = 0;
  for (int lane = 0; lane < region.batch.used; ++lane) {
    const double width = std::pow(region.geometry.unturned_measure()[0][lane], 1. / transport.dim);
    const double wave_number = M_PI * size_of(*region.rule.axes[0]) / width;
    const double rate = diffusion[lane] / volume[lane] * wave_number * wave_number;
    const double age = t * volume[lane] / capacity[lane];
    // Where nothing evens it out, it is taken to be as large as u.
    if (transport.is_steady && transport.has_dispersion && fed[lane] >= rate * size[lane]) {
      texture[lane] = fed[lane] > 0 ? size[lane] : 0;
      continue;
    }
    texture[lane] = transport.is_steady ? fed[lane] / rate
                                        : initial[lane] * std::exp(-rate * age) +
                                              fed[lane] * std::min(age, 1 / rate);
  }
  return texture;
}

/// The source, the initial value and the boundary data.
std::vector<Input> drivers(const slab::DualStep& step) {
  const slab::Equation& equation = step.of.equation;
  const Input::Factor dual = [&step](const Region& region, double time) {
    return length_of(step.dual, step.of.equation.primary_components(), region, time);
  };
  const Input::Factor tail = [&step](const Region& region, double time) {
    return tail_of(step.dual, step.of.equation.primary_components(), region, time);
  };
  // Faces are visited on one thread, so the sums can wait for their first use.
  const Input::Factor boundary_flux = [&step, boundary_residuals = std::vector<double>()](
                                          const Region& region, double /*time*/) mutable {
    if (boundary_residuals.empty()) boundary_residuals = boundary_residuals_of(step);
    VectorizedDouble flux = 0;
    const VectorizedDouble areas = region.integrals(1);
    for (int lane = 0; lane < region.batch.used; ++lane)
      flux[lane] =
          boundary_residuals[region.batch.cells[lane]] / (areas[lane] * step.of.step.length());
    return Values(flux);
  };
  // A weak inlet tests its datum with the inward speed and the penalty, and a leaky wall with its
  // coefficient.
  const auto on_faces = [&step](const Input::Factor& factor) -> Input::Factor {
    if (step.of.equation.has_multiplier()) return factor;
    return [&step, factor](const Region& region, double time) {
      const Rule1D instant{{time}, {1}};
      const auto tests = step.of.integrands.tests(region, step.of.step.times(instant), {});
      Values square;
      for (const Operator& test : tests.front())
        square.add_product(test.coefficients[0], test.coefficients[0]);
      return square_root(square) * factor(region, time);
    };
  };
  const auto stored = [&step](const Input::Factor& factor) -> Input::Factor {
    const Datum* capacity = step.of.integrands.capacity;
    if (capacity == nullptr) return factor;
    return [&step, capacity, factor](const Region& region, double time) {
      return capacity->sample(region, step.of.step.times(end_point(0)))(0, 0) *
             factor(region, time);
    };
  };
  std::vector<Input> inputs{{&equation.source, Input::Role::drives, -1, dual, 0, nullptr, tail}};
  if (step.of.step.before == nullptr && equation.evolves(0))
    inputs.push_back({&equation.initial_value, Input::Role::drives, -1, stored(dual), 0,
                      &end_point(0), stored(tail)});
  for (int patch = 0; patch < static_cast<int>(equation.boundaries.size()); ++patch) {
    const slab::Equation::Boundary& boundary = equation.boundaries[patch];
    if (boundary.wall == slab::Equation::Wall::fixed) {
      inputs.push_back({&boundary.datum, Input::Role::drives, patch, boundary_flux});
      // A dual that starts out of step with its wall has a flux like (T - t)^(-1/2).
      inputs.back().is_singular = step.later == nullptr;
    } else if (boundary.has_integrals()) {
      inputs.push_back({&boundary.datum, Input::Role::drives, patch, on_faces(dual), 0, nullptr,
                        on_faces(tail)});
    }
  }
  return inputs;
}

constexpr Input::Role couples = Input::Role::couples;

/// |u| |z|
Input::Factor product_of_values(const slab::DualStep& step) {
  return [&step](const Region& region, double time) {
    const int components = step.of.equation.primary_components();
    return length_of(step.of.step.solution(), components, region, time) *
           length_of(step.dual, components, region, time);
  };
}

void add_conduction(const goal::Conduction& conduction, const Gradients& gradients,
                    std::vector<Input>& inputs) {
  const slab::DualStep& step = gradients.step;
  const Input::Factor storage = [&](const Region& region, double time) {
    Evaluator solution(step.of.step.solution().front(), region);
    const Values rate = 1 / step.of.step.length() * (solution.value_at(1) - solution.value_at(0));
    return square_root(rate * rate) * length_of(step.dual, 1, region, time);
  };
  if (step.of.equation.evolves(0)) inputs.push_back({&conduction.capacity, couples, -1, storage});
  for (const goal::Conduction::Conductivity& k : conduction.conductivities) {
    const Input::Factor slopes = [&, axis = k.axis](const Region& region, double time) {
      const VectorValues of_u = gradients.of_solution(region, time);
      const VectorValues of_z = gradients.of_dual(region, time);
      return axis < 0 ? length_of(of_u) * length_of(of_z) : absolute(of_u[axis] * of_z[axis]);
    };
    // A thin barrier counts by its resistance, times both fluxes.
    const Input::Factor fluxes = [&, slopes, datum = &k.value](const Region& region, double time) {
      const Rule1D instant{{time}, {1}};
      const Values value = datum->sample(region, step.of.step.times(instant))(0, 0);
      return value * value * slopes(region, time);
    };
    inputs.push_back({&k.value, couples, -1, slopes});
    if (k.value.varies_in_space()) inputs.push_back({&k.inverse, couples, -1, fluxes});
  }
  for (int patch = 0; patch < static_cast<int>(conduction.robin_coefficients.size()); ++patch)
    inputs.push_back(
        {&conduction.robin_coefficients[patch], couples, patch, product_of_values(step)});
}

/// `slopes` is |grad u| |grad z|. The dispersion is a dispersivity times the speed.
void add_dispersion(const transport::Transport& transport, const slab::Step& step,
                    const Input::Factor& slopes, std::vector<Input>& inputs) {
  const auto velocity = std::make_shared<const flow::StepVelocity>(transport.carrier(step));
  const Input::Factor by_speed = [&step, velocity, slopes](const Region& region, double time) {
    const Rule1D instant{{time}, {1}};
    const VectorValues v = velocity->at(region, step.times(instant), {}).front();
    return square_root(dot(v, v)) * slopes(region, time);
  };
  for (int i = 0; i < transport.dim; ++i)
    inputs.push_back({&transport.dispersivities[i], couples, -1, by_speed});
  const Input::Factor by_dispersivities = [&, slopes](const Region& region, double time) {
    const Rule1D instant{{time}, {1}};
    Values sum;
    for (int i = 0; i < transport.dim; ++i)
      sum.add_product(transport.fluid_capacity,
                      transport.dispersivities[i].sample(region, step.times(instant))(0, 0));
    return sum * slopes(region, time);
  };
  inputs.push_back({&transport.velocity.prescribed(), couples, -1, by_dispersivities});
}

void add_coefficients(const transport::Transport& transport, const Gradients& gradients,
                      std::vector<Input>& inputs) {
  const Input::Factor convection = [&](const Region& region, double time) {
    return transport.fluid_capacity * length_of(gradients.of_solution(region, time)) *
           length_of(gradients.step.dual, 1, region, time);
  };
  const Input::Factor slopes = [&](const Region& region, double time) {
    return length_of(gradients.of_solution(region, time)) *
           length_of(gradients.of_dual(region, time));
  };
  for (const Datum* rate : {&transport.reaction, &transport.injection})
    inputs.push_back({rate, couples, -1, product_of_values(gradients.step)});
  inputs.push_back({&transport.velocity.prescribed(), couples, -1, convection});
  if (transport.has_dispersion) add_dispersion(transport, gradients.step.of.step, slopes, inputs);
}

/// Nothing if the goal has no weight. `transport` may be null.
void add_weight(const goal::Weighting& weighting, const slab::Step& step,
                const transport::Transport* transport, std::vector<Input>& inputs) {
  if (weighting.weight == nullptr) return;
  Input input{weighting.weight, Input::Role::reads, -1, weighting.density, weighting.level};
  if (weighting.is_final) input.instant = &end_point(1);
  if (weighting.gain != 0 && transport != nullptr)
    input.tail = [transport, &step, gain = weighting.gain,
                  tensors = transport::StepDiffusion(*transport, step)](const Region& region,
                                                                        double time) {
      return gain * texture_of_solution(*transport, tensors, step, region, time);
    };
  if (weighting.patches == nullptr) {
    inputs.push_back(input);
    return;
  }
  for (input.patch = 0; input.patch < static_cast<int>(weighting.patches->size()); ++input.patch)
    if ((*weighting.patches)[input.patch]) inputs.push_back(input);
}

}  // namespace

std::vector<Input> inputs_of(const Gradients& gradients, const goal::Sum& goal,
                             const transport::Transport* transport) {
  const slab::DualStep& step = gradients.step;
  std::vector<Input> inputs = drivers(step);
  if (const auto conduction = goal::conduction_of(step.of.equation))
    add_conduction(*conduction, gradients, inputs);
  if (transport == &step.of.equation) add_coefficients(*transport, gradients, inputs);
  if (const auto* darcy = dynamic_cast<const flow::Darcy*>(&step.of.equation))
    inputs.push_back(
        {&darcy->drive, Input::Role::drives, -1, [&](const Region& region, double time) {
           return length_of(gradients.of_dual(region, time));
         }});
  if (const auto* stokes = dynamic_cast<const flow::Stokes*>(&step.of.equation))
    inputs.push_back({&stokes->drag.datum(), couples, -1, product_of_values(step)});
  for (const goal::Weighting& weighting : goal.weightings(step.of.step))
    add_weight(weighting, step.of.step, transport, inputs);
  return inputs;
}

VectorizedDouble size_of_factor(const Input::Factor& of, double level, const Region& region,
                                const Rule1D& times) {
  VectorizedDouble size = 0;
  for (std::size_t m = 0; m < times.points.size(); ++m) {
    const Values factor = of(region, times.points[m]);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      double largest = 0;
      for (int q = 0; q < region.rule.size(); ++q)
        largest = std::max(largest, std::abs(factor[q][lane] - level));
      size[lane] += times.weights[m] * largest;
    }
  }
  return size;
}

void for_regions(const Input& input, const slab::DualStep& step, const RegionTask& task) {
  const Mesh& mesh = *step.of.step.mesh();
  const Rule1D& points = gauss(step.dual.front().degree() + 1);
  if (input.patch < 0)
    for_cells(mesh, points, task);
  else
    for_faces(
        mesh, points, [&](int patch) { return patch == input.patch; }, task);
}

}  // namespace slabflow::estimate
