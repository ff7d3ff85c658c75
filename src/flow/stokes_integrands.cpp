#include "slabflow/flow/stokes_integrands.h"

#include <algorithm>
#include <optional>

#include "slabflow/flow/stabilisation.h"
#include "slabflow/form/symbols.h"

namespace slabflow::flow {
namespace {

/// max(0, a)
Trial positive_part(const Trial& a) {
  Values is_positive = a.value;
  for (std::size_t q = 0; q < is_positive.size(); ++q)
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      is_positive.data()[q][lane] = a.value[q][lane] > 0 ? 1 : 0;
  return is_positive * a;
}

class StokesIntegrands : public Integrands {
 public:
  StokesIntegrands(const Stokes& stokes, const slab::Step& step, bool stabilised)
      : stokes_(stokes), state_(stokes.has_inertia() ? &step.solution() : nullptr) {
    if (stokes.capacity.components() > 0) capacity = &stokes.capacity;
    has_steady_mass = true;
    if (state_ != nullptr) {
      degree_in_time = further_degree_of_value = state_->front().n_time_nodes - 1;
      if (stabilised) stabilisation_.emplace(stokes, step);
    }
    if (stokes.drag.datum().varies_in_time()) degree_in_time.reset();
  }

  /// On an open boundary the datum is a pressure, whose traction is -p n.
  std::vector<std::vector<Operator>> tests(const Region& region, const Times& /*times*/,
                                           const Search& /*search*/) const override {
    std::vector<std::vector<Operator>> tests(1);
    if (region.batch.is_face()) {
      for (int c = 0; c < stokes_.dim; ++c)
        tests[0].push_back(Operator::identity(-1. * region.geometry.normal()[c]));
      return tests;
    }
    Operator test = Operator::identity();
    if (stabilisation_) test.add(1, region.geometry.along(stabilisation_->in(region).upwind));
    tests[0].assign(stokes_.dim, test);
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    Symbols at(region, times, search, state_);
    return forms_of(at, times, search);
  }

  std::vector<Form> values(const Region& region, const Times& times,
                           const Search& search) const override {
    Symbols at(region, times, search, state_);
    at.has_derivatives = false;
    return forms_of(at, times, search);
  }

 private:
  std::vector<Form> forms_of(Symbols& at, const Times& times, const Search& search) const {
    const bool is_face = at.region.batch.is_face();
    const Stabilisation::Terms stable =
        stabilisation_ && !is_face ? stabilisation_->in(at.region) : Stabilisation::Terms();
    const Samples drag = is_face || stokes_.drag.is_zero()
                             ? Samples(0, 1)
                             : stokes_.drag.sample(at.region, times, search);
    return at.for_times(degree_in_time == 0, [&](int time) {
      return is_face ? on_faces(at) : in_cells(at, stable, drag, time);
    });
  }

  Form in_cells(Symbols& at, const Stabilisation::Terms& stable, const Samples& drag,
                int time) const {
    const auto v = at.vector_unknown(0);
    const auto w = at.vector_test(0);
    const Unknown p = at.unknown(stokes_.dim);
    const TestFunction q = at.test(stokes_.dim);
    const double nu = stokes_.viscosity;
    Form form = inner(nu * grad(v), grad(w));
    form -= p * div(w);
    form -= div(v) * q;
    if (!stable.grad_div.is_zero()) form += stable.grad_div * div(v) * div(w);
    if (!stokes_.has_inertia() && stokes_.drag.is_zero()) return form;
    for (int c = 0; c < stokes_.dim; ++c) {
      Trial pointwise;
      if (stokes_.has_inertia()) pointwise = stokes_.density * dot(v, grad(v[c]));
      if (!stokes_.drag.is_zero()) pointwise += drag(stokes_.drag.component_along(c), time) * v[c];
      if (stable.has_supg) {
        const Trial laplace = laplacian(v[c]) - at.region.geometry.inverse_radius(c) * v[c].hoop(c);
        form += (pointwise + p.partial(c) - nu * laplace) * dot(stable.upwind, grad(w[c]));
      }
      form += std::move(pointwise) * w[c];
    }
    return form;
  }

  Form on_faces(Symbols& at) const {
    const auto v = at.vector_unknown(0);
    const auto w = at.vector_test(0);
    const int patch = at.region.batch.patch;
    // Without shear stress, dv/dn is -(grad v)^T n along the wall: zero only if that is flat.
    if (stokes_.boundaries[patch].wall == slab::Equation::Wall::slip)
      return dot(stokes_.viscosity * dot(at.normal(), tangential_grad(v)), w);
    Form form;
    if (!stokes_.has_inertia() || !stokes_.is_outlet[patch]) return form;
    // This takes out the kinetic energy that backflow brings in.
    const Trial inward = positive_part(-stokes_.density / 2 * dot(at.normal(), v));
    for (int c = 0; c < stokes_.dim; ++c) form += inward * v[c] * w[c];
    return form;
  }

  const Stokes& stokes_;
  const BlockField* state_;
  std::optional<Stabilisation> stabilisation_;
};

}  // namespace

std::unique_ptr<const Integrands> make_integrands(const Stokes& stokes, const slab::Step& step,
                                                  bool stabilised) {
  return std::make_unique<StokesIntegrands>(stokes, step, stabilised);
}

}  // namespace slabflow::flow
