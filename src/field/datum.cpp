#include "slabflow/field/datum.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/field/separated_datum.h"
#include "slabflow/formula/by_zone.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/data_checks.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/threads.h"

namespace slabflow {
namespace {

SLABFLOW_VECTORISED bool all_finite(const double* values, std::size_t size) {
  double zero = 0;
#pragma omp simd reduction(+ : zero)
  for (std::size_t i = 0; i < size; ++i) zero += values[i] * 0;
  return zero == 0;
}

formula::Box enclosure_of_batch(const Region& region, const Times& times, int margin) {
  formula::Box box = enclosure({region, 0, times}, margin);
  for (int lane = 1; lane < region.batch.used; ++lane) {
    const formula::Box other = enclosure({region, lane, times}, margin);
    for (int d = 0; d < region.rule.dim; ++d)
      box[d] = {std::min(box[d].lower, other[d].lower), std::max(box[d].upper, other[d].upper)};
  }
  return box;
}

using LaneSet = std::array<bool, VectorizedDouble::count>;

int count(const LaneSet& lanes) {
  return static_cast<int>(std::count(lanes.begin(), lanes.end(), true));
}

/// `values` is [component][time][point].
void copy_lane(const Samples& samples, int lane, std::size_t points,
               std::vector<VectorizedDouble>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const int array = static_cast<int>(i / points);
    values[i][lane] = samples(array / samples.times(), array % samples.times())[i % points][lane];
  }
}

bool tries_separation(formula::VariableSet rough, const Search& search) {
  return search.separates_time && (rough & Search::time) != 0;
}

/// The rule along the cells or faces.
const Rule1D& axis_of(const Region& region) {
  return *region.rule.axes[region.batch.is_face() && region.batch.face / 2 == 0 ? 1 : 0];
}

/// Calls task(datum, region, lanes) for each form that the datum takes in the zones of the batch.
/// The other lanes repeat one of these, since that form may have no value in their cells.
template <typename Task>
void for_zones(const Datum& whole, const Region& region, const Task& task) {
  std::array<const Datum*, VectorizedDouble::count> forms{};
  const auto tree = [&](int lane) { return region.mesh.cells[region.batch.cells[lane]].tree; };
  for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
    forms[lane] = lane > 0 && tree(lane) == tree(lane - 1)
                      ? forms[lane - 1]
                      : &whole.within(region.mesh, region.batch.cells[lane]);
  }
  for (int first = 0; first < VectorizedDouble::count; ++first) {
    if (std::find(forms.begin(), forms.end(), forms[first]) != forms.begin() + first) continue;
    LaneSet lanes{};
    Batch batch = region.batch;
    for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
      lanes[lane] = forms[lane] == forms[first];
      if (!lanes[lane]) batch.cells[lane] = batch.cells[first];
    }
    if (count(lanes) == VectorizedDouble::count || !forms[first]->varies_in_space())
      task(*forms[first], region, lanes);
    else
      task(*forms[first], Region(region.mesh, batch, axis_of(region)), lanes);
  }
}

void copy_lanes(const VectorizedDouble& from, const LaneSet& lanes, VectorizedDouble& to) {
  for (int lane = 0; lane < VectorizedDouble::count; ++lane)
    if (lanes[lane]) to[lane] = from[lane];
}

void copy_lanes(const Values& from, const LaneSet& lanes, Values& to) {
  if (from.is_zero()) return;
  if (to.is_zero()) to = VectorizedDouble(0);
  if (from.varies()) to.expand(from.size());
  for (std::size_t q = 0; q < to.size(); ++q) copy_lanes(from[q], lanes, to.data()[q]);
}

Samples sample_by_zone(const Datum& datum, const Region& region, const Times& times,
                       const Search& search) {
  Samples samples(datum.components(), datum.varies_in_time() ? times.size() : 1);
  for_zones(datum, region, [&](const Datum& form, const Region& part, const LaneSet& lanes) {
    const Samples own = form.sample(part, times, search);
    copy_lanes(own.unresolved, lanes, samples.unresolved);
    for (int c = 0; c < datum.components(); ++c)
      for (int time = 0; time < samples.times(); ++time)
        copy_lanes(own(c, time), lanes, samples(c, time));
  });
  return samples;
}

