#include "slabflow/slab/weak_form.h"

#include <algorithm>

#include "slabflow/field/system_dofs.h"
#include "slabflow/field/transfer.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/form/wrapped_integrands.h"
#include "slabflow/support/assertion.h"

namespace slabflow::slab {
namespace {

void for_regions(const StepEquation& of, const Accuracy& accuracy, bool with_cells,
                 const RegionTask& task) {
  const Mesh& mesh = *of.step.mesh();
  if (with_cells) for_cells(mesh, gauss(accuracy.points), task);
  for_faces(
      mesh, gauss(accuracy.points),
      [&](int patch) { return of.equation.boundaries[patch].has_integrals(); }, task);
}

/// Applies forms to a function in one region.
class FormApplier {
 public:
  FormApplier(const Region& region, Direction direction, const BlockField& function,
              BlockField& covector)
      : is_dual_(direction == Direction::dual) {
    evaluators_.reserve(function.size());
    integrators_.reserve(covector.size());
    for (const Field& field : function) evaluators_.emplace_back(field, region);
    for (Field& field : covector) integrators_.emplace_back(field, region);
  }

  /// `temporal` maps the function's time nodes to the covector's.
  void add(const Form& form, const Dense& temporal, double factor) {
    std::vector<Values> n_time_nodes(temporal.columns);
    for (const Product& product : form.derivative) {
      Evaluator& from = evaluators_[is_dual_ ? product.test_component : product.trial_component];
      Integrator& to = integrators_[is_dual_ ? product.trial_component : product.test_component];
      for (int j = 0; j < temporal.columns; ++j)
        n_time_nodes[j] = from.apply(is_dual_ ? product.test : product.trial, j);
      for (int i = 0; i < temporal.rows; ++i) {
        Values sum;
        for (int j = 0; j < temporal.columns; ++j)
          sum.add_product(factor * temporal(i, j), n_time_nodes[j]);
        to.add(is_dual_ ? product.trial : product.test, sum, i);
      }
    }
  }

  /// The form's value at its own state, in place of its derivative. The rows of `temporal` sum to
  /// the test functions' weights, since the trial functions sum to one.
  void add_value(const Form& form, const Dense& temporal, double factor) {
    for (int i = 0; i < temporal.rows; ++i) {
      double weight = 0;
      for (int j = 0; j < temporal.columns; ++j) weight += factor * temporal(i, j);
      for (const Partial& part : form.value.parts)
        integrators_[part.component].add(part.op, weight, i);
    }
  }

  void finish() {
    for (Integrator& integrator : integrators_) integrator.finish();
  }

