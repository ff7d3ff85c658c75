#include "slabflow/gauge/reader.h"

#include <algorithm>

#include "slabflow/field/transfer.h"
#include "slabflow/formula/unknowns.h"
#include "slabflow/slab/discretisation.h"

namespace slabflow::gauge {
namespace {

using formula::Formula;
using formula::unknown;
using slab::Step;

}  // namespace

Arguments State::at(Sites& sites, int m) const {
  Arguments arguments;
  for (int slot = 0; slot < pressure_level; ++slot)
    if (fields[slot].mesh) arguments[slot] = sites.value(fields[slot], times.reference(m));
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (levels[i].rows == 0) continue;
    VectorizedDouble level;
    for (int lane = 0; lane < VectorizedDouble::count; ++lane)
      level[lane] = levels[i](slab::part_of(sites.mesh, sites.batch.cells[lane]), m);
    arguments[pressure_level + i] = level;
  }
  for (int d = 0; d < sites.mesh.dim && has_normals; ++d)
    arguments[first_normal + d] = sites.normal(d);
  return arguments;
}

Reader::Reader(goal::Setting of, Density reading)
    : setting(std::move(of)), density(std::move(reading)) {
  const problem::Problem& problem = setting.problem;
  if (reads_unknown(density.formula(), exact_pressure_level))
    exact_pressure_.emplace(problem.flow.exact_pressure.value(), problem.dim,
                            setting.flow->floating_parts);
}

Formula Reader::computed(const goal::Setting& setting, const Formula& quantity) {
  const int p = setting.problem.dim + 1;
  if (!reads_unknown(quantity, p)) return quantity;
  const Formula& known = setting.flow->known_pressure.expression();
  if (known.is_zero()) return quantity;
  return with_unknowns(quantity, {{p, unknown(p) + (known - unknown(pressure_level))}});
}

std::optional<Formula> Reader::exact(const goal::Setting& setting, const Formula& quantity) {
  const problem::Problem& problem = setting.problem;
  std::map<int, Formula> solution;
  for (const int slot : unknowns_in(quantity)) {
    if (slot >= pressure_level) break;
    const bool is_pressure = slot == problem.dim + 1;
    const std::optional<problem::Data>& data = slot == 0     ? problem.transport->exact_solution
                                               : is_pressure ? problem.flow.exact_pressure
                                                             : problem.flow.exact_velocity;
    if (!data) return {};
    solution[slot] = is_pressure ? data->components.front() - unknown(exact_pressure_level)
                                 : data->components[std::max(slot - 1, 0)];
  }
  return with_unknowns(quantity, solution);
}

bool Reader::is_mixed() const {
  return !setting.is_of_flow && !density.fields().empty() && density.fields().back() > 0;
}

const slab::Slab* Reader::flow_beside(const Step& step) const {
  return is_mixed() ? &slab_at(setting.flow_slabs, (step.start + step.end) / 2) : nullptr;
}

const BlockField* Reader::error_of_flow_beside(const Step& step) const {
  const slab::Slab* flow = flow_beside(step);
  return flow == nullptr || flow->error.empty() ? nullptr : &flow->error.front();
}

State Reader::gather(const Step& step, const Rule1D& times, int points, const BlockField& own,
                     const BlockField* of_flow) const {
  State state{step.times(times)};
  for (const int slot : density.fields()) {
    if (setting.is_of_flow || slot == 0) {
      if (!own.empty()) state.fields[slot] = own[slot - first_slot()];
      continue;
    }
    if (of_flow == nullptr) continue;
    const slab::Slab& flow = *flow_beside(step);
    const Field& field = (*of_flow)[slot - 1];
    state.fields[slot] = map_time(transfer(field, step.mesh(), gauss(points), Mapping::project),
                                  flow::step_in_slab(step, flow, field.n_time_nodes - 1));
  }
  return state;
}

State Reader::solution(const Step& step, const Rule1D& times, int points) const {
  const slab::Slab* flow = flow_beside(step);
  const flow::SharedFields of_flow = flow != nullptr ? setting.flow->fields(*flow, 0) : nullptr;
  State state =
      gather(step, times, points, *flow::fields_of(setting.equation(), step), of_flow.get());
  const slab::Accuracy accuracy{points + 2, 1, {}, {}};
  if (reads_unknown(density.formula(), pressure_level))
    state.levels[0] = setting.flow->known_pressure.means(*step.mesh(), state.times, accuracy);
  if (exact_pressure_)
    state.levels[1] = exact_pressure_->means(*step.mesh(), state.times, accuracy);
  state.has_normals = !density.slots().empty() && density.slots().back() >= first_normal;
  return state;
}

State Reader::error(const Step& step, const Rule1D& times, int points,
                    const BlockField& own) const {
  return gather(step, times, points, own, error_of_flow_beside(step));
}

State Reader::kept_error(const Step& step, const Rule1D& times, int points) const {
  const std::vector<BlockField>& kept = step.slab->error;
  return kept.empty() ? State{step.times(times)} : error(step, times, points, kept[step.index]);
}

StateWithErrors Reader::with_errors(const ErrorStep& step, const Rule1D& times, int points) const {
  StateWithErrors state{solution(step.of.step, times, points), {}, step.own_space()};
  for (int share = 0; share < n_shares; ++share)
    if (const flow::SharedFields& own = step.shares_of_fields[share])
      state.shares[share] =
          gather(step.of.step, times, points, *own,
                 share == flow_in_space ? error_of_flow_beside(step.of.step) : nullptr);
  if (!step.smeared.empty())
    state.smeared = gather(step.of.step, times, points, step.smeared, nullptr);
  return state;
}

Change Reader::change(Sites& sites, const StateWithErrors& state, int m) const {
  const double time = state.solution.instant(m);
  const Arguments at = state.solution.at(sites, m);
  std::array<Arguments, n_shares> errors;
  Arguments error;
  for (int share = 0; share < n_shares; ++share) {
    if (!state.shares[share]) continue;
    errors[share] = state.shares[share]->at(sites, m);
    error = shifted(std::move(error), 1, errors[share]);
  }
  Change change{density(sites, time, at), {}, {}};
  change.total = density(sites, time, shifted(at, 1, error)) - change.value;
  change.shares[state.own_space] = change.total;
  for (const int field : density.fields()) {
    const Values slope = density.slope(field, sites, time, at, error);
    for (int share = 0; share < n_shares; ++share) {
      if (share == state.own_space || !state.shares[share]) continue;
      const Values part = slope * errors[share][field];
      change.shares[share].add_product(1., part);
      change.shares[state.own_space].add_product(-1., part);
    }
  }
  return change;
}

Values Reader::smeared_change(Sites& sites, const StateWithErrors& state, int m) const {
  Values sum;
  if (!state.smeared) return sum;
  const Arguments at = state.solution.at(sites, m);
  const Arguments parts = state.smeared->at(sites, m);
  for (const int field : density.fields())
    sum.add_product(absolute(density.slope(field, sites, state.solution.instant(m), at, parts)),
                    parts[field]);
  return sum;
}

}  // namespace slabflow::gauge
