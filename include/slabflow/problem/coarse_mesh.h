#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "slabflow/formula/zone.h"
#include "slabflow/support/point.h"

namespace slabflow::problem {

/// A set of boundary faces that no name tells apart.
struct BoundaryPatch {
  /// The first name of Mesh/Boundaries that matches, or empty.
  std::string formula_name;
  /// The mesh file's physical names.
  std::vector<std::string> physical_names;
  unsigned id = 0;
  /// A face can be in several physical groups; `id` is the first.
  std::vector<unsigned> further_ids{};
  /// Its faces lie on the axis of symmetry. They have no area, and take no condition.
  bool on_axis = false;
  /// Its faces part a solid from the fluid, so only the fluid's mesh has them.
  bool on_solid = false;
};

/// A physical group or an id of the mesh file.
struct MeshGroup {
  /// Empty if the file gives it none.
  std::string name;
  unsigned id = 0;
  /// That of its elements.
  int dim = 0;
  std::size_t elements = 0;
  /// Its faces between two cells, where no condition can hold, and the centre of one.
  std::size_t interior_faces = 0;
  Point interior_place{};
};

/// Where a boundary face has its id from. All but `given` mean id 0.
enum class IdSource : unsigned char { given, untagged, laid_bare };

/// A quadrilateral or hexahedron. Vertices and faces are in deal.II's order: vertices
/// lexicographic with x fastest, and face 2 d + s where reference coordinate d equals s.
struct CoarseCell {
  std::array<unsigned, 8> vertices{};
  /// The index into CoarseMesh::patches of each face, or -1 for an interior one.
  std::array<int, 6> patches{-1, -1, -1, -1, -1, -1};
  /// The cell is the image of the unit cube under a tensor polynomial of this degree...
  int chart_degree = 1;
  /// ...with these values at the Gauss-Lobatto points, lexicographic. Neighbours' charts agree on
  /// their common face, and refined cells are parts of the chart, so children tile their parent.
  std::vector<Point> chart;
  /// The index of its part of the domain: the cells that can be reached through faces. Parts share
  /// no vertex.
  int part = 0;
  std::array<IdSource, 6> id_sources{};
  /// The ids of its physical groups or its material, without 0. CoarseMesh::groups has their names.
  std::vector<unsigned> group_ids{};
  /// The index into CoarseMesh::zones.
  unsigned zone = 0;
};

/// A set of cells that `in(NAME)` can ask for: by its name, or by the id that the source gives it.
struct MeshRegion {
  std::string name;
  std::optional<unsigned> id;

  /// What stands for it in the zones of its cells.
  std::string key() const { return name.empty() ? std::to_string(id.value_or(0)) : name; }
};

struct CellPoint {
  unsigned cell = 0;
  /// In the unit cube.
  Point reference{};
};

/// Two boundaries that a translation joins. Their faces count as interior ones, and have no patch.
struct PeriodicPair {
  /// A face of the first boundary, and its image in the second.
  struct Faces {
    std::array<unsigned, 2> cells{};
    std::array<int, 2> faces{};
    /// For each vertex of the first cell that is in the face, the number of its image in the
    /// second.
    std::array<int, 8> vertices{};
  };

  std::array<std::string, 2> names;
  /// From the first to the second.
  Point translation{};
  std::vector<Faces> faces;
  /// The patches that these faces had.
  std::vector<BoundaryPatch> patches;
};

/// The mesh before any refinement. Its cells have positive volume and are oriented as
/// dealii::Triangulation::create_triangulation needs them.
struct CoarseMesh {
  int dim = 2;
  std::vector<Point> vertices;
  std::vector<CoarseCell> cells;
  std::vector<BoundaryPatch> patches;
  /// The names of Mesh/Boundaries that hold on some face, first match or not, and the others.
  std::vector<std::string> matching_names{}, idle_names{};
  /// The number of parts; see CoarseCell::part.
  int parts = 1;
  std::vector<MeshGroup> groups{};
  /// What the mesh's source holds that may not be what the user meant, each with its remedy.
  std::vector<std::string> warnings{};
  /// Under axial symmetry the coordinate that is the radius r, and -1 otherwise. Volumes and areas
  /// are then those of the whole body, with the factor 2 pi r.
  int radial = -1;
  /// Whether the cells are pieces of the file's triangles, tetrahedra or prisms.
  bool is_split = false;
  /// The share of the volume that seems to lie between the boundary and the smooth shape which it
  /// stands for, and where most of it is. No refinement lessens it.
  double misplaced_share = 0;
  Point misplaced_place{};
  std::vector<MeshRegion> regions{};
  /// Each combination of regions that some cell is in.
  std::vector<formula::Zone> zones{formula::Zone()};

  const formula::Zone& zone_of(unsigned cell) const { return zones[cells[cell].zone]; }
  std::vector<PeriodicPair> periodic_pairs{};
  /// Whether the mesh file has periodic pairs of its own, which are not used.
  bool file_has_pairs = false;
  /// Of a mesh that is a part of another: each cell's index there, ascending. Else empty.
  std::vector<unsigned> whole_cells{};
};

Point position(const CoarseMesh& mesh, const CellPoint& point);

/// Empty if the point lies outside the domain by more than rounding.
std::optional<CellPoint> locate(const CoarseMesh& mesh, const Point& point);

/// A quadrature point, for the checks that look at data before any solve.
struct Sample {
  Point position{};
  double weight = 0;
  /// On the boundary only: the outer unit normal and the patch.
  Point normal{};
  int patch = -1;
  unsigned cell = 0;
};

/// Gauss points, `n` a direction, of every cell or of every boundary face.
std::vector<Sample> volume_samples(const CoarseMesh& mesh, int n);
std::vector<Sample> boundary_samples(const CoarseMesh& mesh, int n);

}  // namespace slabflow::problem
