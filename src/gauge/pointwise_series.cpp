#include "slabflow/gauge/pointwise_series.h"

#include <algorithm>
#include <cmath>

#include "slabflow/field/transfer.h"

namespace slabflow::gauge {
namespace {

using slab::Step;

int points_of(const goal::Setting& setting) {
  const slab::Equation& equation = setting.equation();
  int points = equation.accuracy(equation.order).points;
  // A projected weight changes sign, so a norm needs polynomials that hold all of the square.
  if (setting.goal.type == problem::Goal::Type::field &&
      Datum(setting.goal.weight, equation.dim).varies_in_space())
    points = std::max(points, 2 * equation.order.space + 2);
  return setting.flow == nullptr ? points : std::max(points, setting.flow->order.space + 2);
}

}  // namespace

/// The accent's sum, as it depends on the equation that the series reads.
class PointwiseSeries::AsFunctional : public goal::Functional {
 public:
  AsFunctional(goal::Setting setting, const PointwiseSeries& series)
      : Functional(std::move(setting)), series_(series) {
    setting_.emphasis = [&series](const Step& step) { return series.accent_.factors[step.number]; };
  }

  void add_derivative(const Step& step, BlockField& covector) const override {
    Covectors covectors{};
    for (std::size_t c = 0; c < covector.size(); ++c)
      covectors[series_.reader_.first_slot() + c] = &covector[c];
    series_.add_derivative(step, series_.accent_, covectors);
  }

  void add_own_error(const Step& step, slab::Indicators& indicators) const override {
    const std::vector<slab::Indicators>& errors = series_.own_errors_[step.number];
    for (std::size_t m = 0; m < errors.size(); ++m) {
      const double factor = series_.accent_.factors[step.number][m];
      algebra::add_to(indicators.cells, factor, errors[m].cells);
      algebra::add_to(indicators.doubts.cells, std::abs(factor), errors[m].doubts.cells);
    }
  }

  goal::Weighting weighting(const Step& step) const override {
    goal::Weighting weighting = series_.weighting(step, series_.accent_);
    weighting.is_linear = false;
    return weighting;
  }

  const Functional* flow_part() const override { return series_.flow_part_.get(); }

 private:
  const PointwiseSeries& series_;
};

/// The same as it depends on the flow, for a series on the transport's steps.
class PointwiseSeries::FlowPart : public goal::Functional {
 public:
  FlowPart(const goal::Setting& setting, const PointwiseSeries& series)
      : Functional({setting, setting.goal, true}), series_(series) {}

  void add_derivative(const Step& of_flow, BlockField& covector) const override {
    const std::vector<Step>& steps = series_.steps_;
    auto step = std::partition_point(steps.begin(), steps.end(), [&](const Step& earlier) {
      return earlier.end <= of_flow.start;
    });
    for (; step != steps.end() && step->start < of_flow.end; ++step)
      if (!series_.accent_.factors[step->number].empty()) add_step(*step, *of_flow.slab, covector);
  }

 private:
  void add_step(const Step& step, const slab::Slab& flow, BlockField& covector) const {
    const int n_time_nodes = covector.front().n_time_nodes;
    BlockField parts(covector.size(),
                     Field(step.mesh(), gauss(series_.fine_points_), n_time_nodes));
    Covectors covectors{};
    for (std::size_t c = 0; c < parts.size(); ++c) covectors[1 + c] = &parts[c];
    series_.add_derivative(step, series_.accent_, covectors);
    const algebra::Dense to_slab = transposed(flow::step_in_slab(step, flow, n_time_nodes - 1));
    for (const int slot : series_.reader_.density.fields()) {
      if (slot == 0) continue;
      Field& sum = covector[slot - 1];
      add_to(sum, 1, map_time(transfer_covector(parts[slot - 1], sum.mesh, *sum.nodes), to_slab));
    }
  }

  const PointwiseSeries& series_;
};

PointwiseSeries::PointwiseSeries(const goal::Setting& setting, Density density)
    : reader_(setting, std::move(density)),
      points_(points_of(setting)),
      fine_points_(points_ + 1),
      functional_(std::make_unique<AsFunctional>(setting, *this)) {
  if (reader_.is_mixed()) flow_part_ = std::make_unique<FlowPart>(setting, *this);
}

void PointwiseSeries::prepare() {
  steps_ = steps_of(reader_.setting.slabs());
  own_errors_.assign(steps_.size(), {});
}

std::vector<Sample> PointwiseSeries::read_exact(const Step& step, const Rule1D& times) {
  return exact_ ? exact_->read(step, times) : std::vector<Sample>();
}

const goal::Functional& PointwiseSeries::functional(Accent accent) {
  accent_ = std::move(accent);
  return *functional_;
}

void PointwiseSeries::add_derivative_at(int cell, const Point& reference, double amount,
                                        const State& solution, const State& error, int m,
                                        const Covectors& covectors) const {
  for (const int field : reader_.density.fields()) {
    if (covectors[field] == nullptr) continue;
    Spots spot(*covectors[field]->mesh, cell, {reference});
    const Values slope = reader_.density.slope(field, spot, solution.instant(m),
                                               solution.at(spot, m), error.at(spot, m));
    add_point_value(amount * Spots::at(slope, 0), cell, reference, solution.times.reference(m),
                    *covectors[field]);
  }
}

}  // namespace slabflow::gauge
