#include <algorithm>
#include <cmath>

#include "slabflow/goal/quantity_goal.h"
#include "slabflow/slab/discretisation.h"

namespace slabflow::goal {
namespace {

using formula::Formula;
using slab::Accuracy;
using slab::Step;
using Type = problem::Goal::Type;

/// weight * (constant + the sum of factors[c] times component c)
struct Summand {
  Datum weight;
  double constant = 0;
  std::vector<double> factors{};
  /// The component of the normal that multiplies it too, or -1.
  int normal = -1;
};

/// The integral of Weight * Quantity over the domain or a boundary, or the weighted mean. A flow
/// rate is such an integral of v.n, as a mean over time.
class IntegralGoal : public QuantityGoal {
 public:
  explicit IntegralGoal(const Setting& setting) : QuantityGoal(setting, make_integral_goal) {
    if (settings().type == Type::flow_rate) {
      if (!setting.problem.solves_flow())
        summands_ = normal_part(setting.problem.flow.prescribed_velocity);
      for (int d = 0; d < equation().dim && setting.problem.solves_flow(); ++d)
        summands_.push_back({weighted(1.), 0, only(d), d});
      scale_ = is_final() ? 1 : 1 / setting.problem.end_time;
      return;
    }
    // The terms with constant factors share the weight's samples, so that their offsets cancel.
    summands_.push_back({weighted(1.), rest_.is_constant() ? rest_() : 0});
    if (!rest_.is_constant()) summands_.push_back({weighted(rest_), 1});
    for (std::size_t c = 0; c < factors_.size(); ++c) {
      summands_.front().factors.push_back(factors_[c].is_constant() ? factors_[c]() : 0);
      if (!factors_[c].is_constant()) summands_.push_back({weighted(factors_[c]), 0, only(c)});
    }
    if (reads_pressure()) pressure_ = pressure_of(known_pressure());
  }

  void add_derivative(const Step& step, BlockField& covector) const override {
    const Accuracy accuracy = equation().fine_accuracy(covector.front().degree());
    const Reading read = reading(step, accuracy);
    if (read.factor == 0) return;
    for_regions(step, accuracy, [&](const Region& region) {
      for (const Summand& summand : summands_) {
        const Samples weight = summand.weight.sample(region, read.times, accuracy.data);
        for (std::size_t c = 0; c < summand.factors.size(); ++c) {
          if (summand.factors[c] == 0) continue;
          const Operator test = Operator::identity(summand.factors[c] * facing(summand, region));
          Integrator integrator(covector[c], region);
          for (int m = 0; m < read.times.size(); ++m)
            integrator.add_at(test, weight(0, m), read.time(m), scale_ * read.weight(m));
          integrator.finish();
        }
      }
    });
  }

  /// What a finer quadrature of the formulas would change.
  void add_own_error(const Step& step, slab::Indicators& indicators) const override {
    std::vector<Summand> summands = summands_;
    if (is_mean()) summands.front().constant -= value_;
    const auto shares = [&](const Accuracy& accuracy) {
      return integrals(summands, {fields(step), &pressure_}, step, accuracy);
    };
    add_error_of_time_rule(
        step, [&](const Accuracy& accuracy) { return scale_ * total(shares(accuracy)); },
        indicators);
    const auto varies = [](const Summand& summand) { return summand.weight.varies_in_space(); };
    if (std::none_of(summands.begin(), summands.end(), varies) &&
        !pressure_.formula.varies_in_space())
      return;
    algebra::add_to(indicators.cells, scale_,
                    shares(equation().fine_accuracy(equation().order.space)));
    algebra::add_to(indicators.cells, -scale_, shares(equation().accuracy_fine_in_time()));
  }

  Weighting weighting(const Step& step) const override {
    Weighting result = weighting_of(summands_.front(), step);
    if (is_mean()) result.level = scale_ * value_;
    return result;
  }

  std::vector<Weighting> further_weightings(const Step& step) const override {
    std::vector<Weighting> further;
    for (std::size_t i = 1; i < summands_.size(); ++i)
      further.push_back(weighting_of(summands_[i], step));
    return further;
  }

 private:
  /// A formula that is added to the pressure, less its mean in closed parts.
  struct Pressure {
    const flow::KnownPressure* known = nullptr;
    Datum formula;
  };

  /// What stands for the components; either may be null for zero.
  struct State {
    flow::SharedFields solution;
    const Pressure* pressure = nullptr;
  };

  bool is_mean() const { return settings().type == Type::mean; }

  /// Weight * factor. Messages name the factor's source, or else the quantity.
  Datum weighted(const Formula& factor, const problem::Data* source = nullptr) const {
    problem::Data data = factor.is_constant() ? settings().weight
                         : source != nullptr  ? *source
                                              : settings().quantity.terms;
    data.components = {settings().weight.components.front() * factor};
    return {data, equation().dim};
  }

  std::vector<double> only(std::size_t component) const {
    std::vector<double> factors(factors_.size());
    factors[component] = 1;
    return factors;
  }

  std::vector<Summand> normal_part(const problem::Data& velocity) const {
    std::vector<Summand> summands;
    for (int d = 0; d < equation().dim; ++d)
      summands.push_back({weighted(velocity.components[d], &velocity), 1, {}, d});
    return summands;
  }

  Pressure pressure_of(const flow::KnownPressure& known) const {
    return {&known, datum_of({known.expression()}, "the pressure")};
  }

  static Values facing(const Summand& summand, const Region& region) {
    return summand.normal < 0 ? Values(1.) : region.geometry.normal()[summand.normal];
  }

