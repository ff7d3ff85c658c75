#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "slabflow/gauge/deviation.h"
#include "slabflow/goal/target.h"

namespace slabflow::gauge {

/// What a dual is to tell. They differ for an extreme, whose error may lie at another place.
enum class Purpose { derivative, error };

/// Reads one or more numbers off the solution, and their errors off the solution's error. Its
/// operands have been through each call before it, but for pass_on(). All calls are collective.
class Gauge {
 public:
  virtual ~Gauge() = default;

  /// Sets the values, and the times if they have any.
  virtual void evaluate() = 0;
  /// Those of the exact solution; empty if the case has none.
  virtual std::vector<double> exact_values() = 0;
  virtual std::optional<Point> place_of(std::size_t /*reading*/) { return {}; }

  /// Comes for the steps of the flow, and then for those of the transport, several at once.
  virtual void add_error(const ErrorStep& /*step*/) {}
  /// Sets the deviations, after all steps.
  virtual void sum_errors() = 0;

  /// Adds the sum of factors times values to the target, or to the factors of its operands.
  virtual void pass_on(Purpose purpose, goal::Target& target) = 0;

  std::vector<Gauge*> operands;
  std::vector<double> values, times;
  std::vector<Deviation> deviations;
  std::vector<double> factors;
};

std::unique_ptr<Gauge> make_plain_gauge(const goal::Setting& setting,
                                        const std::vector<CustomGoal>& custom_goals);

/// Unknown k of the formula stands for operand k. With `times`, an operand has a value for each of
/// them or one for all. Messages name `source`.
std::unique_ptr<Gauge> make_formula_gauge(const formula::Formula& formula,
                                          std::vector<Gauge*> operands, std::vector<double> times,
                                          std::string source);

/// The operand's largest value for a sign of 1, its least for -1, and that of largest size for 0.
std::unique_ptr<Gauge> make_peak_gauge(Gauge& operand, int sign);

/// Its value is zero, and its deviation the norm of an error. The deviation of `square` is the
/// square of that norm, and the value of `exact_square`, which may be null, the true one.
std::unique_ptr<Gauge> make_norm_gauge(Gauge& square, std::unique_ptr<Gauge> exact_square);

}  // namespace slabflow::gauge
