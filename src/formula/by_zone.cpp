#include "slabflow/formula/by_zone.h"

#include "slabflow/support/assertion.h"

namespace slabflow::formula {

void evaluate_in_zones(const Program& program, std::size_t n_outputs,
                       const std::array<const double*, 3>& points,
                       const std::vector<const Zone*>& zones, const std::vector<double>& times,
                       double* values) {
  const std::size_t size = zones.size();
  if ((program.variables() & region_bit) == 0) {
    program.evaluate(points, size, times.data(), times.size(), values);
    return;
  }
  const std::size_t arrays = n_outputs * times.size();
  std::vector<double> run;
  for (std::size_t first = 0, n = 0; first < size; first += n) {
    SLABFLOW_ASSERT(zones[first] != nullptr);
    for (n = 1; first + n < size && zones[first + n] == zones[first];) ++n;
    std::array<const double*, 3> start = points;
    for (const double*& coordinate : start)
      if (coordinate != nullptr) coordinate += first;
    run.resize(arrays * n);
    program.within(*zones[first]).evaluate(start, n, times.data(), times.size(), run.data());
    for (std::size_t k = 0; k < arrays; ++k) std::copy_n(&run[k * n], n, values + k * size + first);
  }
}

}  // namespace slabflow::formula
