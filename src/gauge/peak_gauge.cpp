#include <algorithm>
#include <cmath>

#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {
namespace {

/// The extreme of another gauge's values. Each value whose error may lift it beyond counts.
class PeakGauge : public Gauge {
 public:
  PeakGauge(Gauge& operand, int sign) : operand_(operand), sign_(sign) { operands = {&operand}; }

  void evaluate() override {
    peak_ = peak_of(operand_.values);
    values = {operand_.values[peak_]};
    times = {operand_.times[peak_]};
  }

  std::vector<double> exact_values() override {
    const std::vector<double> exact = operand_.exact_values();
    return exact.empty() ? exact : std::vector{exact[peak_of(exact)]};
  }

  std::optional<Point> place_of(std::size_t /*reading*/) override {
    return operand_.place_of(peak_);
  }

  void sum_errors() override {
    std::vector<double> corrected = operand_.values;
    for (std::size_t k = 0; k < corrected.size(); ++k) corrected[k] += operand_.deviations[k].sum();
    const std::size_t truer = peak_of(corrected);
    Deviation deviation = operand_.deviations[truer];
    // The shift of the peak takes back a part of that reading's error.
    if (const double sum = deviation.sum(); truer != peak_ && sum != 0)
      for (double& share : deviation.shares) share *= (corrected[truer] - values.front()) / sum;
    for (std::size_t k = 0; k < corrected.size(); ++k)
      deviation.doubt = std::max(deviation.doubt, excess(k) - 2 * deviation.size());
    deviations = {deviation};
  }

  void pass_on(Purpose purpose, goal::Target& /*target*/) override {
    std::vector<double> weights(operand_.values.size());
    double sum = 0;
    for (std::size_t k = 0; k < weights.size() && purpose == Purpose::error; ++k)
      sum += weights[k] = std::pow(std::max(0., excess(k)), 2);
    if (!std::isnormal(sum)) {
      operand_.factors[peak_] += factors.front();
      return;
    }
    const double factor = factors.front() * deviations.front().sign() / sum;
    for (std::size_t k = 0; k < weights.size(); ++k)
      operand_.factors[k] += factor * weights[k] * operand_.deviations[k].sign();
  }

 private:
  double height(double value) const { return sign_ == 0 ? std::abs(value) : sign_ * value; }

  std::size_t peak_of(const std::vector<double>& list) const {
    const auto is_lower = [&](double a, double b) { return height(a) < height(b); };
    return std::max_element(list.begin(), list.end(), is_lower) - list.begin();
  }

  /// How far a reading's true value may lie beyond the peak.
  double excess(std::size_t k) const {
    const Deviation& deviation = operand_.deviations[k];
    return height(operand_.values[k]) - height(values.front()) + 2 * deviation.size() +
           deviation.doubt;
  }

  Gauge& operand_;
  int sign_;
  std::size_t peak_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> make_peak_gauge(Gauge& operand, int sign) {
  return std::make_unique<PeakGauge>(operand, sign);
}

}  // namespace slabflow::gauge
