#include "slabflow/flow/darcy.h"

#include <algorithm>
#include <functional>

#include "slabflow/flow/force_split.h"
#include "slabflow/flow/laminate.h"
#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/flow_rate.h"
#include "slabflow/slab/narrow_sinks.h"

namespace slabflow::flow {
namespace {

using formula::Formula;
using Type = problem::FlowBoundary::Type;
using Wall = slab::Equation::Wall;

constexpr double cache_bytes = 20e6;

/// (S dp/dt, phi) + (k grad p, grad phi) + <c p, phi> = (q, phi) + (k f, grad phi) + <datum, T phi>
class DarcyIntegrands : public Integrands {
 public:
  explicit DarcyIntegrands(const Darcy& darcy) : darcy_(darcy) {
    if (darcy.evolves(0)) capacity = &darcy.storage;
    has_loads = !darcy.drive.is_zero();
    const std::vector<Datum>& robin = darcy.robin_coefficients;
    if (darcy.mobility_varies_in_time() || darcy.storage.varies_in_time() ||
        std::any_of(robin.begin(), robin.end(), std::mem_fn(&Datum::varies_in_time)))
      degree_in_time.reset();
  }

  std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                           const Search& search) const override {
    if (!region.batch.is_face() || type_of(region) == Type::flow_rate)
      return {{Operator::identity()}};
    std::vector<std::vector<Operator>> tests;
    if (type_of(region) == Type::velocity) {
      tests.emplace_back();
      for (int d = 0; d < darcy_.dim; ++d)
        tests[0].push_back(Operator::identity(-1. * region.geometry.normal()[d]));
      return tests;
    }
    // The value meets the same samples of c as p does, so what they have in common cancels.
    for (Values& c : leakage(region, times, search))
      tests.push_back({Operator::identity(std::move(c))});
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search);
    const TestFunction phi = at.test(0);
    if (!region.batch.is_face())
      return at.for_times(!darcy_.mobility_varies_in_time(),
                          [&](int /*time*/) { return dot(darcy_.pressure_flux(at), grad(phi)); });
    if (type_of(region) != Type::robin) return {Form()};
    std::vector<Form> forms;
    for (const Values& c : leakage(region, times, search)) forms.push_back(c * at.unknown(0) * phi);
    return forms;
  }

  std::vector<Test> loads(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search);
    return at.for_times(!darcy_.drive.varies_in_time(), [&](int /*time*/) {
      return dot(darcy_.driven_flux(at), grad(at.test(0)));
    });
  }

 private:
  Type type_of(const Region& faces) const { return darcy_.boundary_types[faces.batch.patch]; }

  /// c, for each time or for all.
  std::vector<Values> leakage(const Region& faces, const Times& times, const Search& search) const {
    const Datum& coefficient = darcy_.robin_coefficients[faces.batch.patch];
    const Samples samples = coefficient.sample(faces, times, search);
    std::vector<Values> values(samples.times());
    for (int m = 0; m < samples.times(); ++m) values[m] = samples(0, m);
    values.front() = with_narrow_sink(darcy_, coefficient, faces, values.front());
    return values;
  }

  const Darcy& darcy_;
};

Datum datum_like(problem::Data source, std::vector<Formula> components, int dim) {
  source.components = std::move(components);
  return {std::move(source), dim};
}

slab::Equation::Boundary boundary_of(const problem::Problem& problem, std::size_t patch,
                                     const Formula& known_pressure) {
  const problem::FlowBoundary& given = problem.flow.boundaries[patch];
  const int dim = problem.dim;
  if (problem.flow_mesh().patches[patch].on_axis) return {};
  if (given.type == Type::velocity) return {Wall::weak, {given.value, dim}};
  if (given.type == Type::flow_rate) return {Wall::weak, {mean_speed(problem, patch), dim}};
  if (!given.is_open()) return {};
  return {given.type == Type::robin ? Wall::weak : Wall::fixed,
          datum_like(given.value, {given.value.components.front() - known_pressure}, dim)};
}

bool varies_within_zones(const Datum& datum) {
  return (datum.program().variables() & Search::everything) != 0;
}

}  // namespace

Darcy::Darcy(const problem::Problem& problem) : Flow(problem), fields_(cache_bytes) {
  const problem::Flow& flow = problem.flow;
  const bool stores = !flow.storage.components.front().is_zero() && !is_steady;
  components = {{"p", stores ? Component::Kind::evolving : Component::Kind::steady}};
  storage = stores ? Datum(flow.storage, dim) : datum_like(flow.storage, {0.}, dim);
  source = {flow.source, dim};

  const ForceSplit split = split_force(problem);
  const Formula& known = split.pressure.components.front();
  initial_value = datum_like(flow.initial_pressure,
                             {stores ? flow.initial_pressure.components.front() - known : 0.}, dim);

  const problem::Data& permeability = flow.permeability.value();
  std::vector<Formula> driven = split.rest.components;
  for (int d = 0; d < dim; ++d) {
    const bool is_own = d < static_cast<int>(permeability.components.size());
    const Formula k = permeability.components[is_own ? d : 0] / flow.viscosity;
    driven[d] = k * driven[d];
    if (!is_own) continue;
    mobilities.push_back(datum_like(permeability, {k}, dim));
    resistances.push_back(
        {{{1. / k}, "the inverse of " + permeability.key, permeability.origin}, dim});
  }
  force = {split.rest, dim};
  drive = datum_like(split.rest, std::move(driven), dim);
  resolves_products = drive.is_zero() && !mobility_varies_in_time() &&
                      std::any_of(mobilities.begin(), mobilities.end(), [&](const Datum& k) {
                        return may_be_laminated(k, problem.flow_mesh());
                      });
  has_remainder_ = varies_within_zones(drive) ||
                   std::any_of(mobilities.begin(), mobilities.end(), varies_within_zones);

  for (std::size_t patch = 0; patch < flow.boundaries.size(); ++patch) {
    boundaries.push_back(boundary_of(problem, patch, known));
    boundary_types.push_back(flow.boundaries[patch].type);
    robin_coefficients.emplace_back(flow.boundaries[patch].coefficient, dim);
  }
  for (const bool has_level : problem::case_file::parts_with_level(problem, problem.end_time / 2))
    floating_parts.push_back(static_cast<char>(!has_level));
  known_pressure = {split.pressure, dim, floating_parts};
}

std::unique_ptr<const Integrands> Darcy::integrands(const slab::Step& /*step*/,
                                                    bool /*stabilised*/) const {
  return std::make_unique<DarcyIntegrands>(*this);
}

bool Darcy::mobility_varies_in_time() const {
  return std::any_of(mobilities.begin(), mobilities.end(), std::mem_fn(&Datum::varies_in_time));
}

Tensor1<Trial> Darcy::pressure_flux(Symbols& at) const {
  Tensor1<Trial> flux = grad(at.unknown(0));
  for (int d = 0; d < dim; ++d)
    flux[d] = laminated(*this, d, at.region, at.coefficient(mobility(d))) * flux[d];
  return flux;
}

}  // namespace slabflow::flow
