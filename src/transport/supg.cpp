#include "slabflow/transport/supg.h"

#include <algorithm>
#include <cmath>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

namespace slabflow::transport {
namespace {

/// D's eigenvalue along the flow, and its largest.
struct Diffusivities {
  double along_flow = 0, largest = 0;
};

/// The inverse of the fastest of the rates of convection, diffusion and the time step. It fades to
/// zero where the cell's Péclet number is below one, since the Galerkin form is stable there.
double automatic_parameter(double speed, const Diffusivities& diffusion, double capacity,
                           double width, double step, const slab::Order& order) {
  const double p = order.space;
  const double peclet = speed * width / (2 * p * diffusion.along_flow);
  if (!(peclet > 1)) return 0;
  const double rate =
      std::hypot(2 * speed * p / width, 12 * diffusion.largest * (p + 1) * p * p / (width * width),
                 2 * (order.time + 1) * capacity / step);
  return (1 - 1 / peclet) / rate;
}

/// Where the flow leaves through a boundary with prescribed values, SUPG widens an unresolved layer
/// to delta_K |v| whatever the degree, so a higher degree with the same delta_K would make the same
/// error and not see it. The enriched problem gets a smaller delta_K in those cells. Without
/// prescribed values only the slope has a layer, whose error counts where no step bounds delta_K.
void relax_at_outflow_layers(const Transport& transport, const slab::Step& step,
                             const flow::StepVelocity& velocity, std::vector<Values>& parameters) {
  constexpr double factor = 0.2;
  const Mesh& mesh = *step.mesh();
  SLABFLOW_ASSERT(static_cast<int>(parameters.size()) == mesh.batches());
  std::vector<char> has_layer(mesh.size());
  const auto may_have_layer = [&](int patch) {
    return transport.boundaries[patch].is_fixed() ||
           (transport.is_steady && transport.openings[patch] != Opening::none);
  };
  for_faces(mesh, gauss(2), may_have_layer, [&](const Region& region) {
    for (const VectorValues& v : velocity.at(region, step.times(gauss(2)), {})) {
      const Values outwards = dot(v, region.geometry.normal());
      const Values speed = square_root(dot(v, v));
      for (int q = 0; q < region.rule.size(); ++q)
        for (int lane = 0; lane < region.batch.used; ++lane)
          if (outwards[q][lane] > 0.01 * speed[q][lane]) has_layer[region.batch.cells[lane]] = 1;
    }
  });

  for (int cell = 0; cell < mesh.size(); ++cell)
    if (has_layer[cell] != 0)
      parameters[cell / VectorizedDouble::count].data()[0][cell % VectorizedDouble::count] *=
          factor;
}

}  // namespace

std::vector<Values> supg_parameters(const Transport& transport, const slab::Step& step,
                                    const flow::StepVelocity& velocity,
                                    Stabilisation stabilisation) {
  const Mesh& mesh = *step.mesh();
  std::vector<Values> parameters(mesh.batches());
  if (stabilisation == Stabilisation::none || velocity.is_zero() || transport.supg_factor == 0.)
    return parameters;
  const Times times = step.times(gauss(2));
  const double duration = transport.is_steady ? HUGE_VAL : step.rounded_length();
  for_cells(mesh, gauss(2), [&](const Region& region) {
    const auto velocities = velocity.at(region, times, {});
    std::vector<Values> along_flow;
    std::vector<Values> largest;
    for (const DiffusionTensor& tensor : transport.diffusion_tensors(region, times, velocities)) {
      along_flow.push_back(tensor.along_flow());
      largest.push_back(tensor.largest());
    }
    const Samples capacity = transport.capacity.sample(region, times);
    VectorizedDouble delta = 0;
    bool is_zero = true;
    for (int lane = 0; lane < region.batch.used; ++lane) {
      const Chart& chart = mesh.forest->chart(mesh.cells[region.batch.cells[lane]].tree);
      const CellSize size = size_of(chart, mesh.dim, region.geometry.place(lane));
      double speed = 0;
      Diffusivities diffusion;
      double largest_capacity = 0;
      for (int q = 0; q < region.rule.size(); ++q) {
        for (const VectorValues& v : velocities)
          speed = std::max(speed, std::hypot(v[0][q][lane], v[1][q][lane], v[2][q][lane]));
        for (std::size_t m = 0; m < largest.size(); ++m)
          diffusion = {std::max(diffusion.along_flow, along_flow[m][q][lane]),
                       std::max(diffusion.largest, largest[m][q][lane])};
        for (int m = 0; m < capacity.times(); ++m)
          largest_capacity = std::max(largest_capacity, capacity(0, m)[q][lane]);
      }
      delta[lane] = transport.supg_factor
                        ? *transport.supg_factor * size.diameter / transport.fluid_capacity
                        : automatic_parameter(speed, diffusion, largest_capacity, size.width,
                                              duration, transport.order);
      is_zero = is_zero && delta[lane] == 0;
    }
    if (!is_zero) parameters[region.batch.index()] = delta;
  });
  if (stabilisation == Stabilisation::enriched)
    relax_at_outflow_layers(transport, step, velocity, parameters);
  return parameters;
}

}  // namespace slabflow::transport