DatumDoubts doubts_by_zone(const Datum& datum, const Region& region, const Times& times,
                           const Search& search) {
  DatumDoubts doubts;
  for_zones(datum, region, [&](const Datum& form, const Region& part, const LaneSet& lanes) {
    const DatumDoubts own = form.doubts(part, times, search);
    for (const auto kind : {&DatumDoubts::in_space, &DatumDoubts::in_time, &DatumDoubts::texture,
                            &DatumDoubts::ripple, &DatumDoubts::swing})
      copy_lanes(own.*kind, lanes, doubts.*kind);
  });
  return doubts;
}

/// The used lanes for which test(datum, region) holds in their own zones.
template <typename Test>
LaneSet lanes_by_zone(const Datum& datum, const Region& region, const Test& test) {
  LaneSet result{};
  for_zones(datum, region, [&](const Datum& form, const Region& part, const LaneSet& lanes) {
    const LaneSet own = test(form, part);
    for (int lane = 0; lane < region.batch.used; ++lane)
      if (lanes[lane]) result[lane] = own[lane];
  });
  return result;
}

}  // namespace

struct Datum::Parts {
  explicit Parts(const problem::Data& data) : by_zone(formula::regions_in(data.components)) {}

  formula::ByZone<Datum> by_zone;
  threads::Once once;
  std::vector<formula::Program> components;
  std::optional<SeparatedDatum> separated;
};

Datum::Datum(problem::Data data, int dim)
    : data_(std::move(data)),
      dim_(dim),
      program_(data_.components),
      variables_(program_.variables()),
      parts_(std::make_shared<Parts>(data_)) {
  for (const formula::Formula& component : data_.components) {
    is_zero_ = is_zero_ && component.is_zero();
    if (variables_ == 0) constants_.push_back(component());
  }
}

const Datum::Parts& Datum::parts() const {
  parts_->once.run([&] {
    for (const formula::Formula& component : data_.components)
      parts_->components.emplace_back(std::vector{component});
    parts_->separated.emplace(data_, dim_);
  });
  return *parts_;
}

const Datum& Datum::within(const formula::Zone& zone) const {
  if (!depends_on_region()) return *this;
  return parts_->by_zone.get(zone, [&] {
    problem::Data data = data_;
    for (formula::Formula& component : data.components)
      component = formula::within(component, zone);
    return Datum(std::move(data), dim_);
  });
}

const Datum& Datum::within(const Mesh& mesh, int cell) const {
  const Forest& forest = *mesh.forest;
  return within(forest.coarse().zone_of(forest.coarse_cell(mesh.cells[cell].tree)));
}

formula::VariableSet Datum::roughness(const Region& region, const Times& times,
                                      const Search& search) const {
  if ((search.variables & variables_) == 0) return 0;
  return program_.bounds(enclosure_of_batch(region, times, -1)).rough & search.variables;
}

void Datum::evaluate(const std::array<const double*, 3>& points, std::size_t n_points,
                     const std::vector<double>& times, double* values) const {
  program_.evaluate({points[0], points[1], dim_ == 3 ? points[2] : nullptr}, n_points, times.data(),
                    times.size(), values);
  const std::size_t size = components() * times.size() * n_points;
  if (all_finite(values, size)) return;
  const std::size_t bad =
      std::find_if(values, values + size, [](double value) { return !std::isfinite(value); }) -
      values;
  Point where{};
  for (int d = 0; d < dim_; ++d) where[d] = points[d][bad % n_points];
  throw RunError(data_.origin.text() + ": " + data_.key + " gives " +
                 (std::isnan(values[bad]) ? "NaN" : "an infinite value") + " at " +
                 problem::place_and_time(dim_, where, times[bad / n_points % times.size()]));
}

