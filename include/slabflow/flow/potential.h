#pragma once

#include <array>
#include <optional>
#include <vector>

#include "slabflow/formula/program.h"
#include "slabflow/problem/coarse_mesh.h"

/// Formulas for the potential of a force that does not depend on time.
namespace slabflow::flow {

/// Some thousand points that stand for the domain.
struct Cloud {
  explicit Cloud(const problem::CoarseMesh& mesh);
  /// For a part of it, or of its boundary.
  Cloud(const problem::CoarseMesh& mesh, const std::vector<problem::Sample>& samples);

  std::size_t size() const { return weights.size(); }
  Point point(std::size_t i) const { return {points[0][i], points[1][i], points[2][i]}; }
  /// [formula][time][point], with zero for what is not finite.
  std::vector<double> sample(const std::vector<formula::Formula>& formulas,
                             const std::vector<double>& times = {0}) const;

  int dim;
  /// Holds the domain, if the cloud stands for all of it.
  formula::Box box{};
  /// The axes without their parts along periodic translations. A pressure varies only along them.
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::array<std::vector<double>, 3> points;
  std::vector<const formula::Zone*> zones;
  /// The roots of the points' volumes.
  std::vector<double> weights;
};

/// The polynomial whose gradient is closest to the force in the mean square. It is linear, unless a
/// higher degree leaves far less.
formula::Formula polynomial_potential(const std::vector<formula::Formula>& force,
                                      const Cloud& cloud);

/// That of the force's mean.
formula::Formula linear_potential(const std::vector<formula::Formula>& force, const Cloud& cloud);

/// Of a formula in one coordinate, as polynomials in pieces that are exact to rounding. Empty if it
/// is not finite in the box, or needs too many pieces.
std::optional<formula::Formula> antiderivative(const formula::Formula& formula, int direction,
                                               const formula::Box& box);

}  // namespace slabflow::flow
