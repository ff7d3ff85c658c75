#pragma once

#include <set>
#include <string>
#include <vector>

#include "slabflow/adapt/observer.h"

/// The content of VTK's XML files. File names are relative to the file that lists them.
namespace slabflow::output::vtk {

struct TimeStep {
  double time = 0;
  std::string file;
};

/// The arrays that single precision, in which deal.II writes, would spoil.
struct DoubleArrays {
  bool points = false;
  std::set<std::string> node_fields;
};

/// Collective, since all pieces of a grid must have the same types.
DoubleArrays double_arrays(const adapt::Snapshot& snapshot);

/// A .vtu file by DataOutBase, with Lagrange cells above degree 1.
std::string grid(const adapt::Snapshot& snapshot, const DoubleArrays& doubles, double time);

/// A .pvtu file that joins grids with the fields of `snapshot`.
std::string parallel_grid(const adapt::Snapshot& snapshot, const DoubleArrays& doubles, double time,
                          const std::vector<std::string>& pieces);

/// A .pvd file. Unlike deal.II's, its times read back exactly.
std::string collection(const std::vector<TimeStep>& steps);

}  // namespace slabflow::output::vtk
