#include "slabflow/goal/conduction.h"

#include <algorithm>
#include <cmath>

#include "slabflow/flow/darcy.h"
#include "slabflow/form/time_samples.h"

namespace slabflow::goal {
namespace {

void add_material(const Datum& datum, Conduction& conduction) {
  if (datum.varies_in_space()) conduction.materials.push_back(&datum);
}

Conduction of_transport(const transport::Transport& transport) {
  Conduction conduction{{{transport.diffusion, transport.inverse_diffusion, -1}},
                        transport.capacity,
                        transport.robin_coefficients};
  conduction.follows_flow = transport.has_dispersion;
  add_material(transport.diffusion, conduction);
  for (int i = 0; i < transport.dim; ++i) add_material(transport.dispersivities[i], conduction);
  return conduction;
}

Conduction of_darcy(const flow::Darcy& darcy) {
  Conduction conduction{{}, darcy.storage, darcy.robin_coefficients};
  const int count = static_cast<int>(darcy.mobilities.size());
  for (int d = 0; d < count; ++d) {
    conduction.conductivities.push_back(
        {darcy.mobilities[d], darcy.resistances[d], count > 1 ? d : -1});
    add_material(darcy.mobilities[d], conduction);
  }
  return conduction;
}

}  // namespace

StepConductivity::StepConductivity(const slab::Equation& equation, const slab::Step& step)
    : conductivities_(conduction_of(equation).value().conductivities) {
  if (const auto* transport = dynamic_cast<const transport::Transport*>(&equation))
    of_transport_.emplace(*transport, step);
}

std::vector<Values> StepConductivity::across(const Region& faces, const Times& times) const {
  const VectorValues& normal = faces.geometry.normal();
  std::vector<Values> sums(times.size());
  if (of_transport_) {
    const auto tensors = of_transport_->at(faces, times);
    for (int m = 0; m < times.size(); ++m) sums[m] = entry_at(tensors, m).across(normal);
    return sums;
  }
  for (const Conduction::Conductivity& k : conductivities_) {
    const Samples samples = k.value.sample(faces, times);
    const Values share = k.axis < 0 ? Values(1.) : normal[k.axis] * normal[k.axis];
    for (int m = 0; m < times.size(); ++m) sums[m].add_product(share, samples(0, m));
  }
  return sums;
}

Values StepConductivity::least(const Region& region, const Times& times) const {
  if (of_transport_) return of_transport_->at(region, times).front().least();
  Values least = HUGE_VAL;
  least.expand(region.rule.size());
  for (const Conduction::Conductivity& k : conductivities_) {
    const Values values = k.value.sample(region, times)(0, 0);
    for (int q = 0; q < region.rule.size(); ++q)
      for (int lane = 0; lane < VectorizedDouble::count; ++lane)
        least.data()[q][lane] = std::min(least[q][lane], values[q][lane]);
  }
  return least;
}

std::optional<Conduction> conduction_of(const slab::Equation& equation) {
  if (const auto* transport = dynamic_cast<const transport::Transport*>(&equation))
    return of_transport(*transport);
  if (const auto* darcy = dynamic_cast<const flow::Darcy*>(&equation)) return of_darcy(*darcy);
  return {};
}

}  // namespace slabflow::goal