Samples Datum::sample(const Region& region, const Times& times, const Search& search) const {
  if (depends_on_region()) return sample_by_zone(*this, region, times, search);
  Samples samples(components(), varies_in_time() ? times.size() : 1);
  if (variables_ == 0) {
    for (int c = 0; c < components(); ++c) samples(c, 0) = constants_[c];
    return samples;
  }
  SLABFLOW_ASSERT(region.rule.dim == dim_ && times.rule != nullptr);
  const Times own{times.start, times.end, varies_in_time() ? times.rule : &gauss(1)};
  const formula::VariableSet rough = roughness(region, own, search);
  const bool averages_rows = varies_in_time() && search.variables == 0 && search.separates_time &&
                             parts().separated->stands_for_rows(own);
  const LaneSet served = averages_rows || tries_separation(rough, search)
                             ? parts().separated->serves(region, own)
                             : LaneSet();
  auto separated =
      count(served) > 0 ? parts().separated->sample(region, own, search) : std::nullopt;
  if (separated && count(served) == region.batch.used) return *std::move(separated);

  const std::vector<double> instants = own.instants();
  const std::size_t points = varies_in_space() ? region.rule.size() : 1;
  const VectorizedDouble origin = 0;
  std::array<const double*, 3> coordinates{};
  for (int d = 0; d < dim_; ++d)
    coordinates[d] = reinterpret_cast<const double*>(
        varies_in_space() ? region.geometry.position()[d].data() : &origin);
  std::vector<VectorizedDouble> values(components() * instants.size() * points);
  evaluate(coordinates, points * VectorizedDouble::count, instants,
           reinterpret_cast<double*>(values.data()));

  if (rough != 0 || separated) {
    for (int lane = 0; lane < region.batch.used; ++lane) {
      if (separated && served[lane]) {
        copy_lane(*separated, lane, points, values);
        continue;
      }
      const Projection projection = project_by_bisection(*this, {region, lane, own}, search);
      SLABFLOW_ASSERT(projection.values.empty() ||
                      projection.values.size() * points == values.size() * region.rule.size());
      const std::size_t stride = region.rule.size() / points;
      for (std::size_t i = 0; i < values.size() && !projection.values.empty(); ++i)
        values[i][lane] = projection.values[i * stride];
      samples.unresolved[lane] = projection.unresolved;
    }
  }

  for (int c = 0; c < components(); ++c)
    for (int time = 0; time < samples.times() && !data_.components[c].is_zero(); ++time) {
      samples(c, time) = Values::uninitialised(points);
      std::copy_n(&values[(c * samples.times() + time) * points], points, samples(c, time).data());
    }
  return samples;
}

DatumDoubts Datum::doubts(const Region& region, const Times& times, const Search& search) const {
  if (depends_on_region()) return doubts_by_zone(*this, region, times, search);
  const formula::VariableSet rough = roughness(region, times, search);
  if (rough == 0) return {};
  const LaneSet served =
      tries_separation(rough, search) ? parts().separated->serves(region, times) : LaneSet();
  const auto separated =
      count(served) > 0 ? parts().separated->doubts(region, times, search) : std::nullopt;

  DatumDoubts result = separated.value_or(DatumDoubts());
  for (int lane = 0; lane < region.batch.used; ++lane) {
    if (separated && served[lane]) continue;
    result.ripple[lane] = result.swing[lane] = result.texture[lane] = 0;
    const Leftovers left =
        leftovers_of_bisection(*this, parts().components, {region, lane, times}, search);
    result.in_space[lane] = left.hidden.in_space;
    result.in_time[lane] = left.hidden.in_time;
    if ((rough & ~Search::time) != 0) result.texture[lane] = left.texture;
  }
  return result;
}

bool Datum::pulses_in(const Times& times) const {
  return varies_in_time() && parts().separated->is_intricate(times);
}

std::array<bool, VectorizedDouble::count> Datum::touches_roughness(const Region& region,
                                                                   const Times& times,
                                                                   const Search& search) const {
  if (depends_on_region()) {
    return lanes_by_zone(*this, region, [&](const Datum& form, const Region& part) {
      return form.touches_roughness(part, times, search);
    });
  }
  std::array<bool, VectorizedDouble::count> rough{};
  if (variables_ == 0 || program_.bounds(enclosure_of_batch(region, times, 1)).rough == 0)
    return rough;
  for (int lane = 0; lane < region.batch.used; ++lane)
    rough[lane] = is_sharp(*this, {region, lane, times}, search.wary);
  return rough;
}

std::array<bool, VectorizedDouble::count> Datum::is_rough_in_space(const Region& region,
                                                                   const Times& times) const {
  if (depends_on_region()) {
    return lanes_by_zone(*this, region, [&](const Datum& form, const Region& part) {
      return form.is_rough_in_space(part, times);
    });
  }
  const auto is_rough_on = [&](const formula::Box& box) {
    return (program_.bounds(box).rough & ~Search::time) != 0;
  };
  std::array<bool, VectorizedDouble::count> rough{};
  if (!is_rough_on(enclosure_of_batch(region, times, -1))) return rough;
  for (int lane = 0; lane < region.batch.used; ++lane)
    rough[lane] = is_rough_on(enclosure({region, lane, times}, -1));
  return rough;
}

}  // namespace slabflow
