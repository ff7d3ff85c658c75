#include "slabflow/goal/stiff_walls.h"

#include "slabflow/goal/conduction.h"
#include "slabflow/support/ranks.h"

namespace slabflow::goal {
namespace {

/// Drops what multiplies the test function's value on some walls, which is their flux.
class WithoutFlux : public Integrands {
 public:
  WithoutFlux(const Integrands& whole, const std::vector<char>& walls)
      : whole_(whole), walls_(walls) {
    degree_in_time = whole.degree_in_time;
    capacity = whole.capacity;
    has_loads = whole.has_loads;
  }

  std::vector<Test> loads(const Region& region, const Times& times,
                          const Search& search) const override {
    return whole_.loads(region, times, search);
  }

  std::vector<std::vector<Operator>> tests(const Region& region, const Times& times,
                                           const Search& search) const override {
    auto tests = whole_.tests(region, times, search);
    for (std::vector<Operator>& at_time : tests)
      for (Operator& test : at_time) drop_value(region, test);
    return tests;
  }

  std::vector<Form> forms(const Region& region, const Times& times,
                          const Search& search) const override {
    auto forms = whole_.forms(region, times, search);
    for (Form& form : forms)
      for (Product& product : form.derivative) drop_value(region, product.test);
    return forms;
  }

 private:
  void drop_value(const Region& region, Operator& test) const {
    if (region.batch.is_face() && walls_[region.batch.patch] != 0) test.coefficients[0] = {};
  }

  const Integrands& whole_;
  const std::vector<char>& walls_;
};

}  // namespace

std::vector<char> stiff_walls(const slab::Equation& equation, const slab::Step& step) {
  const Conduction conduction = conduction_of(equation).value();
  constexpr double stiff_ratio = 1e3;
  const Times times = step.times(gauss(3));
  const double rate = equation.is_steady ? 0 : 1 / step.length();
  const auto is_robin = [&](int patch) { return !conduction.robin_coefficients[patch].is_zero(); };
  const StepConductivity conductivity(equation, step);
  std::vector<double> excess(equation.boundaries.size());
  for_faces(*step.mesh(), gauss(3), is_robin, [&](const Region& region) {
    const Batch& batch = region.batch;
    const Values width = region.width_across();
    const Samples k = conduction.robin_coefficients[batch.patch].sample(region, times);
    const std::vector<Values> across = conductivity.across(region, times);
    const Samples capacity = conduction.capacity.sample(region, times);
    for (int m = 0; m < times.size(); ++m) {
      const Values behind = across[m] * reciprocal(width) + rate * capacity(0, m) * width;
      const VectorizedDouble integrals = region.integrals(k(0, m) - stiff_ratio * behind);
      for (int lane = 0; lane < batch.used; ++lane) excess[batch.patch] += integrals[lane];
    }
  });
  ranks::sum(excess);
  std::vector<char> is_stiff(excess.size());
  for (std::size_t patch = 0; patch < excess.size(); ++patch)
    is_stiff[patch] = static_cast<char>(excess[patch] > 0);
  return is_stiff;
}

std::vector<double> residual_without(const std::vector<char>& walls, const slab::StepEquation& of,
                                     const slab::Accuracy& accuracy, const BlockField& psi) {
  const WithoutFlux integrands(of.integrands, walls);
  return cell_products(residual({of.equation, of.step, integrands}, of.equation.order, accuracy),
                       psi);
}

}  // namespace slabflow::goal
