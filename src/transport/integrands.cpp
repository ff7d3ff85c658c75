#include "slabflow/transport/integrands.h"

#include <algorithm>

#include "slabflow/form/time_samples.h"
#include "slabflow/support/ranks.h"
#include "slabflow/transport/face_terms.h"
#include "slabflow/transport/inlet_lumping.h"

namespace slabflow::transport {
namespace {

class TransportIntegrands : public Integrands {
 public:
  TransportIntegrands(const Transport& transport, const slab::Step& step,
                      Stabilisation stabilisation)
      : transport_(transport),
        state_(transport.is_linear ? nullptr : &step.solution()),
        velocity_(transport.carrier(step)),
        faces_(transport, step, velocity_, stabilisation),
        deltas_(supg_parameters(transport, step, velocity_, stabilisation)),
        lumping_(transport, *step.mesh(), deltas_, stabilisation) {
    for (const int cell : faces_.backflow_cells())
      deltas_[cell / VectorizedDouble::count].data()[0][cell % VectorizedDouble::count] = 0;
    capacity = &transport.capacity;
    degree_in_time = find_degree_in_time();
  }

  std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                           const Search& search) const override {
    std::vector<std::vector<Operator>> tests;
    if (region.batch.is_face()) {
      for (FaceTerms& terms : faces_.terms(region, times, search))
        tests.emplace_back().push_back(std::move(terms.datum_test).as_operator());
      return tests;
    }
    if (deltas_[region.batch.index()].is_zero()) return {{Operator::identity()}};
    const TestFunction phi(region, 0);
    for (const VectorValues& v : velocity_.at(region, times, search))
      tests.emplace_back().push_back((phi + stabilising_test(region, v, phi)).as_operator());
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    if (!region.batch.is_face()) return in_cells(region, times, search);
    std::vector<Form> forms;
    for (FaceTerms& terms : faces_.terms(region, times, search))
      forms.push_back(std::move(terms.form));
    return forms;
  }

 private:
  Test stabilising_test(const Region& region, const VectorValues& v,
                        const TestFunction& phi) const {
    const Values& delta = deltas_[region.batch.index()];
    Test test = delta * dot(v, grad(phi));
    lumping_.add_to_test(region, test.parts.front().op);
    return test;
  }

  std::vector<Form> in_cells(const Region& region, const Times& times, const Search& search) const {
    const Values& delta = deltas_[region.batch.index()];
    const auto velocities = velocity_.at(region, times, search);
    const auto slopes = transport_.has_dispersion && !delta.is_zero()
                            ? transport_.slopes_of(velocity_, region, times, search)
                            : std::vector<TensorValues>();
    const Samples injection = transport_.sample_injection(region, times, search);
    static const TensorValues no_slopes;
    Symbols at(region, times, search, state_);
    const TestFunction phi = at.test(0);
    return at.for_times(degree_in_time == 0, [&](int time) {
      const Unknown u = at.unknown(0);
      const VectorValues& v = entry_at(velocities, time);
      const TensorValues& slopes_of_v = slopes.empty() ? no_slopes : entry_at(slopes, time);
      Cell cell{at, u, phi, v, slopes_of_v, injection(0, time), !delta.is_zero()};
      for (const Term& term : transport_.terms) term.add(cell);

      Form form = std::move(cell.by_parts);
      if (cell.is_stabilised)
        form += (cell.pointwise + std::move(cell.strong_form)) * stabilising_test(region, v, phi);
      form += std::move(cell.pointwise) * phi;
      return form;
    });
  }

  std::optional<int> find_degree_in_time() const {
    const auto any_of = [](const auto& list, const auto& holds) {
      return std::any_of(list.begin(), list.end(), holds);
    };
    if (!transport_.is_linear || transport_.capacity.varies_in_time() ||
        any_of(transport_.terms, [](const Term& term) { return term.varies_in_time; }) ||
        any_of(transport_.robin_coefficients, std::mem_fn(&Datum::varies_in_time)))
      return {};
    const std::optional<int> of_velocity = velocity_.degree_in_time();
    if (of_velocity.value_or(0) == 0) return of_velocity;
    // |v| is no polynomial.
    if (transport_.has_dispersion) return {};
    // max(0, -v.n) has a kink where the flow turns.
    const auto takes_fluid = [](Opening opening) {
      return opening == Opening::inlet || opening == Opening::danckwerts;
    };
    if (any_of(transport_.openings, takes_fluid) || ranks::any(!faces_.backflow_cells().empty()))
      return {};
    const bool has_supg =
        ranks::any(any_of(deltas_, [](const Values& delta) { return !delta.is_zero(); }));
    return *of_velocity * (has_supg ? 2 : 1);
  }

  const Transport& transport_;
  const BlockField* state_;
  flow::StepVelocity velocity_;
  Faces faces_;
  std::vector<Values> deltas_;
  InletLumping lumping_;
};

}  // namespace

std::unique_ptr<const Integrands> make_integrands(const Transport& transport,
                                                  const slab::Step& step,
                                                  Stabilisation stabilisation) {
  return std::make_unique<TransportIntegrands>(transport, step, stabilisation);
}

}  // namespace slabflow::transport
