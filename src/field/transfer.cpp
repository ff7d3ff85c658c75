#include "slabflow/field/transfer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "slabflow/mesh/counterpart.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

/// Cells in Morton order, each with `width` numbers.
struct Pieces {
  std::size_t width = 0;
  std::vector<CellKey> cells;
  std::vector<double> values;
};

/// Gives each rank the pieces that overlap its cells of the mesh, in the senders' order.
Pieces route(Pieces pieces, const Mesh& mesh) {
  SLABFLOW_ASSERT(pieces.values.size() == pieces.cells.size() * pieces.width);
  if (ranks::count() == 1) return pieces;
  ranks::Mail<CellKey> keys(ranks::count());
  ranks::Mail<double> values(ranks::count());
  for (std::size_t i = 0; i < pieces.cells.size(); ++i)
    for (const int rank : mesh.partition.ranks_of(pieces.cells[i])) {
      const double* first = &pieces.values[i * pieces.width];
      keys[rank].push_back(pieces.cells[i]);
      values[rank].insert(values[rank].end(), first, first + pieces.width);
    }
  pieces.cells = ranks::joined(ranks::exchange(std::move(keys)));
  pieces.values = ranks::joined(ranks::exchange(std::move(values)));
  return pieces;
}

/// Appends a piece of `from` under this key.
void copy_piece(const Pieces& from, std::size_t piece, const CellKey& key, Pieces& to) {
  const double* first = &from.values[piece * from.width];
  to.cells.push_back(key);
  to.values.insert(to.values.end(), first, first + from.width);
}

/// The same for pieces of another forest, without those that the mesh's forest lacks. Each forest
/// has its own order of trees.
Pieces route_across(const Pieces& pieces, const Forest& forest, const Mesh& mesh) {
  Pieces shared{pieces.width, {}, {}};
  for (std::size_t i = 0; i < pieces.cells.size(); ++i)
    if (const auto key = counterpart(pieces.cells[i], forest, *mesh.forest))
      copy_piece(pieces, i, *key, shared);
  shared = route(std::move(shared), mesh);
  if (std::is_sorted(shared.cells.begin(), shared.cells.end())) return shared;
  std::vector<std::size_t> order(shared.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return shared.cells[a] < shared.cells[b]; });
  Pieces sorted{pieces.width, {}, {}};
  for (const std::size_t i : order) copy_piece(shared, i, shared.cells[i], sorted);
  return sorted;
}

Pieces pieces_of(const Field& field) {
  Pieces pieces{field.batch_size(), field.mesh->cells, {}};
  pieces.values.resize(pieces.cells.size() * pieces.width);
  for (int cell = 0; cell < field.mesh->size(); ++cell) {
    const VectorizedDouble* from = field.batch(cell / VectorizedDouble::count);
    for (std::size_t i = 0; i < pieces.width; ++i)
      pieces.values[cell * pieces.width + i] = from[i][cell % VectorizedDouble::count];
  }
  return pieces;
}

void set_cell(Field& field, int cell, const double* values) {
  VectorizedDouble* to = field.batch(cell / VectorizedDouble::count);
  for (std::size_t i = 0; i < field.batch_size(); ++i)
    to[i][cell % VectorizedDouble::count] = values[i];
}

/// Adds what a piece gives to a cell that it contains or lies in. The meshes refine the same trees,
/// so no other overlap occurs, and the map between the two is a tensor product of 1D tables.
void add_piece(const Field& field, const CellKey& piece, const double* values, const CellKey& cell,
               const Rule1D& nodes, Mapping mapping, double* sum) {
  SLABFLOW_ASSERT(piece.contains(cell) || cell.contains(piece));
  const bool to_part = piece.level < cell.level;
  map_part(Rule(cell.dim, *field.nodes), Rule(cell.dim, nodes),
           to_part ? cell.place(piece.level) : piece.place(cell.level), mapping,
           to_part ? Towards::part : Towards::whole, values, sum, field.n_time_nodes, true);
}

