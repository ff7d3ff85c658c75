#pragma once

#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {

/// A goal at one instant.
struct Sample {
  /// NaN for an extreme whose weight is zero everywhere.
  double value = 0;
  /// What a mean divides by.
  double weight = 1;
  /// Of an extreme.
  Point place{};
};

struct SampleError {
  Sample sample;
  Deviation deviation;
};

/// A sum of multiples of samples.
struct Accent {
  Purpose purpose = Purpose::error;
  const Rule1D* times = nullptr;
  /// By the number of the step: one for each of the times, or none.
  std::vector<std::vector<double>> factors;
  /// Likewise: the mean, which a sample's weight multiplies in the sum. Zero for other goals.
  std::vector<double> levels;
};

/// A goal as a function of time. All calls are collective, and those for steps come for several at
/// once.
class Series {
 public:
  virtual ~Series() = default;

  /// Once for the slabs of a loop.
  virtual void prepare() = 0;
  virtual std::vector<Sample> read(const slab::Step& step, const Rule1D& times) = 0;
  /// Empty if the case has no exact solution.
  virtual std::vector<Sample> read_exact(const slab::Step& step, const Rule1D& times) = 0;
  /// The deviations are those of value - level * weight.
  virtual std::vector<SampleError> estimate(const ErrorStep& step, const Rule1D& times,
                                            double level) = 0;
  /// It lasts until the next call.
  virtual const goal::Functional& functional(Accent accent) = 0;
};

/// The rate of an outflow, or a force. It has samples only at the Radau points of the solution's
/// degree in time, and errors at those of the next.
std::unique_ptr<Series> make_flux_series(const goal::Setting& setting);

/// The series over all time, at T or at the times of a curve, as the goal says. For an extreme over
/// all time, it is taken at enough times to find that.
std::unique_ptr<Gauge> make_series_gauge(const goal::Setting& setting,
                                         std::unique_ptr<Series> series);

}  // namespace slabflow::gauge
