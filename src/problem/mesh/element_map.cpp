#include "slabflow/problem/mesh/element_map.h"

#include <bitset>

#include "slabflow/problem/mesh/points.h"
#include "slabflow/support/assertion.h"

namespace slabflow::problem::mesh {
namespace {

constexpr int shape_count = 7;

using Lattice = std::vector<LatticePoint>;

bool has(Mask mask, int k) { return (mask >> k & 1U) != 0; }
int bit_count(Mask mask) { return static_cast<int>(std::bitset<6>(mask).count()); }

LatticePoint lattice_point(Mask mask, int value) {
  LatticePoint point{};
  for (int k = 0; k < 6; ++k) point[k] = has(mask, k) ? value : 0;
  return point;
}

Mask support_of(const LatticePoint& point) {
  Mask mask = 0;
  for (int k = 0; k < 6; ++k) mask |= point[k] > 0 ? 1U << k : 0;
  return mask;
}

Lattice make_lattice(Shape shape, int order);

/// Gmsh lists the nodes inside a shape like all those of the same shape of a lower order, and in a
/// prism, those along the height for each node inside the triangle.
Lattice inner_nodes(Shape shape, int order) {
  Lattice nodes;
  if (shape == Shape::line) {
    for (int i = 1; i < order; ++i) nodes.push_back({order - i, i});
  } else if (shape == Shape::prism) {
    for (const LatticePoint& base : inner_nodes(Shape::triangle, order)) {
      for (const LatticePoint& height : make_lattice(Shape::line, order - 2)) {
        nodes.push_back({base[0], base[1], base[2], height[0] + 1, height[1] + 1});
      }
    }
  } else {
    const std::vector<Mask>& factors = layout_of(shape).factors;
    nodes = make_lattice(shape, order - bit_count(factors.front()));
    for (LatticePoint& node : nodes) {
      for (const Mask factor : factors) {
        for (int k = 0; k < 6; ++k) node[k] += has(factor, k) ? 1 : 0;
      }
    }
  }
  return nodes;
}

/// A node of an edge or a face with these corners, in the coordinates of the whole element.
LatticePoint embedded(const LatticePoint& node, const Layout& side,
                      const std::vector<Mask>& corners, int order) {
  LatticePoint sum{};
  for (std::size_t c = 0; c < corners.size(); ++c) {
    int weight = 1;
    for (int k = 0; k < 6; ++k) weight *= has(side.corners[c], k) ? node[k] : 1;
    for (int k = 0; k < 6; ++k) sum[k] += has(corners[c], k) ? weight : 0;
  }
  for (int& entry : sum) entry /= side.factors.size() == 2 ? order : 1;
  return sum;
}

Lattice make_lattice(Shape shape, int order) {
  if (order <= 0) return Lattice(order == 0 ? 1 : 0);
  const Layout& layout = layout_of(shape);
  Lattice nodes;
  for (const Mask corner : layout.corners) nodes.push_back(lattice_point(corner, order));
  if (shape == Shape::point) return nodes;
  for (const std::vector<int>& side : layout.rim) {
    const Shape of_side =
        std::array{Shape::line, Shape::triangle, Shape::quadrilateral}[side.size() - 2];
    std::vector<Mask> corners;
    for (const int corner : side) corners.push_back(layout.corners[corner]);
    for (const LatticePoint& node : inner_nodes(of_side, order)) {
      nodes.push_back(embedded(node, layout_of(of_side), corners, order));
    }
  }
  for (const LatticePoint& node : inner_nodes(shape, order)) nodes.push_back(node);
  return nodes;
}

}  // namespace

int Layout::rank(Mask part) const { return bit_count(part) - bit_count(corners[0]); }

Barycentric Layout::center(Mask part) const {
  Barycentric at{};
  for (const Mask factor : factors) {
    for (int k = 0; k < 6; ++k) {
      if (has(part & factor, k)) at[k] = 1.0 / bit_count(part & factor);
    }
  }
  return at;
}

const Layout& layout_of(Shape shape) {
  // clang-format off
  static const std::array<Layout, shape_count> layouts{{
      {0, {1}, {1}, {}},
      {1, {0b11}, {1, 2}, {}},
      {2, {0b111}, {1, 2, 4}, {{0, 1}, {1, 2}, {2, 0}}},
      {2, {0b0011, 0b1100}, {0b0101, 0b0110, 0b1010, 0b1001}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {3, {0b1111}, {1, 2, 4, 8},
       {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1},
        {0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
      {3, {0b00111, 0b11000}, {0b01001, 0b01010, 0b01100, 0b10001, 0b10010, 0b10100},
       {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5},
        {0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
      {3, {0b000011, 0b001100, 0b110000},
       {0b010101, 0b010110, 0b011010, 0b011001, 0b100101, 0b100110, 0b101010, 0b101001},
       {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
        {6, 7}, {0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6},
        {4, 5, 6, 7}}}}};
  // clang-format on
  return layouts[static_cast<int>(shape)];
}

int dimension_of(Shape shape) { return layout_of(shape).dim; }
unsigned corner_count(Shape shape) { return layout_of(shape).corners.size(); }

const std::vector<LatticePoint>& lattice_of(Shape shape, int order) {
  SLABFLOW_ASSERT(1 <= order && order <= highest_order);
  static const auto lattices = [] {
    std::array<std::array<Lattice, highest_order + 1>, shape_count> all;
    for (int s = 0; s < shape_count; ++s) {
      for (int p = 1; p <= highest_order; ++p) all[s][p] = make_lattice(static_cast<Shape>(s), p);
    }
    return all;
  }();
  return lattices[static_cast<int>(shape)][order];
}

ElementMap::ElementMap(const Element& element, const std::vector<Point>& nodes)
    : layout_(layout_of(element.shape)), order_(element.order) {
  const Lattice& lattice = lattice_of(element.shape, order_);
  SLABFLOW_ASSERT(element.nodes.size() <= lattice.size());
  for (std::size_t i = 0; i < element.nodes.size(); ++i) {
    if (element.nodes[i] == no_vertex) continue;
    Barycentric at{};
    for (int k = 0; k < 6; ++k) at[k] = static_cast<double>(lattice[i][k]) / order_;
    const Point surplus = nodes[element.nodes[i]] - (*this)(at);
    terms_.emplace_back(lattice[i], surplus);
  }
}

Point ElementMap::operator()(const Barycentric& at) const {
  Point sum{};
  for (const auto& [node, surplus] : terms_) sum += bubble(node, at) * surplus;
  return sum;
}

/// On the part that the node is inside of, this is its Lagrange polynomial. Off that part, the
/// inner factors read the point's projection onto it, which keeps incomplete elements smooth.
double ElementMap::bubble(const LatticePoint& node, const Barycentric& at) const {
  const Mask support = support_of(node);
  double product = 1;
  for (const Mask factor : layout_.factors) {
    const Mask part = support & factor;
    double rest = 0;
    for (int k = 0; k < 6; ++k) rest += has(factor & ~part, k) ? at[k] : 0;
    for (int k = 0; k < 6; ++k) {
      if (!has(part, k)) continue;
      product *= at[k] * order_ / node[k];
      if (node[k] == order_) continue;
      const double projected = order_ * (at[k] + rest / bit_count(part));
      for (int j = 1; j < node[k]; ++j) product *= (projected - j) / (node[k] - j);
    }
  }
  return product;
}

}  // namespace slabflow::problem::mesh
