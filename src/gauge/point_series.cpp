#include <algorithm>
#include <cmath>

#include "slabflow/gauge/pointwise_series.h"
#include "slabflow/support/ranks.h"

namespace slabflow::gauge {
namespace {

using slab::Step;

/// The point, and then Gauss points all over its cell.
std::vector<Point> with_surroundings(const Point& reference, int dim) {
  std::vector<Point> spots{reference};
  const std::vector<double>& axis = gauss(2).points;
  for (int i = 0; i < 1 << dim; ++i) spots.push_back({axis[i & 1], axis[i >> 1 & 1], axis[i >> 2]});
  return spots;
}

class PointSeries : public PointwiseSeries {
 public:
  using PointwiseSeries::PointwiseSeries;

  std::vector<Sample> read(const Step& step, const Rule1D& times) override {
    const State state = reader_.solution(step, times, points_);
    std::vector<double> values(times.points.size());
    if (const auto place = step.mesh()->locate(settings().point)) {
      Spots spot(*step.mesh(), place->first, {place->second});
      for (int m = 0; m < size_of(times); ++m)
        values[m] = Spots::at(reader_.density(spot, state.instant(m), state.at(spot, m)), 0);
    }
    ranks::sum(values);
    std::vector<Sample> samples(values.size());
    for (std::size_t m = 0; m < values.size(); ++m) samples[m].value = values[m];
    return samples;
  }

  std::vector<SampleError> estimate(const ErrorStep& step, const Rule1D& times,
                                    double /*level*/) override {
    const Mesh& mesh = *step.of.step.mesh();
    const std::vector<Sample> samples = read(step.of.step, times);
    const StateWithErrors state = reader_.with_errors(step, times, fine_points_);
    const auto place = mesh.locate(settings().point);
    std::vector<SampleError> errors(samples.size());
    for (int m = 0; m < size_of(times); ++m) {
      errors[m].sample = samples[m];
      Deviation& deviation = errors[m].deviation;
      slab::Indicators& own =
          own_errors_[step.of.step.number].emplace_back(slab::no_indicators(mesh));
      if (place) {
        const std::vector<Point> references = with_surroundings(place->second, mesh.dim);
        Spots spots(mesh, place->first, references);
        const Change change = reader_.change(spots, state, m);
        for (int share = 0; share < n_shares; ++share)
          deviation.shares[share] = Spots::at(change.shares[share], 0);
        for (std::size_t i = 0; i < references.size(); ++i)
          deviation.reach = std::max(deviation.reach, std::abs(Spots::at(change.total, i)));
        // What the projection of a finer flow loses.
        const double lost = Spots::at(change.value, 0) - samples[m].value;
        deviation.shares[step.own_space()] += lost;
        own.cells[place->first] = lost;
        own.doubts.cells[place->first] = Spots::at(reader_.smeared_change(spots, state, m), 0);
      }
      ranks::sum(deviation.shares.data(), n_shares);
      deviation.reach = ranks::sum(deviation.reach);
      deviation.doubt = total(own.doubts.cells);
    }
    return errors;
  }

 private:
  void add_derivative(const Step& step, const Accent& accent,
                      const Covectors& covectors) const override {
    const State solution = reader_.solution(step, *accent.times, fine_points_);
    const State error = reader_.kept_error(step, *accent.times, fine_points_);
    const auto place = step.mesh()->locate(settings().point);
    for (int m = 0; m < size_of(*accent.times) && place; ++m)
      add_derivative_at(place->first, place->second, accent.factors[step.number][m], solution,
                        error, m, covectors);
  }
};

}  // namespace

std::unique_ptr<PointwiseSeries> make_point_series(const goal::Setting& setting, Density density) {
  return std::make_unique<PointSeries>(setting, std::move(density));
}

}  // namespace slabflow::gauge