 private:
  bool is_dual_;
  std::vector<Evaluator> evaluators_;
  std::vector<Integrator> integrators_;
};

/// The values of a component times the capacity that stored them: at the end of the step before.
Values stored_before(const StepEquation& of, const Accuracy& accuracy, const Region& region,
                     int component, Values values) {
  const Datum* capacity = of.integrands.capacity;
  if (capacity == nullptr) return values;
  const Step& step = of.step;
  // Of a flow it is the unknown itself that is continuous, whatever the capacity does.
  const Times instant = step.before == nullptr || of.equation.is_flow
                            ? step.times(end_point(0))
                            : Times{0, step.start, &end_point(1)};
  Search search = accuracy.coefficients;
  search.variables &= ~Search::time;
  const Samples samples = capacity->sample(region, instant, search);
  return samples(std::min(component, capacity->components() - 1), 0) * values;
}

enum class Applied { derivative, value };

Applied applied_in_residual(const Equation& equation) {
  return equation.is_linear ? Applied::derivative : Applied::value;
}

/// Some integrands, for their values alone.
class ValuesOf : public WrappedIntegrands {
 public:
  explicit ValuesOf(const Integrands& whole) : WrappedIntegrands(whole) {
    if (degree_in_time) *degree_in_time += further_degree_of_value;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    return whole_.values(region, times, search);
  }
};

void apply_forms(const StepEquation& of, const Accuracy& accuracy, Direction direction,
                 Applied applied, double factor, const BlockField& function, BlockField& covector,
                 bool with_cells = true) {
  SLABFLOW_ASSERT(function.front().mesh == of.step.mesh() &&
                  covector.front().mesh == of.step.mesh());
  const int given = function.front().n_time_nodes - 1;
  const int tested = covector.front().n_time_nodes - 1;
  const bool is_dual = direction == Direction::dual;
  const ValuesOf values(of.integrands);
  const Integrands& integrands = applied == Applied::value ? values : of.integrands;
  std::vector<TimeSamples> groups = time_samples(integrands, is_dual ? given : tested,
                                                 is_dual ? tested : given, accuracy.time_points);
  if (is_dual) transpose(groups);
  for_regions(of, accuracy, with_cells, [&](const Region& region) {
    FormApplier applier(region, direction, function, covector);
    for_forms(integrands, of.equation.components, groups, region, of.step.start, of.step.end,
              accuracy.coefficients,
              [&](int /*index*/, const TimeSamples::Sample& sample, Term term, const Form& form) {
                if (term == Term::mass)
                  applier.add(form, sample.rate, factor);
                else if (applied == Applied::value)
                  applier.add_value(form, sample.value, factor * of.step.length());
                else
                  applier.add(form, sample.value, factor * of.step.length());
              });
    applier.finish();
  });
}

void add_data_terms(const StepEquation& of, const Accuracy& accuracy, bool with_cells,
                    BlockField& covector) {
  const Equation& equation = of.equation;
  const Times times = of.step.times(gauss(accuracy.time_points));
  for_regions(of, accuracy, with_cells, [&](const Region& region) {
    const Datum& datum =
        region.batch.is_face() ? equation.boundaries[region.batch.patch].datum : equation.source;
    if (datum.is_zero()) return;
    const Samples samples = datum.sample(region, times, accuracy.data);
    const auto tests = of.integrands.tests(region, times, accuracy.coefficients);
    // A scalar datum may serve all components, and all of a vector's may act on a scalar.
    for (int c = 0; c < std::max(equation.primary_components(), datum.components()); ++c) {
      Integrator integrator(covector[std::min(c, equation.primary_components() - 1)], region);
      for (int m = 0; m < times.size(); ++m)
        integrator.add_at(entry_at(tests, m)[c], samples(std::min(c, datum.components() - 1), m),
                          times.reference(m), times.weight(m));
      integrator.finish();
    }
  });
}

void add_loads(const StepEquation& of, const Accuracy& accuracy, BlockField& covector) {
  const Times times = of.step.times(gauss(accuracy.time_points));
  for_cells(*of.step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const std::vector<Test> loads = of.integrands.loads(region, times, accuracy.coefficients);
    for (int c = 0; c < static_cast<int>(covector.size()); ++c) {
      Integrator integrator(covector[c], region);
      for (int m = 0; m < times.size(); ++m)
        for (const Partial& part : entry_at(loads, m).parts)
          if (part.component == c)
            integrator.add_at(part.op, 1, times.reference(m), times.weight(m));
      integrator.finish();
    }
  });
}

}  // namespace

void add_data(const StepEquation& of, const Accuracy& accuracy, BlockField& covector) {
  add_data_terms(of, accuracy, !of.equation.source.is_zero(), covector);
  if (of.integrands.has_loads) add_loads(of, accuracy, covector);
}

BlockField initial_samples(const Equation& equation, const MeshPtr& mesh,
                           const Accuracy& accuracy) {
  const Rule1D& points = gauss(accuracy.points);
  BlockField initial(equation.primary_components(), Field(mesh, points, 1));
  if (equation.initial_value.is_zero()) return initial;
  for_cells(*mesh, points, [&](const Region& region) {
    const Samples samples =
        equation.initial_value.sample(region, {0, 0, &end_point(0)}, accuracy.data);
    for (int c = 0; c < equation.primary_components(); ++c)
      for (int q = 0; q < region.rule.size(); ++q)
        initial[c].batch(region.batch.index())[q] = samples(c, 0)[q];
  });
  return initial;
}

