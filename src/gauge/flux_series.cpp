#include "slabflow/gauge/series.h"
#include "slabflow/goal/boundary_goal.h"
#include "slabflow/support/assertion.h"

namespace slabflow::gauge {
namespace {

using goal::BoundaryGoal;
using slab::Step;

/// The flux at a node in time is the goal whose weight picks that node. Through a wall it thus
/// comes from the residual, where dG is superconvergent.
class FluxSeries : public Series {
 public:
  explicit FluxSeries(const goal::Setting& setting)
      : setting_(setting),
        at_nodes_(for_nodes(setting.equation().order.time + 1)),
        at_enriched_nodes_(for_nodes(setting.equation().enriched_time_degree() + 1)),
        sum_(with([this](const Step& step) { return accent_.factors[step.number]; })) {}

  void prepare() override {
    at_nodes_.front()->prepare(setting_.slabs());
    for (const Goals* goals : {&at_nodes_, &at_enriched_nodes_})
      for (const auto& goal : *goals) goal->prepare_like(*at_nodes_.front());
  }

  std::vector<Sample> read(const Step& step, const Rule1D& times) override {
    SLABFLOW_ASSERT(&times == &gauss_radau(static_cast<int>(at_nodes_.size())));
    std::vector<Sample> samples(times.points.size());
    for (std::size_t j = 0; j < samples.size(); ++j) samples[j].value = at_nodes_[j]->share(step);
    return samples;
  }

  std::vector<Sample> read_exact(const Step& step, const Rule1D& times) override {
    std::vector<Sample> samples;
    // A datum is projected only in a rule that lasts.
    for (const double time : step.times(times).instants())
      for (const double rate : sum_->exact_rates(step, {time, time, &end_point(0)}))
        samples.push_back({rate});
    return samples;
  }

  std::vector<SampleError> estimate(const ErrorStep& step, const Rule1D& times,
                                    double /*level*/) override {
    SLABFLOW_ASSERT(&times == &gauss_radau(static_cast<int>(at_enriched_nodes_.size())));
    std::vector<SampleError> errors(times.points.size());
    for (std::size_t j = 0; j < errors.size(); ++j) {
      errors[j].sample.value = at_enriched_nodes_[j]->share(step.of.step);
      slab::Indicators own_error;
      errors[j].deviation = linear_deviation(*at_enriched_nodes_[j], step, own_error);
    }
    return errors;
  }

  const goal::Functional& functional(Accent accent) override {
    accent_ = std::move(accent);
    sum_->evaluate(setting_.slabs());
    return *sum_;
  }

 private:
  using Goals = std::vector<std::unique_ptr<BoundaryGoal>>;

  std::unique_ptr<BoundaryGoal> with(goal::Emphasis emphasis) const {
    goal::Setting setting = setting_;
    setting.emphasis = std::move(emphasis);
    return goal::make_boundary_goal(setting);
  }

  Goals for_nodes(int count) const {
    Goals goals;
    for (int j = 0; j < count; ++j) {
      std::vector<double> unit(count);
      unit[j] = 1;
      goals.push_back(with([unit](const Step& /*step*/) { return unit; }));
    }
    return goals;
  }

  goal::Setting setting_;
  Goals at_nodes_, at_enriched_nodes_;
  Accent accent_;
  std::unique_ptr<BoundaryGoal> sum_;
};

}  // namespace

std::unique_ptr<Series> make_flux_series(const goal::Setting& setting) {
  return std::make_unique<FluxSeries>(setting);
}

}  // namespace slabflow::gauge
