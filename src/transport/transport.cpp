#include "slabflow/transport/transport.h"

#include <algorithm>

#include "slabflow/slab/time_samples.h"
#include "slabflow/support/ranks.h"
#include "slabflow/transport/face_terms.h"
#include "slabflow/transport/supg.h"

namespace slabflow::transport {
namespace {

using slab::Form;
using slab::Operator;
using slab::Region;
using slab::Samples;
using slab::Search;
using slab::Times;
using slab::Values;

class TransportIntegrands : public slab::Integrands {
 public:
  TransportIntegrands(const Transport& transport, const slab::Step& step,
                      Stabilisation stabilisation)
      : transport_(transport),
        velocity_(transport.velocity.on(step)),
        faces_(transport, step, velocity_, stabilisation),
        deltas_(supg_parameters(transport, step, velocity_, stabilisation)) {
    for (const int cell : faces_.backflow_cells())
      deltas_[cell / slab::Lanes::count].data()[0][cell % slab::Lanes::count] = 0;
    const auto varies = [](const slab::Datum& datum) { return datum.varies_in_time(); };
    const auto& robin = transport.robin_coefficients;
    degree_in_time = velocity_.degree_in_time();
    if (varies(transport.diffusion) || varies(transport.reaction) ||
        std::any_of(robin.begin(), robin.end(), varies))
      degree_in_time.reset();
    // max(0, -v.n) has a kink where the flow turns.
    if (degree_in_time > 0 &&
        (has_weak_inlet(transport) || ranks::any(!faces_.backflow_cells().empty())))
      degree_in_time.reset();
    const auto is_used = [](const Values& delta) { return !delta.is_zero(); };
    if (degree_in_time > 0 && ranks::any(std::any_of(deltas_.begin(), deltas_.end(), is_used)))
      *degree_in_time *= 2;
  }

  std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                           const Search& search) const override {
    std::vector<std::vector<Operator>> tests;
    if (region.batch.is_face()) {
      for (FaceTerms& terms : faces_.terms(region, times, search))
        tests.emplace_back(1, std::move(terms.datum_test));
      return tests;
    }
    if (delta(region).is_zero()) return {{Operator::identity()}};
    for (const slab::VectorValues& velocity : velocity_.at(region, times, search))
      tests.emplace_back(1, Operator::identity())[0].add(delta(region),
                                                         region.geometry.along(velocity));
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    std::vector<Form> forms;
    if (region.batch.is_face()) {
      for (FaceTerms& terms : faces_.terms(region, times, search))
        forms.push_back(std::move(terms.form));
      return forms;
    }
    forms.resize(degree_in_time == 0 ? 1 : times.size());
    const slab::Geometry& geometry = region.geometry;
    const auto velocities = velocity_.at(region, times, search);
    const Samples diffusion = transport_.diffusion.sample(region, times, search);
    const Samples reaction = transport_.reaction.sample(region, times, search);
    const Samples slopes = delta(region).is_zero()
                               ? Samples(0, 1)
                               : transport_.diffusion_gradient.sample(region, times, search);
    for (int m = 0; m < static_cast<int>(forms.size()); ++m) {
      Form& form = forms[m];
      form.reserve(transport_.dim + 2);
      const Operator convection = geometry.along(slab::entry_at(velocities, m));
      Operator lower_order = Operator::identity(reaction(0, m));
      lower_order.add(1, convection);
      for (int d = 0; d < transport_.dim; ++d)
        form.push_back({0, geometry.partial(d), 0, diffusion(0, m) * geometry.partial(d)});
      if (!delta(region).is_zero()) {
        Operator strong = lower_order;
        strong.add(-1. * diffusion(0, m), geometry.laplacian());
        for (int d = 0; d < transport_.dim; ++d)
          strong.add(-1. * slopes(d, m), geometry.partial(d));
        form.push_back({0, delta(region) * convection, 0, std::move(strong)});
      }
      form.push_back({0, Operator::identity(), 0, std::move(lower_order)});
    }
    return forms;
  }

 private:
  const Values& delta(const Region& region) const { return deltas_[region.batch.index()]; }

  const Transport& transport_;
  flow::StepVelocity velocity_;
  Faces faces_;
  std::vector<Values> deltas_;
};

problem::Data gradient_of(problem::Data data, int dim) {
  const formula::Formula value = data.components.front();
  data.key = "the gradient of " + data.key;
  data.components.clear();
  for (int d = 0; d < dim; ++d)
    data.components.push_back(value.derivative(static_cast<formula::Variable>(d)));
  return data;
}

problem::Data inverse_of(problem::Data data) {
  data.key = "the inverse of " + data.key;
  data.components.front() = 1. / data.components.front();
  return data;
}

slab::Equation::Boundary boundary_of(const problem::TransportBoundary& boundary, Opening opening,
                                     int dim) {
  using Type = problem::TransportBoundary::Type;
  using Wall = slab::Equation::Wall;
  problem::Data datum = boundary.value;
  if (boundary.type == Type::robin)
    datum.components.front() = datum.components.front() * boundary.coefficient.components.front();
  if (opening != Opening::none) return {Wall::weak, {datum, dim}};
  if (boundary.type == Type::value) return {Wall::fixed, {datum, dim}};
  return {boundary.type == Type::no_flux ? Wall::natural : Wall::weak, {datum, dim}};
}

}  // namespace

Transport::Transport(const problem::Problem& problem, const flow::Velocity& flow) : velocity(flow) {
  const problem::Transport& transport = problem.transport.value();
  name = "transport";
  dim = problem.dim;
  order = {transport.discretisation.degree, transport.discretisation.time_degree};
  source = {transport.source, dim};
  initial_value = {transport.initial_value, dim};
  diffusion = {transport.diffusion, dim};
  diffusion_gradient = {gradient_of(transport.diffusion, dim), dim};
  inverse_diffusion = {inverse_of(transport.diffusion), dim};
  reaction = {transport.reaction, dim};
  supg_factor = transport.supg_factor;
  dual_degree = transport.dual_degree;
  openings = openings_of(problem);
  if (problem.goal.type == problem::Goal::Type::outflow) is_measured = problem.goal.on_patch;
  is_measured.resize(openings.size());
  for (const problem::TransportBoundary& boundary : transport.boundaries) {
    boundaries.push_back(boundary_of(boundary, openings[boundaries.size()], dim));
    robin_coefficients.emplace_back(boundary.coefficient, dim);
  }
}

std::unique_ptr<const slab::Integrands> Transport::integrands(const slab::Step& step,
                                                              bool stabilised) const {
  return std::make_unique<TransportIntegrands>(
      *this, step, stabilised ? Stabilisation::primal : Stabilisation::none);
}

std::unique_ptr<const slab::Integrands> Transport::enriched_integrands(
    const slab::Step& step) const {
  return std::make_unique<TransportIntegrands>(*this, step, Stabilisation::enriched);
}

std::uint64_t Transport::coefficient_stamp(const slab::Slab& slab) const {
  return velocity.stamp(slab);
}

}  // namespace slabflow::transport
