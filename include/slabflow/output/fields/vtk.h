#pragma once

#include <string>
#include <vector>

#include "slabflow/adapt/observer.h"

/// The content of VTK's XML files. File names are relative to the file that lists them.
namespace slabflow::output::vtk {

struct TimeStep {
  double time = 0;
  std::string file;
};

/// A .vtu file in double precision, with Lagrange cells above degree 1.
std::string grid(const adapt::Snapshot& snapshot, double time);

/// A .pvtu file that joins grids with the fields of `snapshot`.
std::string parallel_grid(const adapt::Snapshot& snapshot, double time,
                          const std::vector<std::string>& pieces);

/// A .pvd file.
std::string collection(const std::vector<TimeStep>& steps);

}  // namespace slabflow::output::vtk
