#include "slabflow/field/datum.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/bisection.h"
#include "slabflow/field/separated_datum.h"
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

}  // namespace

struct Datum::Parts {
  threads::Once once;
  std::vector<formula::Program> components;
  std::optional<SeparatedDatum> separated;
};

Datum::Datum(problem::Data data, int dim)
    : data_(std::move(data)),
      dim_(dim),
      program_(data_.components),
      variables_(program_.variables()),
      parts_(std::make_shared<Parts>()) {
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
  Samples samples(components(), varies_in_time() ? times.size() : 1);
  if (variables_ == 0) {
    for (int c = 0; c < components(); ++c) samples(c, 0) = constants_[c];
    return samples;
  }
  SLABFLOW_ASSERT(region.rule.dim == dim_ && times.rule != nullptr);
  const Times own{times.start, times.end, varies_in_time() ? times.rule : &gauss(1)};
  const formula::VariableSet rough = roughness(region, own, search);
  const LaneSet served =
      tries_separation(rough, search) ? parts().separated->serves(region, own) : LaneSet();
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

  if (rough != 0) {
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
  std::array<bool, VectorizedDouble::count> rough{};
  if (variables_ == 0 || program_.bounds(enclosure_of_batch(region, times, 1)).rough == 0)
    return rough;
  for (int lane = 0; lane < region.batch.used; ++lane)
    rough[lane] = is_sharp(*this, {region, lane, times}, search.wary);
  return rough;
}

std::array<bool, VectorizedDouble::count> Datum::is_rough_in_space(const Region& region,
                                                                   const Times& times) const {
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