BlockField start_value(const Equation& equation, const Step& step, const Accuracy& accuracy) {
  if (step.before == nullptr) return initial_samples(equation, step.mesh(), accuracy);
  BlockField value = at_time(*step.before, 1);
  value.resize(equation.primary_components());
  for (Field& field : value)
    field = transfer(field, step.mesh(), gauss(accuracy.points), Mapping::project);
  return value;
}

BlockField value_before(const Equation& equation, const Step& step) {
  const bool is_first = step.before == nullptr;
  BlockField value = is_first
                         ? initial_samples(equation, step.mesh(), equation.accuracy(equation.order))
                         : at_time(*step.before, 1);
  value.resize(equation.primary_components());
  for (Field& field : value)
    field = transfer(field, step.mesh(), element_nodes(equation.order.space),
                     is_first ? Mapping::project : Mapping::interpolate);
  const std::vector<int> degrees(value.size(), equation.order.space);
  return SystemDoFs(step.mesh(), degrees).conforming(value);
}

void add_start_value(const StepEquation& of, const Accuracy& accuracy, BlockField& covector) {
  if (of.equation.is_steady) return;
  const BlockField value = start_value(of.equation, of.step, accuracy);
  for_cells(*of.step.mesh(), gauss(accuracy.points), [&](const Region& region) {
    const auto tests =
        of.integrands.tests(region, of.step.times(end_point(0)), accuracy.coefficients);
    for (int c = 0; c < of.equation.primary_components(); ++c) {
      if (!of.equation.evolves(c)) continue;
      Integrator integrator(covector[c], region);
      integrator.add_at(tests.front()[c],
                        stored_before(of, accuracy, region, c, at_own_nodes(value[c], region, 0)),
                        0, 1);
      integrator.finish();
    }
  });
}

void add_form(const StepEquation& of, const Accuracy& accuracy, Direction direction, double factor,
              const BlockField& function, BlockField& covector) {
  apply_forms(of, accuracy, direction, Applied::derivative, factor, function, covector);
}

void subtract_terms(const StepEquation& of, const Accuracy& accuracy, BlockField& covector) {
  apply_forms(of, accuracy, Direction::primal, applied_in_residual(of.equation), -1,
              of.step.solution(), covector);
}

BlockField residual(const StepEquation& of, const Order& order, const Accuracy& accuracy) {
  BlockField covector = of.equation.zero_function(of.step.mesh(), order);
  add_data(of, accuracy, covector);
  add_start_value(of, accuracy, covector);
  subtract_terms(of, accuracy, covector);
  return covector;
}

BlockField residual_on_faces(const StepEquation& of, const Order& order, const Accuracy& accuracy) {
  BlockField covector = of.equation.zero_function(of.step.mesh(), order);
  add_data_terms(of, accuracy, false, covector);
  apply_forms(of, accuracy, Direction::primal, applied_in_residual(of.equation), -1,
              of.step.solution(), covector, false);
  return covector;
}

BlockField dual_jump(const StepEquation& of, const Accuracy& accuracy, const BlockField& dual) {
  const Rule1D& points = gauss(accuracy.points);
  const BlockField start = at_time(dual, 0);
  BlockField jump(of.equation.primary_components(), Field(of.step.mesh(), points, 1));
  for_cells(*of.step.mesh(), points, [&](const Region& region) {
    const auto tests =
        of.integrands.tests(region, of.step.times(end_point(0)), accuracy.coefficients);
    for (int c = 0; c < of.equation.primary_components(); ++c)
      if (of.equation.evolves(c))
        add_tested(stored_before(of, accuracy, region, c,
                                 Evaluator(start[c], region).apply(tests.front()[c], 0)),
                   region, jump[c]);
  });
  return jump;
}

void add_dual_jump(const BlockField& jump, BlockField& covector) {
  for (std::size_t c = 0; c < jump.size(); ++c) {
    Field& field = covector[c];
    add_to(field, 1,
           map_time(transfer_covector(jump[c], field.mesh, *field.nodes),
                    transposed_table(time_nodes(field), end_point(1))));
  }
}

}  // namespace slabflow::slab