/// With `extensive`, the field is a density against each cell's own reference volume.
Field transfer_cells(const Field& field, const MeshPtr& mesh, const Rule1D& nodes, Mapping mapping,
                     bool extensive) {
  SLABFLOW_ASSERT(field.mesh->dim == mesh->dim);
  const auto same_cell = part_table(*field.nodes, nodes, {}, mapping, Towards::part);
  if (field.mesh == mesh) return map_space(field, *same_cell, nodes);

  const Forest& forest = *field.mesh->forest;
  const Pieces pieces = &forest == mesh->forest ? route(pieces_of(field), *mesh)
                                                : route_across(pieces_of(field), forest, *mesh);
  // Most cells are in both meshes, and these go through the vector kernel together.
  Field shared(mesh, *field.nodes, field.n_time_nodes);
  std::vector<int> others;
  std::size_t next = 0;
  for (int cell = 0; cell < mesh->size(); ++cell) {
    while (next < pieces.cells.size() && pieces.cells[next] < mesh->cells[cell]) ++next;
    if (next < pieces.cells.size() && pieces.cells[next] == mesh->cells[cell])
      set_cell(shared, cell, &pieces.values[next * pieces.width]);
    else
      others.push_back(cell);
  }
  Field result = map_space(shared, *same_cell, nodes);

  std::vector<double> sum(result.batch_size());
  std::vector<double> values(pieces.width);
  for (const int cell : others) {
    const CellKey& key = mesh->cells[cell];
    std::fill(sum.begin(), sum.end(), 0.);
    const auto [first, last] = overlapping(pieces.cells, key);
    for (int piece = first; piece < last; ++piece) {
      const CellKey& from = pieces.cells[piece];
      // The cell's volume in units of the piece's.
      const double scale = extensive ? std::ldexp(1., key.dim * (from.level - key.level)) : 1;
      for (std::size_t i = 0; i < pieces.width; ++i)
        values[i] = scale * pieces.values[piece * pieces.width + i];
      add_piece(field, from, values.data(), key, nodes, mapping, sum.data());
    }
    set_cell(result, cell, sum.data());
  }
  return result;
}

}  // namespace

Field transfer(const Field& field, const MeshPtr& mesh, const Rule1D& nodes, Mapping mapping) {
  return transfer_cells(field, mesh, nodes, mapping, false);
}

Field transfer_covector(const Field& covector, const MeshPtr& mesh, const Rule1D& nodes) {
  const Rule1D& points = *covector.nodes;
  if (covector.mesh == mesh && size_of(nodes) <= size_of(points))
    return restrict_covector(covector, nodes);
  SLABFLOW_ASSERT(&points == &gauss(size_of(points)));
  // At Gauss points the mass matrix is the diagonal of the weights. Dividing by it gives the
  // function that represents the covector, which is projected and then tested with the new basis.
  Dense unweigh(size_of(points), size_of(points));
  for (int point = 0; point < unweigh.rows; ++point)
    unweigh(point, point) = 1 / points.weights[point];
  const Rule1D& enough = gauss(size_of(nodes));
  const Field density =
      transfer_cells(map_space(covector, unweigh, points), mesh, enough, Mapping::project, true);
  return map_space(density, test_table(nodes, enough), nodes);
}

std::vector<double> send_to_owners(const std::vector<CellKey>& cells,
                                   const std::vector<double>& values, const Mesh& mesh) {
  SLABFLOW_ASSERT(cells.size() == values.size());
  const Pieces pieces = route({1, cells, values}, mesh);
  std::vector<double> result(mesh.size());
  for (std::size_t i = 0; i < pieces.cells.size(); ++i) {
    const auto [first, last] = mesh.overlapping(pieces.cells[i]);
    if (first < last) result[first] += pieces.values[i];
  }
  return result;
}

}  // namespace slabflow
