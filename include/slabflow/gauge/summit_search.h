#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "slabflow/field/datum.h"
#include "slabflow/gauge/density.h"

namespace slabflow::gauge {

/// The highest point found in one cell, or on one face.
struct Summit {
  /// Minus infinity if the weight is zero at all points tried.
  double height = -HUGE_VAL;
  int cell = -1;
  int face = -1;
  Point reference{};
  /// How far apart the points were, and the range of their heights.
  double spacing = 0, range = 0;

  /// A point between them may be this high.
  double limit() const { return height + spacing * range; }
};

/// Finds the largest value of a function on the goal's domain or boundary, where its weight is not
/// zero. It looks at this rank's cells only.
class SummitSearch {
 public:
  using Landscape = std::function<Values(Sites&)>;

  /// The grid on each cell has that many points an axis.
  SummitSearch(const problem::Goal& goal, int dim, int points);

  /// One for each cell or face, from its grid, in an order that depends on the mesh alone.
  std::vector<Summit> scan(const Mesh& mesh, double time, const Landscape& landscape) const;
  /// Follows the scanned ones that may be the highest up to their tops, and gives that one.
  Summit climb(const Mesh& mesh, double time, const Landscape& landscape,
               std::vector<Summit> scanned) const;

 private:
  void scan_region(const Region& region, double time, const Landscape& landscape,
                   Summit* summits) const;
  /// A point with weight in a cell or face whose grid has none, by bisection with interval bounds.
  std::optional<Point> find_weight(const Region& region, int lane, double time) const;
  Summit zoom(const Mesh& mesh, double time, const Landscape& landscape, Summit summit) const;
  /// Drops the grid's points without weight, and adds those at which its lines leave the weight.
  void keep_weighted(const Mesh& mesh, double time, const Summit& around,
                     std::vector<Point>& grid) const;

  const problem::Goal& goal_;
  int points_;
  Datum weight_;
  /// Empty for a constant weight.
  std::optional<Density> mask_;
};

}  // namespace slabflow::gauge
