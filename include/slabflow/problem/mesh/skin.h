#pragma once

#include <array>
#include <vector>

#include "slabflow/problem/mesh/draft.h"

// The faces that bound the domain or a group of cells, and how they meet.
namespace slabflow::problem::mesh {

struct SkinFace {
  unsigned cell = 0;
  int face = 0;
  std::vector<unsigned> cycle;
  /// 0 on the boundary, and another number for each pair of groups that it separates.
  int sheet = 0;
  /// Gmsh's curve or surface, or 0.
  int entity = 0;
  /// Whether its vertices do not tell its shape.
  bool is_bent = false;
};

/// A vertex in 2D, or an edge in 3D, between two faces of one sheet.
struct SkinJoint {
  std::array<std::size_t, 2> faces{};
  /// The same vertex twice in 2D.
  std::array<unsigned, 2> ends{};
  /// Between the normals, in radians; positive where the domain is convex.
  double angle = 0;
};

struct Skin {
  std::vector<SkinFace> faces;
  std::vector<SkinJoint> joints;
  /// The vertices at which a sheet ends.
  std::vector<unsigned> rim;
};

/// The borders between physical groups count only `with_borders`.
Skin skin_of(const Draft& draft, bool with_borders);

}  // namespace slabflow::problem::mesh
