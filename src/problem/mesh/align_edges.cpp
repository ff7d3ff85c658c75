#include <deal.II/grid/grid_tools.h>

#include <algorithm>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {
namespace {

template <int dim>
void align(CoarseMesh& mesh) {
  std::vector<dealii::CellData<dim>> ordered(mesh.cells.size());
  for (std::size_t c = 0; c < ordered.size(); ++c) {
    std::copy_n(mesh.cells[c].vertices.begin(), 1 << dim, ordered[c].vertices.begin());
  }
  // Some 3D meshes have no such order. They stay as they are, which deal.II can work with.
  dealii::GridTools::consistently_order_cells(ordered);
  for (std::size_t c = 0; c < ordered.size(); ++c) {
    const std::array<unsigned, 8>& before = mesh.cells[c].vertices;
    std::array<unsigned, 8> former{};
    for (int v = 0; v < 1 << dim; ++v) {
      former[v] = std::find(before.begin(), before.end(), ordered[c].vertices[v]) - before.begin();
    }
    mesh.cells[c] = turned(dim, mesh.cells[c], former);
  }
}

}  // namespace

void align_edges(CoarseMesh& mesh) { mesh.dim == 2 ? align<2>(mesh) : align<3>(mesh); }

}  // namespace slabflow::problem::mesh
