#pragma once

#include <vector>

#include "slabflow/field/datum.h"
#include "slabflow/formula/hidden_structure.h"
#include "slabflow/mesh/chart.h"

/// Quadrature of data that jump or peak inside a space-time cell.
namespace slabflow {

/// One cell or face of a region, over a time cell.
struct SpaceTimeCell {
  SpaceTimeCell(const Region& region, int lane, const Times& over);

  const Chart& chart;
  Place place;
  Rule rule;
  Times times;
};

/// A box that holds the cell, shrunk (`margin` = -1) or grown (1) by a hair in space.
formula::Box enclosure(const SpaceTimeCell& cell, int margin);

/// Bounds on the datum inside one cell of a region.
formula::Interval range_in(const Datum& datum, const Region& region, int lane, const Times& times);

/// Whether the datum is rough on the cell, its edges included, along the `wary` variables, or along
/// any even after two bisections.
bool is_sharp(const Datum& datum, const SpaceTimeCell& cell, formula::VariableSet wary);

struct Projection {
  /// [component][time][point]; empty if the datum is smooth on the cell.
  std::vector<double> values;
  double unresolved = 0;
};

/// The L2 projection onto the polynomials through the cell's Gauss points.
Projection project_by_bisection(const Datum& datum, const SpaceTimeCell& cell,
                                const Search& search);

/// What that projection leaves open, as means over the cell.
struct Leftovers {
  /// In the boxes that stay rough.
  formula::Hidden hidden;
  /// The size of the datum less its projection.
  double texture = 0;
};

/// `components` are the datum's, one by one, so that a large one does not cover a small one.
Leftovers leftovers_of_bisection(const Datum& datum,
                                 const std::vector<formula::Program>& components,
                                 const SpaceTimeCell& cell, const Search& search);

}  // namespace slabflow
