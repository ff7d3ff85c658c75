#pragma once

#include <vector>

#include "slabflow/field/field.h"

/// A layer that is thinner than a cell is smeared out in any degree, so the error's solve shows
/// only a part of its error. A goal's own dual tells whether that matters. A dual for several goals
/// does not, for one that counts little in it, so what such a goal reads of the layer is in doubt.
namespace slabflow::gauge {

/// By how much a solution may be off within a cell, beyond its estimated error, in units of the
/// error's range there: 1 where that is near the solution's own range, and fading with the square
/// of their ratio.
double smearing(double range_of_solution, double range_of_error);

/// For each cell, as a constant: by how much the solution may be off. Collective.
Field smeared_parts(const Field& solution, const Field& error);

/// Adds to each cell its smeared part times what the covector holds beyond the cell's mean, which
/// smearing keeps.
void add_smeared_reading(const Field& covector, const Field& smeared, std::vector<double>& doubts);

}  // namespace slabflow::gauge
