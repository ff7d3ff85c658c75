#include <algorithm>
#include <cmath>

#include "slabflow/gauge/gauge.h"

namespace slabflow::gauge {
namespace {

/// At a singularity one more degree sees a small part of the error, and a norm has no history that
/// would show it.
constexpr double doubt_of_norm = 0.5;

/// The norm of an error e is the value at e of phi -> (e, phi) / |e|.
class NormGauge : public Gauge {
 public:
  NormGauge(Gauge& square, std::unique_ptr<Gauge> exact_square)
      : square_(square), exact_square_(std::move(exact_square)) {
    operands = {&square};
  }

  void evaluate() override { values = {0}; }

  std::vector<double> exact_values() override {
    if (!exact_square_) return {};
    exact_square_->evaluate();
    return {std::sqrt(std::max(0., exact_square_->values.front()))};
  }

  void sum_errors() override {
    const double square = square_.deviations.front().sum();
    inverse_norm_ = square > 0 ? 1 / std::sqrt(square) : 0;
    deviations.assign(1, {});
    deviations.front().add(inverse_norm_, square_.deviations.front());
    deviations.front().doubt += doubt_of_norm * deviations.front().sum();
    // Quadrature has then failed, which does not make the error zero.
    if (square <= 0) deviations.front().doubt += std::sqrt(square_.deviations.front().reach);
  }

  void pass_on(Purpose /*purpose*/, goal::Target& /*target*/) override {
    square_.factors.front() += inverse_norm_ * factors.front();
  }

 private:
  Gauge& square_;
  std::unique_ptr<Gauge> exact_square_;
  double inverse_norm_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> make_norm_gauge(Gauge& square, std::unique_ptr<Gauge> exact_square) {
  return std::make_unique<NormGauge>(square, std::move(exact_square));
}

}  // namespace slabflow::gauge
