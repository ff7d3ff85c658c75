#include "slabflow/flow/surface_laplacian.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "slabflow/algebra/umfpack.h"
#include "slabflow/form/element_matrix.h"
#include "slabflow/form/symbols.h"
#include "slabflow/slab/boundary_values.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::flow {
namespace {

struct Entry {
  int row, column;
  double value;
};

/// The contributions of this rank's faces.
std::vector<Entry> own_entries(const SystemDoFs& dofs, const std::function<bool(int)>& chosen,
                               const std::vector<int>& numbers) {
  struct Link {
    int node, number;
    double weight;
  };
  const Mesh& mesh = *dofs.mesh();
  const Space& space = dofs.space(0);
  const std::vector<int>& order = entry_order(mesh.dim, space.degree, space.degree);
  std::vector<Entry> entries;
  for_faces(mesh, gauss(space.degree + 3), chosen, [&](const Region& region) {
    const Form form = dot(Unknown(region, 0).tangential_gradient(),
                          TestFunction(region, 0).tangential_gradient());
    const auto blocks = element_blocks(form, region, {space.degree}, Direction::primal);
    for (int lane = 0; lane < region.batch.used; ++lane) {
      std::vector<Link> links;
      for (const int node : slab::face_nodes(mesh.dim, space.degree, region.batch.face))
        space.for_unknowns(region.batch.cells[lane], node, [&](int unknown, double weight) {
          if (std::abs(weight) > 1e-12) links.push_back({node, numbers[unknown], weight});
        });
      for (const Link& row : links)
        for (const Link& column : links) {
          const int place = order[row.node * space.nodes_per_cell + column.node];
          entries.push_back({row.number, column.number,
                             row.weight * column.weight * blocks.front().entries[place][lane]});
        }
    }
  });
  return entries;
}

algebra::Sparse sum_of(std::vector<Entry> entries, int size) {
  std::stable_sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  });
  auto pattern = std::make_shared<algebra::Pattern>();
  Vector values;
  auto entry = entries.begin();
  for (int row = 0; row < size; ++row) {
    for (int column = -1; entry != entries.end() && entry->row == row; ++entry) {
      if (entry->column != column) {
        pattern->columns.push_back(column = entry->column);
        values.push_back(0);
      }
      values.back() += entry->value;
    }
    pattern->end_row();
  }
  return {pattern, std::move(values)};
}

/// The rows that are coupled, through any others, to one with a mark.
std::vector<char> connected_to(const Vector& marks, const algebra::Pattern& pattern) {
  std::vector<char> is_reached(marks.size());
  std::vector<int> front;
  const auto reach = [&](int row) {
    if (std::exchange(is_reached[row], 1) == 0) front.push_back(row);
  };
  for (int row = 0; row < pattern.rows(); ++row)
    if (marks[row] != 0) reach(row);
  while (!front.empty()) {
    const int row = front.back();
    front.pop_back();
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
      reach(pattern.columns[e]);
  }
  return is_reached;
}

}  // namespace

SurfaceLaplacian::SurfaceLaplacian(const SystemDoFs& dofs,
                                   const std::function<bool(int patch)>& chosen,
                                   const std::vector<char>& on_rim) {
  const Space& space = dofs.space(0);
  SLABFLOW_ASSERT(static_cast<int>(on_rim.size()) == space.size());
  const std::vector<char> on_patches = slab::unknowns_on(*dofs.mesh(), space, chosen);
  algebra::Distribution counted = space.distribution;
  for (int unknown = 0; unknown < space.size(); ++unknown)
    if (on_patches[unknown] == 0) counted.owned[unknown] = 0;
  const std::vector<int> numbers = counted.global_numbers();
  size_ = static_cast<int>(counted.total(Vector(space.size(), 1), 1));
  for (int unknown = 0; unknown < space.size(); ++unknown)
    if (on_patches[unknown] != 0)
      nodes_.push_back({unknown, numbers[unknown], counted.owned[unknown] != 0});
  on_rim_ = gather([&](int unknown) { return on_rim[unknown]; });

  algebra::Sparse matrix =
      sum_of(ranks::joined(ranks::all_gather(own_entries(dofs, chosen, numbers))), size_);
  const algebra::Pattern& pattern = *matrix.pattern;
  has_rim_ = connected_to(on_rim_, pattern);
  for (int row = 0; row < size_; ++row)
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1] && is_given(row); ++e)
      matrix.values[e] = pattern.columns[e] == row ? 1 : 0;
  // The rows get one size whatever the unit of length, so that the pivots do not depend on it.
  row_scales_.resize(size_);
  for (int row = 0; row < size_; ++row) {
    const auto first = matrix.values.begin() + std::ptrdiff_t(pattern.starts[row]);
    const auto last = matrix.values.begin() + std::ptrdiff_t(pattern.starts[row + 1]);
    row_scales_[row] = 1 / *std::max_element(first, last);
    std::for_each(first, last, [&](double& value) { value *= row_scales_[row]; });
  }
  factors_ = algebra::make_umfpack(matrix);
}

Vector SurfaceLaplacian::gather(const std::function<double(int unknown)>& value) const {
  Vector all(size_);
  for (const Node& node : nodes_)
    if (node.is_owned) all[node.number] = value(node.unknown);
  ranks::sum(all);
  return all;
}

Vector SurfaceLaplacian::solve(Vector load, const Vector& given) const {
  SLABFLOW_ASSERT(static_cast<int>(load.size()) == size_ && given.size() == load.size());
  for (int row = 0; row < size_; ++row)
    load[row] = is_given(row) ? given[row] : row_scales_[row] * load[row];
  return factors_->solve(load);
}

}  // namespace slabflow::flow
