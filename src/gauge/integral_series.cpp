#include <cmath>

#include "slabflow/gauge/pointwise_series.h"
#include "slabflow/support/ranks.h"

namespace slabflow::gauge {
namespace {

using slab::Step;
/// By time and cell.
using CellValues = std::vector<std::vector<double>>;

bool is_gauss(const Rule1D& rule) {
  constexpr int most_points = 20;
  return size_of(rule) > 1 && size_of(rule) <= most_points && &rule == &gauss(size_of(rule));
}

/// Only with a Gauss rule can a datum be projected in time.
std::vector<Values> samples_of(const Datum& datum, const Region& region, const Times& times,
                               Search search) {
  std::vector<Values> values(times.size());
  if (!datum.varies_in_time() || is_gauss(*times.rule)) {
    const Samples samples = datum.sample(region, times, search);
    for (int m = 0; m < times.size(); ++m) values[m] = samples(0, m);
    return values;
  }
  search.variables &= ~Search::time;
  for (int m = 0; m < times.size(); ++m) {
    const double time = times.at(times.reference(m));
    values[m] = datum.sample(region, {time, time, &end_point(0)}, search)(0, 0);
  }
  return values;
}

class IntegralSeries : public PointwiseSeries {
 public:
  IntegralSeries(const goal::Setting& setting, Density density, Integrand integrand)
      : PointwiseSeries(setting, std::move(density)),
        is_of_error_(integrand == Integrand::squared_error),
        weight_(setting.goal.weight, setting.problem.dim),
        search_(setting.equation().accuracy_fine_in_time().data),
        fine_search_(setting.equation().fine_accuracy(0).data) {
    const formula::Formula& formula = reader_.density.formula();
    if (!is_known() || setting.goal.is_curve()) return;
    problem::Data product = setting.goal.quantity.terms;
    product.components = {setting.goal.weight.components.front() * formula};
    known_.emplace(product, setting.problem.dim);
  }

  std::vector<Sample> read(const Step& step, const Rule1D& times) override {
    if (is_of_error_) return std::vector<Sample>(times.points.size());
    const Integrals integrals = integrate(step, times);
    std::vector<Sample> samples(times.points.size());
    for (std::size_t m = 0; m < samples.size(); ++m)
      samples[m] = {total(integrals.values[m]), total(integrals.weights[m])};
    return samples;
  }

  std::vector<SampleError> estimate(const ErrorStep& step, const Rule1D& times,
                                    double level) override {
    const Step& cell = step.of.step;
    const ErrorIntegrals fine = integrate_errors(step, times, level);
    std::vector<SampleError> errors(times.points.size());
    for (std::size_t m = 0; m < errors.size(); ++m) {
      for (int share = 0; share < n_shares; ++share)
        errors[m].deviation.shares[share] = total(fine.shares[share][m]);
      errors[m].deviation.reach = total(fine.reaches[m]);
    }
    if (is_of_error_) return errors;

    const Integrals coarse = integrate(cell, times);
    for (std::size_t m = 0; m < errors.size(); ++m) {
      errors[m].sample = {total(coarse.values[m]), total(coarse.weights[m])};
      slab::Indicators& own =
          own_errors_[cell.number].emplace_back(slab::no_indicators(*cell.mesh()));
      own.cells = fine.values[m];
      algebra::add_to(own.cells, -1, coarse.values[m]);
      algebra::add_to(own.cells, level, coarse.weights[m]);
      errors[m].deviation.shares[step.own_space()] += total(own.cells);
      // Where the density kinks or jumps, each cell's error has any sign, and the finer rule's too.
      double squares = 0;
      for (const double error : own.cells) squares += error * error;
      errors[m].deviation.doubt = 2 * std::sqrt(ranks::sum(squares)) + total(fine.smeared[m]);
      own.doubts.cells = fine.smeared[m];
    }
    return errors;
  }

 private:
  struct Integrals {
    CellValues values, weights;
  };

  /// By the finer rule. The values are those of the density less the level.
  struct ErrorIntegrals {
    CellValues values, reaches, smeared;
    std::array<CellValues, n_shares> shares;
  };

  bool is_known() const { return reader_.density.slots().empty(); }

  static CellValues zeros(const Step& step, const Rule1D& times) {
    return {times.points.size(), std::vector<double>(step.mesh()->size())};
  }

  void for_regions(const Step& step, int points, const RegionTask& task) const {
    if (!settings().has_boundary()) return for_cells(*step.mesh(), gauss(points), task);
    for_faces(
        *step.mesh(), gauss(points), [&](int patch) -> bool { return settings().on_patch[patch]; },
        task);
  }

