#pragma once

#include <array>
#include <string>
#include <vector>

#include "slabflow/formula/formula.h"
#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/support/errors.h"

namespace slabflow::problem {

/// An `in(NAME)` in the formula of some key.
struct RegionUse {
  std::string name;
  std::string key;
  Origin origin;
};

/// The Mesh section of a case.
struct MeshDescription {
  struct NamedBoundary {
    std::string name;
    formula::Formula condition;
    Origin origin;
  };
  struct CurvedBoundary {
    enum class Shape { sphere, cylinder };
    std::string name;
    Shape shape = Shape::sphere;
    Point center{};
    Point axis{};
    Origin origin;
  };

  int dim = 2;
  /// A path that can be opened as it is; empty for a generated mesh.
  std::string file;
  std::string generator = "hyper_cube";
  std::string arguments = "0 : 1 : false";
  Origin file_origin, generator_origin, arguments_origin;
  formula::Formula keep_cells_where = 1;
  Origin keep_origin;
  std::vector<NamedBoundary> boundaries;
  std::vector<CurvedBoundary> curved_boundaries;
  using NamedRegion = NamedBoundary;
  std::vector<NamedRegion> regions{};
  /// Those of the whole case.
  std::vector<RegionUse> region_uses{};
  /// Multiplies the coordinates of the file or the generator.
  double scale = 1;
  Origin scale_origin{};
  /// The names of the boundaries that are joined.
  std::vector<std::array<std::string, 2>> periodic{};
  Origin periodic_origin{};
};

/// Throws InputError.
CoarseMesh make_coarse_mesh(const MeshDescription& description);

struct BoundaryName {
  std::string name;
  Origin origin;
};

/// For each patch of the mesh, the index of the name that covers it, or -1. A name from
/// Mesh/Boundaries wins over a physical name, that over a numeric id, and that over `default`.
/// Throws InputError for a name that the mesh lacks.
std::vector<int> match_boundaries(const CoarseMesh& mesh, const std::vector<BoundaryName>& names);

}  // namespace slabflow::problem
