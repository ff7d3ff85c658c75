#pragma once

#include "slabflow/gauge/reader.h"
#include "slabflow/gauge/series.h"

namespace slabflow::gauge {

/// A series that reads a density at points: by a quadrature rule, at one place, or at its extreme.
class PointwiseSeries : public Series {
 public:
  /// By slot, the covectors that a derivative is added to; null for those that are not wanted.
  using Covectors = std::array<Field*, pressure_level>;

  PointwiseSeries(const goal::Setting& setting, Density density);
  PointwiseSeries(const PointwiseSeries&) = delete;

  /// A series of the same kind whose density is this one's for the exact solution.
  void set_exact(std::unique_ptr<Series> exact) { exact_ = std::move(exact); }

  void prepare() override;
  std::vector<Sample> read_exact(const slab::Step& step, const Rule1D& times) final;
  const goal::Functional& functional(Accent accent) final;

 protected:
  virtual void add_derivative(const slab::Step& step, const Accent& accent,
                              const Covectors& covectors) const = 0;
  /// See goal::Functional.
  virtual goal::Weighting weighting(const slab::Step& /*step*/, const Accent& /*accent*/) const {
    return {};
  }
  /// covectors += amount times the derivative of the density at one point, at the time m.
  void add_derivative_at(int cell, const Point& reference, double amount, const State& solution,
                         const State& error, int m, const Covectors& covectors) const;
  const problem::Goal& settings() const { return reader_.setting.goal; }

  const Reader reader_;
  /// The Gauss points of the value, and those of its error and derivative.
  const int points_, fine_points_;
  /// By step, time and cell, as far as estimate() sets them: the signed error of the sample's own
  /// rule in space, and its doubt.
  std::vector<std::vector<slab::Indicators>> own_errors_;

 private:
  class AsFunctional;
  class FlowPart;

  std::unique_ptr<Series> exact_;
  std::vector<slab::Step> steps_;
  Accent accent_;
  std::unique_ptr<goal::Functional> functional_, flow_part_;
};

/// What the integral is taken of: the density, or the square of its error.
enum class Integrand { density, squared_error };

/// With the goal's weight, over the domain or its boundary.
std::unique_ptr<PointwiseSeries> make_integral_series(const goal::Setting& setting, Density density,
                                                      Integrand integrand = Integrand::density);
std::unique_ptr<PointwiseSeries> make_point_series(const goal::Setting& setting, Density density);
std::unique_ptr<PointwiseSeries> make_extreme_series(const goal::Setting& setting, Density density);

}  // namespace slabflow::gauge