  void for_regions(const Step& step, const Accuracy& accuracy, const RegionTask& task) const {
    if (!settings().has_boundary()) return for_cells(*step.mesh(), gauss(accuracy.points), task);
    for_faces(
        *step.mesh(), gauss(accuracy.points),
        [&](int patch) -> bool { return settings().on_patch[patch]; }, task);
  }

  /// (part, time): the means that the state's pressure lacks. Collective.
  static algebra::Dense levels_of(const State& state, const Step& step, const Times& times,
                                  const Accuracy& accuracy) {
    if (state.pressure == nullptr || state.pressure->known == nullptr) return {};
    return state.pressure->known->means(*step.mesh(), times, accuracy);
  }

  /// What the summand's weight multiplies, at each of the times.
  static std::vector<Values> densities(const Summand& summand, const State& state,
                                       const algebra::Dense& levels, const Region& region,
                                       const Times& times, const Search& search) {
    std::vector<Values> sums(times.size(), summand.constant);
    for (std::size_t c = 0; c < summand.factors.size() && state.solution != nullptr; ++c) {
      if (summand.factors[c] == 0) continue;
      Evaluator component((*state.solution)[c], region);
      for (int m = 0; m < times.size(); ++m)
        sums[m].add_product(summand.factors[c], component.value_at(times.reference(m)));
    }
    if (levels.rows > 0 && !summand.factors.empty() && summand.factors.back() != 0) {
      const Samples pressure = state.pressure->formula.sample(region, times, search);
      for (int m = 0; m < times.size(); ++m) {
        VectorizedDouble level;
        for (int lane = 0; lane < VectorizedDouble::count; ++lane)
          level[lane] = levels(slab::part_of(region.mesh, region.batch.cells[lane]), m);
        sums[m].add_product(summand.factors.back(), pressure(0, m) - level);
      }
    }
    if (summand.normal >= 0)
      for (Values& sum : sums) sum = facing(summand, region) * sum;
    return sums;
  }

  /// Over a step, for each cell. Collective.
  std::vector<double> integrals(const std::vector<Summand>& summands, const State& state,
                                const Step& step, const Accuracy& accuracy) const {
    std::vector<double> cell_values(step.mesh()->size());
    const Reading read = reading(step, accuracy);
    if (read.factor == 0) return cell_values;
    const algebra::Dense levels = levels_of(state, step, read.times, accuracy);
    for_regions(step, accuracy, [&](const Region& region) {
      Values sum;
      for (const Summand& summand : summands) {
        const Samples weight = summand.weight.sample(region, read.times, accuracy.data);
        const std::vector<Values> density =
            densities(summand, state, levels, region, read.times, accuracy.data);
        for (int m = 0; m < read.times.size(); ++m)
          sum.add_product(read.weight(m) * weight(0, m), density[m]);
      }
      region.add_integrals(sum, 1, cell_values);
    });
    return cell_values;
  }

  double integral_without_solution(const std::vector<Summand>& summands, const Pressure* pressure,
                                   slab::Slabs& slabs, const Accuracy& accuracy) const {
    return sum_over_steps(slabs, [&](const Step& step) {
      return total(integrals(summands, {nullptr, pressure}, step, accuracy));
    });
  }

  double integral_of_weight(slab::Slabs& slabs, const Accuracy& accuracy) const {
    return integral_without_solution({{summands_.front().weight, 1}}, nullptr, slabs, accuracy);
  }

  double evaluate_own(slab::Slabs& slabs) override {
    const Accuracy accuracy = equation().accuracy_fine_in_time();
    if (is_mean()) {
      const double weight = integral_of_weight(slabs, accuracy);
      if (weight == 0)
        throw RunError("the integral of " + settings().weight.key + " is zero, so it has no mean");
      scale_ = 1 / weight;
    }
    value_ = scale_ * sum_over_steps(slabs, [&](const Step& step) {
               return total(integrals(summands_, {fields(step), &pressure_}, step, accuracy));
             });
    return value_;
  }

  double exact_own_value(const Exact& exact, slab::Slabs& slabs) const override {
    const Accuracy accuracy = equation().fine_accuracy(equation().order.space + 4);
    std::vector<Summand> summands{{weighted(exact.sum, exact.source), 1}};
    if (const problem::Flow& flow = setting_.problem.flow; settings().type == Type::flow_rate)
      summands = normal_part(flow.exact_velocity.value_or(flow.prescribed_velocity));
    Pressure pressure;
    if (reads_pressure()) {
      pressure = pressure_of(exact.pressure);
      summands.push_back({weighted(factors_.back()), 0, only(factors_.size() - 1)});
    }
    return integral_without_solution(summands, &pressure, slabs, accuracy) *
           (is_mean() ? 1 / integral_of_weight(slabs, accuracy) : scale_);
  }

  /// Collective.
  Weighting weighting_of(const Summand& summand, const Step& step) const {
    const State state{fields(step), &pressure_};
    // For a size, the level in the middle of the step will do.
    const algebra::Dense levels =
        levels_of(state, step, step.times(gauss(1)), equation().accuracy(equation().order));
    const auto density = [this, &summand, &step, state, levels](const Region& region, double time) {
      const Rule1D instant{{time}, {1}};
      return scale_ * densities(summand, state, levels, region, step.times(instant), {}).front();
    };
    if (settings().has_boundary()) return {&summand.weight, &settings().on_patch, density};
    const bool reads_u = !equation().is_flow && !summand.factors.empty();
    return {&summand.weight, nullptr, density, 0,
            reads_u ? std::abs(scale_ * summand.factors.front()) : 0};
  }

  std::vector<Summand> summands_;
  Pressure pressure_;
  double scale_ = 1;
  double value_ = 0;
};

}  // namespace

std::unique_ptr<Goal> make_integral_goal(const Setting& setting) {
  return std::make_unique<IntegralGoal>(setting);
}

}  // namespace slabflow::goal
