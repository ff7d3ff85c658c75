#include "slabflow/gauge/taps.h"

#include "slabflow/support/assertion.h"

namespace slabflow::gauge {

Taps integral_taps(const Rule1D& times, double length) {
  Taps taps{times.weights};
  for (double& weight : taps.own) weight *= length;
  return taps;
}

Taps instant_taps(const Rule1D& radau_points, double time, bool joins) {
  SLABFLOW_ASSERT(radau_points.points.back() == 1);
  std::vector<double> points = radau_points.points;
  if (joins) points.push_back(0);
  Taps taps{lagrange(points, time)};
  if (!joins) return taps;
  taps.before = taps.own.back();
  taps.own.pop_back();
  return taps;
}

}  // namespace slabflow::gauge
