#pragma once

#include <array>
#include <map>
#include <vector>

#include "slabflow/problem/coarse_mesh.h"
#include "slabflow/problem/mesh_description.h"
#include "slabflow/support/errors.h"

/// The steps from a MeshDescription to a CoarseMesh; make_coarse_mesh gives their order.
namespace slabflow::problem::mesh {

/// The sorted vertices of a vertex, edge or face, filled up with no_vertex.
using Key = std::array<unsigned, 4>;
constexpr unsigned no_vertex = ~0U;

/// A mesh in the making. Until connect_faces, every face has a patch: patch 0, with id 0, unless
/// the source gave it another.
struct Draft {
  CoarseMesh mesh;
  /// Of each vertex: 0 if it is the source's own, else the dimension of what it is the centre of.
  std::vector<int> ranks;
  /// The mesh file, or the generator's arguments.
  Origin origin;
  /// The line of each cell in that file.
  std::vector<int> lines;
  /// The pairs of cells that share a face, from connect_faces on.
  std::vector<std::array<unsigned, 2>> neighbours{};
  /// The number that each vertex had when the cells were made.
  std::vector<unsigned> first_numbers{};
  /// Gmsh's curve or surface of a face, by those numbers, where the file tells it.
  std::map<Key, int> entities{};
  /// Whether the file has the format in which Gmsh lists them.
  bool lists_entities = false;
  /// Whether the interior may change to untangle curved cells. The cells then have the orientation
  /// of their straight elements.
  bool mends = false;

  Origin origin_of(std::size_t cell) const { return {origin.file, lines[cell]}; }
};

/// A cell whose Jacobian is not positive.
class TangledCell : public InputError {
 public:
  using InputError::InputError;
};

Key key_of(const std::vector<unsigned>& vertices);
/// The vertices of a face in a cycle, counter-clockwise as seen from outside; in 2D, with the cell
/// on their left.
std::vector<unsigned> face_cycle(int dim, const CoarseCell& cell, int face);

Draft generate_mesh(const MeshDescription& description);
Draft read_mesh(const MeshDescription& description, bool mends);

/// Drops the cells that `Keep cells where` rejects, and the vertices that no cell uses.
void select_cells(Draft& draft, const MeshDescription& description);
void drop_unused_vertices(Draft& draft);
/// Mirrors the cells of negative volume.
void mirror_inverted_cells(CoarseMesh& mesh);
/// Turns cells so that neighbours agree on the direction of their edges, as far as that can be.
void align_edges(CoarseMesh& mesh);
/// Marks the interior faces, and refuses cells that fold over their neighbours. Warns of groups
/// that have such faces.
void connect_faces(Draft& draft);
/// Gives cells that meet only in a point or an edge vertices of their own, so that nothing passes
/// there, and warns of it, and of contacts that this cannot undo.
void separate_contacts(Draft& draft);
void number_parts(Draft& draft);
/// The first cell whose Jacobian is not positive throughout, if there is one.
std::optional<unsigned> find_tangled_cell(const CoarseMesh& mesh);
/// Moves inner vertices so that no cell is tangled or nearly so, as far as it can.
void untangle(CoarseMesh& mesh);
/// Refuses cells that cover one another, or that touch without sharing their vertices.
void check_overlaps(const Draft& draft);

/// Evaluates Mesh/Boundaries and renumbers the patches. Faces with a name in `settled` keep it.
void name_boundaries(CoarseMesh& mesh, const MeshDescription& description,
                     const std::vector<BoundaryName>& settled = {});
/// Bends the cells at each `Curved boundary`.
void curve_boundaries(Draft& draft, const MeshDescription& description);
/// Finds the misplaced share of the volume, and warns of facets that seem to stand for a curve.
void warn_of_facets(Draft& draft, const MeshDescription& description);

}  // namespace slabflow::problem::mesh