  Integrals integrate(const Step& step, const Rule1D& times) const {
    const State state = reader_.solution(step, times, points_);
    const Search& search = is_known() ? fine_search_ : search_;
    Integrals sums{zeros(step, times), zeros(step, times)};
    for_regions(step, is_known() ? points_ + 3 : points_, [&](const Region& region) {
      RegionSites sites(region);
      const std::vector<Values> weights = samples_of(weight_, region, state.times, search);
      std::vector<Values> values =
          known_ ? samples_of(*known_, region, state.times, search) : weights;
      for (int m = 0; m < state.times.size(); ++m) {
        if (!known_)
          values[m] = weights[m] * reader_.density(sites, state.instant(m), state.at(sites, m));
        region.add_integrals(values[m], 1, sums.values[m]);
        region.add_integrals(weights[m], 1, sums.weights[m]);
      }
    });
    return sums;
  }

  ErrorIntegrals integrate_errors(const ErrorStep& step, const Rule1D& times, double level) const {
    const StateWithErrors state = reader_.with_errors(step, times, fine_points_);
    const CellValues none = zeros(step.of.step, times);
    ErrorIntegrals sums{none, none, none, {none, none, none, none}};
    for_regions(step.of.step, fine_points_, [&](const Region& region) {
      RegionSites sites(region);
      const std::vector<Values> weights =
          samples_of(weight_, region, state.solution.times, fine_search_);
      for (int m = 0; m < size_of(times); ++m) {
        const Change change = reader_.change(sites, state, m);
        const Values weight = is_of_error_ ? weights[m] * change.total : weights[m];
        if (!is_of_error_) region.add_integrals(weight * (change.value - level), 1, sums.values[m]);
        region.add_integrals(absolute(weight * change.total), 1, sums.reaches[m]);
        if (!is_of_error_ && state.smeared && weights[m].varies()) {
          const Values mean = region.integrals(weights[m]) / region.integrals(1);
          region.add_integrals(
              absolute(weights[m] - mean) * reader_.smeared_change(sites, state, m), 0.5,
              sums.smeared[m]);
        }
        for (int share = 0; share < n_shares; ++share)
          if (state.shares[share])
            region.add_integrals(weight * change.shares[share], 1, sums.shares[share][m]);
      }
    });
    return sums;
  }

  void add_derivative(const Step& step, const Accent& accent,
                      const Covectors& covectors) const override {
    const State solution = reader_.solution(step, *accent.times, fine_points_);
    const State error = reader_.kept_error(step, *accent.times, fine_points_);
    const std::vector<double>& factors = accent.factors[step.number];
    const Density& density = reader_.density;
    for_regions(step, fine_points_, [&](const Region& region) {
      RegionSites sites(region);
      const std::vector<Values> weights = samples_of(weight_, region, solution.times, fine_search_);
      for (const int field : density.fields()) {
        if (covectors[field] == nullptr) continue;
        Integrator integrator(*covectors[field], region);
        for (int m = 0; m < solution.times.size(); ++m) {
          if (factors[m] == 0) continue;
          const double time = solution.instant(m);
          const Arguments at = solution.at(sites, m);
          const Arguments by = error.at(sites, m);
          Values slope = density.slope(field, sites, time, at, by);
          if (is_of_error_)
            slope = slope * (density(sites, time, shifted(at, 1, by)) - density(sites, time, at));
          integrator.add_at(Operator::identity(weights[m]), slope, solution.times.reference(m),
                            factors[m]);
        }
        integrator.finish();
      }
    });
  }

  /// For sizes, the density in the middle of the step will do, and the factors may be spread over
  /// it.
  goal::Weighting weighting(const Step& step, const Accent& accent) const override {
    if (is_of_error_ || (!weight_.varies_in_space() && !weight_.varies_in_time())) return {};
    double scale = 0;
    for (const double factor : accent.factors[step.number])
      scale += std::abs(factor) / step.length();
    const auto state = std::make_shared<const State>(reader_.solution(step, gauss(1), points_));
    const auto density = [this, state, scale](const Region& region, double /*time*/) {
      RegionSites sites(region);
      return scale * reader_.density(sites, state->instant(0), state->at(sites, 0));
    };
    return {&weight_, settings().has_boundary() ? &settings().on_patch : nullptr, density,
            scale * accent.levels[step.number]};
  }

  bool is_of_error_;
  Datum weight_;
  /// The weight times a density without unknowns, which bisection can then integrate. For each time
  /// of a curve that would cost more than the run.
  std::optional<Datum> known_;
  Search search_, fine_search_;
};

}  // namespace

std::unique_ptr<PointwiseSeries> make_integral_series(const goal::Setting& setting, Density density,
                                                      Integrand integrand) {
  return std::make_unique<IntegralSeries>(setting, std::move(density), integrand);
}

}  // namespace slabflow::gauge
