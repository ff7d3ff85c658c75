#include "slabflow/estimate/reconstruction.h"

#include <algorithm>

#include "slabflow/field/system_dofs.h"
#include "slabflow/field/transfer.h"

namespace slabflow::estimate {

using algebra::Dense;

namespace {

/// (node of degree 2 p in one half, node of degree p in one half): the polynomial through the
/// 2 p + 1 nodes of both halves. The node that they share counts half from each.
Dense patch_table(int degree, int to_half, int from_half) {
  const std::vector<double>& own = element_nodes(degree).points;
  std::vector<double> patch_nodes;
  for (int i = 0; i <= 2 * degree; ++i)
    patch_nodes.push_back(i <= degree ? own[i] / 2 : (1 + own[i - degree]) / 2);
  Dense table(2 * degree + 1, degree + 1);
  for (int i = 0; i < table.rows; ++i) {
    const std::vector<double> values =
        lagrange(patch_nodes, (to_half + element_nodes(2 * degree).points[i]) / 2);
    for (int j = 0; j <= degree; ++j) {
      const int node = from_half * degree + j;
      table(i, j) = values[node] * (node == degree ? 0.5 : 1);
    }
  }
  return table;
}

Field patch_interpolant(const Field& field) {
  const Mesh& mesh = *field.mesh;
  const int degree = field.degree();
  const std::array<Dense, 4> tables{patch_table(degree, 0, 0), patch_table(degree, 0, 1),
                                    patch_table(degree, 1, 0), patch_table(degree, 1, 1)};
  Field result(field.mesh, element_nodes(2 * degree), field.n_time_nodes);
  const int children = 1 << mesh.dim;
  std::vector<double> values(field.batch_size());
  std::vector<double> sums(children * result.batch_size());
  for (int first = 0; first < mesh.size(); first += children) {
    if (!mesh.starts_family(first)) throw RunError("a mesh has lost its patches of siblings");
    for (int from = 0; from < children; ++from) {
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = field.at(first + from, int(i));
      for (int to = 0; to < children; ++to) {
        Factors factors{};
        for (int d = 0; d < mesh.dim; ++d)
          factors[d] = &tables[2 * (to >> d & 1) + (from >> d & 1)];
        contract(mesh.dim, factors, values.data(), &sums[to * result.batch_size()],
                 field.n_time_nodes, from > 0);
      }
    }
    for (int to = 0; to < children; ++to)
      for (std::size_t i = 0; i < result.batch_size(); ++i)
        result.at(first + to, int(i)) = sums[to * result.batch_size() + i];
  }
  return result;
}

}  // namespace

BlockField temporal_weight(const BlockField& function, const BlockField& neighbour,
                           problem::Adaptivity::Reconstruction points, Direction direction) {
  // E u - u vanishes at all nodes but the first, where it is minus the jump.
  const int n_time_nodes = function.front().n_time_nodes;
  std::vector<double> nodes = gauss_lobatto(n_time_nodes + 1).points;
  if (points == problem::Adaptivity::Reconstruction::radau)
    std::copy_n(gauss_radau(n_time_nodes).points.begin(), n_time_nodes, nodes.begin() + 1);
  const bool is_dual = direction == Direction::dual;
  Dense shape(n_time_nodes + 1, 1);
  for (int i = 0; i <= n_time_nodes; ++i) {
    const double time = gauss_radau(n_time_nodes + 1).points[i];
    shape(i, 0) = lagrange(nodes, is_dual ? 1 - time : time).front();
  }
  BlockField own = at_time(function, is_dual ? 1 : 0);
  own.resize(neighbour.size());
  return map_time(difference(neighbour, own), shape);
}

BlockField spatial_weight(const BlockField& function) {
  BlockField weight;
  for (const Field& field : function) {
    Field& lifted = weight.emplace_back(patch_interpolant(field));
    add_to(lifted, -1, interpolate(field, *lifted.nodes));
  }
  return weight;
}

}  // namespace slabflow::estimate
