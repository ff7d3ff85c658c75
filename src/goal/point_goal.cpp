#include "slabflow/formula/substitution.h"
#include "slabflow/goal/quantity_goal.h"
#include "slabflow/slab/discretisation.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::goal {
namespace {

using formula::Formula;
using slab::Accuracy;
using slab::Step;

/// The quantity at a point, at T or averaged over time.
class PointGoal : public QuantityGoal {
 public:
  explicit PointGoal(const Setting& setting)
      : QuantityGoal(setting, make_point_goal),
        factors_here_(here(factors_, settings().quantity.terms)),
        known_terms_(known_terms(rest_, reads_pressure() ? &known_pressure() : nullptr,
                                 settings().quantity.terms)) {}

  void add_derivative(const Step& step, BlockField& covector) const override {
    add_functional(step, equation().fine_accuracy(0), covector);
  }

  void add_own_error(const Step& step, slab::Indicators& indicators) const override {
    add_error_of_time_rule(
        step, [&](const Accuracy& accuracy) { return share(step, accuracy); }, indicators);
  }

 private:
  /// The terms that no discrete solution holds.
  struct KnownTerms {
    Datum sum;
    /// The one whose means they still lack, or null.
    const flow::KnownPressure* pressure;
  };

  double scale() const { return is_final() ? 1 : 1 / setting_.problem.end_time; }

  /// Formulas in t, which are then integrated as any datum is.
  Datum here(std::vector<Formula> formulas, problem::Data source) const {
    const Point x = position(setting_.problem.mesh, settings().point);
    for (Formula& f : formulas) f = at_place(f, x);
    source.components = std::move(formulas);
    return {source, equation().dim};
  }

  KnownTerms known_terms(const Formula& rest, const flow::KnownPressure* pressure,
                         const problem::Data& source) const {
    return {here({pressure != nullptr ? rest + factors_.back() * pressure->expression() : rest},
                 source),
            pressure};
  }

  /// (component, time): the terms of the rule in time.
  algebra::Dense weighted(const Datum& datum, const Step& step, int cell,
                          const Accuracy& accuracy) const {
    const Reading read = reading(step, accuracy);
    const Region region(*step.mesh(), {{cell, cell, cell, cell}, 1}, gauss(1));
    const Samples samples = datum.sample(region, read.times, accuracy.data);
    algebra::Dense terms(datum.components(), read.times.size());
    for (int c = 0; c < terms.rows; ++c)
      for (int m = 0; m < terms.columns; ++m)
        terms(c, m) = scale() * read.weight(m) * samples(c, m)[0][0];
    return terms;
  }

  void add_functional(const Step& step, const Accuracy& accuracy, BlockField& covector) const {
    SLABFLOW_ASSERT(covector.size() == factors_.size() &&
                    covector.front().mesh->id == step.mesh()->id);
    const auto place = step.mesh()->locate(settings().point);
    const Reading read = reading(step, accuracy);
    if (!place || read.factor == 0) return;
    const algebra::Dense factors = weighted(factors_here_, step, place->first, accuracy);
    for (int c = 0; c < factors.rows; ++c) {
      Field& field = covector[c];
      const std::vector<double> basis = basis_at(field, place->second);
      for (int m = 0; m < factors.columns; ++m) {
        const auto in_time = time_basis(field.n_time_nodes, read.time(m));
        for (int time_node = 0; time_node < field.n_time_nodes; ++time_node)
          for (int node = 0; node < field.nodes_per_cell(); ++node)
            field.at(place->first, time_node * field.nodes_per_cell() + node) +=
                factors(c, m) * in_time[time_node] * basis[node];
      }
    }
  }

  /// Collective.
  double integral_of(const KnownTerms& terms, const Step& step, const Accuracy& accuracy) const {
    const Reading read = reading(step, accuracy);
    if (read.factor == 0 || (terms.sum.is_zero() && terms.pressure == nullptr)) return 0;
    const algebra::Dense levels = terms.pressure != nullptr
                                      ? terms.pressure->means(*step.mesh(), read.times, accuracy)
                                      : algebra::Dense();
    double sum = 0;
    if (const auto place = step.mesh()->locate(settings().point)) {
      const int cell = place->first;
      for (const double term : weighted(terms.sum, step, cell, accuracy).entries) sum += term;
      const algebra::Dense factors = weighted(factors_here_, step, cell, accuracy);
      for (int m = 0; m < levels.columns; ++m)
        sum -= factors(factors.rows - 1, m) * levels(slab::part_of(*step.mesh(), cell), m);
    }
    return ranks::sum(sum);
  }

  /// Collective.
  double share(const Step& step, const Accuracy& accuracy) const {
    const flow::SharedFields solution = fields(step);
    BlockField covector = zero_like(*solution);
    add_functional(step, accuracy, covector);
    const double of_solution = product(covector, *solution);
    return of_solution + integral_of(known_terms_, step, accuracy);
  }

  double evaluate_own(slab::Slabs& slabs) override {
    return sum_over_steps(
        slabs, [&](const Step& step) { return share(step, equation().accuracy_fine_in_time()); });
  }

  double exact_own_value(const Exact& exact, slab::Slabs& slabs) const override {
    const KnownTerms terms =
        known_terms(exact.sum, reads_pressure() ? &exact.pressure : nullptr, *exact.source);
    Accuracy accuracy = equation().fine_accuracy(equation().order.space + 4);
    if (!equation().is_steady) accuracy.time_points = 20;
    return sum_over_steps(slabs,
                          [&](const Step& step) { return integral_of(terms, step, accuracy); });
  }

  Datum factors_here_;
  KnownTerms known_terms_;
};

}  // namespace

std::unique_ptr<Goal> make_point_goal(const Setting& setting) {
  return std::make_unique<PointGoal>(setting);
}

}  // namespace slabflow::goal
