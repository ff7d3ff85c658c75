#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "slabflow/formula/unknowns.h"
#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {
namespace {

/// A formula in other gauges. Each share of its error follows by the chain rule, so that what the
/// operands' errors have in common cancels.
class FormulaGauge : public Gauge {
 public:
  FormulaGauge(const formula::Formula& formula, std::vector<Gauge*> of, std::vector<double> at,
               std::string source)
      : program_({formula}), source_(std::move(source)) {
    operands = std::move(of);
    times = std::move(at);
    for (int i = 0; i < static_cast<int>(operands.size()); ++i)
      partials_.emplace_back(std::vector{derivative_by_unknown(formula, i)});
  }

  void evaluate() override {
    values.resize(std::max<std::size_t>(times.size(), 1));
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = apply(program_, k, arguments(k, 0));
      if (!std::isfinite(values[k]))
        throw RunError(
            fmt::format("{} is not a finite number{}. Keep its denominators away from zero, as in "
                        "a / (b + 1e-9)",
                        source_, times.empty() ? "" : fmt::format(" at t = {:g}", times[k])));
    }
  }

  std::vector<double> exact_values() override {
    std::vector<std::vector<double>> known;
    for (Gauge* operand : operands)
      if (known.emplace_back(operand->exact_values()).empty()) return {};
    std::vector<double> exact(values.size());
    std::vector<double> at(known.size());
    for (std::size_t k = 0; k < exact.size(); ++k) {
      for (std::size_t i = 0; i < at.size(); ++i) at[i] = known[i][reading_of(i, k)];
      exact[k] = apply(program_, k, at);
    }
    return exact;
  }

  void sum_errors() override {
    deviations.assign(values.size(), {});
    for (std::size_t k = 0; k < values.size(); ++k) {
      Deviation& deviation = deviations[k];
      const std::vector<double> slopes = slopes_at(k, 0.5);
      for (std::size_t i = 0; i < operands.size(); ++i)
        deviation.add(slopes[i], operands[i]->deviations[reading_of(i, k)]);
      // What is left is of the third order, unless the formula has a pole or a kink nearby.
      const double rest = apply(program_, k, arguments(k, 1)) - values[k] - deviation.sum();
      deviation.doubt += std::isfinite(rest) ? 2 * std::abs(rest) : std::abs(values[k]);
    }
  }

  void pass_on(Purpose purpose, goal::Target& /*target*/) override {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::vector<double> slopes = slopes_at(k, purpose == Purpose::error ? 0.5 : 0);
      for (std::size_t i = 0; i < operands.size(); ++i)
        operands[i]->factors[reading_of(i, k)] += factors[k] * slopes[i];
    }
  }

 private:
  std::size_t reading_of(std::size_t operand, std::size_t k) const {
    return operands[operand]->values.size() > 1 ? k : 0;
  }

  /// The operands' values plus a part of their errors.
  std::vector<double> arguments(std::size_t k, double part) const {
    std::vector<double> at(operands.size());
    for (std::size_t i = 0; i < at.size(); ++i) {
      at[i] = operands[i]->values[reading_of(i, k)];
      if (part != 0) at[i] += part * operands[i]->deviations[reading_of(i, k)].sum();
    }
    return at;
  }

  double apply(const formula::Program& program, std::size_t k,
               const std::vector<double>& at) const {
    std::vector<const double*> unknowns(at.size());
    for (std::size_t i = 0; i < at.size(); ++i) unknowns[i] = &at[i];
    const double time = times.empty() ? 0 : times[k];
    double value = 0;
    program.evaluate({}, 1, &time, 1, &value, unknowns.data());
    return value;
  }

  std::vector<double> slopes_at(std::size_t k, double part) const {
    const std::vector<double> at = arguments(k, part);
    std::vector<double> slopes(at.size());
    for (std::size_t i = 0; i < at.size(); ++i)
      if (const double slope = apply(partials_[i], k, at); std::isfinite(slope)) slopes[i] = slope;
    return slopes;
  }

  formula::Program program_;
  std::vector<formula::Program> partials_;
  std::string source_;
};

}  // namespace

std::unique_ptr<Gauge> make_formula_gauge(const formula::Formula& formula,
                                          std::vector<Gauge*> operands, std::vector<double> times,
                                          std::string source) {
  return std::make_unique<FormulaGauge>(formula, std::move(operands), std::move(times),
                                        std::move(source));
}

}  // namespace slabflow::gauge
