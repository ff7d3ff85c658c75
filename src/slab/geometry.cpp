#include "slabflow/slab/geometry.h"

#include <algorithm>

#include "slabflow/slab/forest.h"

namespace slabflow::slab {

Geometry::Geometry(const Mesh& mesh, const Batch& batch, const Rule& rule) : rule_(rule) {
  for (int lane = 0; lane < Lanes::count; ++lane) {
    const CellKey& cell = mesh.cells[batch.cells[lane]];
    charts_[lane] = &mesh.forest->chart(cell.tree);
    places_[lane] = cell.place();
    is_affine_ = is_affine_ && charts_[lane]->is_affine();
    degree_ = std::max(degree_, charts_[lane]->degree_at(cell.level));
  }
  invert(is_affine_ ? affine_jacobian() : curved_jacobian());
  if (!batch.is_face()) return;

  const VectorValues& across = inverse_[batch.face / 2];
  const Values length = square_root(dot(across, across));
  measure_ = measure_ * length;
  const Values outwards = (batch.face % 2 == 0 ? -1. : 1.) * reciprocal(length);
  for (int d = 0; d < rule.dim; ++d) normal_[d] = outwards * across[d];
}

Geometry::Matrix Geometry::affine_jacobian() {
  Matrix jacobian;
  for (int d = 0; d < rule_.dim; ++d)
    for (int a = 0; a < rule_.dim; ++a) {
      Lanes entry;
      bool is_zero = true;
      for (int lane = 0; lane < Lanes::count; ++lane) {
        entry[lane] = charts_[lane]->edges()[a][d] * places_[lane][a].length();
        is_zero = is_zero && entry[lane] == 0;
      }
      if (!is_zero) jacobian[d][a] = entry;
    }
  return jacobian;
}

Geometry::Matrix Geometry::curved_jacobian() {
  const Rule nodes(rule_.dim, element_nodes(degree_));
  for (int lane = 0; lane < Lanes::count; ++lane) {
    const Coordinates positions = charts_[lane]->positions(places_[lane], nodes);
    for (int d = 0; d < rule_.dim; ++d) {
      nodes_[d].resize(positions[d].size());
      for (std::size_t i = 0; i < positions[d].size(); ++i) nodes_[d][i][lane] = positions[d][i];
    }
  }
  Matrix jacobian;
  for (int d = 0; d < rule_.dim; ++d)
    for (int a = 0; a < rule_.dim; ++a) jacobian[d][a] = derivative(d, 1 + a);
  return jacobian;
}

Values Geometry::derivative(int coordinate, int slot) const {
  Factors factors{};
  for (int a = 0; a < rule_.dim; ++a)
    factors[a] = &value_table(element_nodes(degree_), *rule_.axes[a], Operator::orders[slot][a]);
  Values values = Values::uninitialised(rule_.size());
  contract(rule_.dim, factors, nodes_[coordinate].data(), values.data());
  return values;
}

void Geometry::invert(const Matrix& jacobian) {
  if (rule_.dim == 2) {
    inverse_[0] = {jacobian[1][1], -1. * jacobian[0][1]};
    inverse_[1] = {-1. * jacobian[1][0], jacobian[0][0]};
  } else {
    for (int a = 0; a < 3; ++a)
      for (int d = 0; d < 3; ++d) {
        const VectorValues& next = jacobian[(d + 1) % 3];
        const VectorValues& last = jacobian[(d + 2) % 3];
        inverse_[a][d] =
            next[(a + 1) % 3] * last[(a + 2) % 3] - next[(a + 2) % 3] * last[(a + 1) % 3];
      }
  }
  for (int d = 0; d < rule_.dim; ++d) measure_.add_product(inverse_[0][d], jacobian[d][0]);
  const Values scale = reciprocal(measure_);
  for (int a = 0; a < rule_.dim; ++a)
    for (int d = 0; d < rule_.dim; ++d) inverse_[a][d] = scale * inverse_[a][d];
}

const VectorValues& Geometry::position() const {
  if (position_) return *position_;
  position_.emplace();
  for (int d = 0; d < rule_.dim; ++d)
    (*position_)[d] = is_affine_ ? affine_position(d) : derivative(d, 0);
  return *position_;
}

Values Geometry::affine_position(int coordinate) const {
  Values position = Values::uninitialised(rule_.size());
  Lanes* values = position.data();
  for (int lane = 0; lane < Lanes::count; ++lane)
    values[0][lane] = charts_[lane]->origin()[coordinate];
  std::size_t filled = 1;
  for (int a = 0; a < rule_.dim; ++a) {
    Lanes start;
    Lanes length;
    for (int lane = 0; lane < Lanes::count; ++lane) {
      const double edge = charts_[lane]->edges()[a][coordinate];
      start[lane] = edge * places_[lane][a].at(0);
      length[lane] = edge * places_[lane][a].length();
    }
    const std::vector<double>& points = rule_.axes[a]->points;
    for (std::size_t q = points.size(); q-- > 0;) {
      const Lanes shift = start + points[q] * length;
      for (std::size_t i = 0; i < filled; ++i) values[q * filled + i] = values[i] + shift;
    }
    filled *= points.size();
  }
  return position;
}

Operator Geometry::partial(int direction) const {
  Operator result;
  for (int a = 0; a < rule_.dim; ++a) result.coefficients[1 + a] = inverse_[a][direction];
  return result;
}

Operator Geometry::along(const VectorValues& vector) const {
  Operator result;
  for (int a = 0; a < rule_.dim; ++a)
    for (int d = 0; d < rule_.dim; ++d)
      result.coefficients[1 + a].add_product(inverse_[a][d], vector[d]);
  return result;
}

Operator Geometry::tangential(int direction) const {
  Operator result = partial(direction);
  result.add(-1. * normal_[direction], along(normal_));
  return result;
}

const Operator& Geometry::laplacian() const {
  if (laplacian_) return *laplacian_;
  const int dim = rule_.dim;
  Operator result;
  for (int a = 0; a < dim; ++a)
    for (int b = 0; b < dim; ++b)
      for (int d = 0; d < dim; ++d)
        result.coefficients[Operator::second_slot(a, b)].add_product(inverse_[a][d],
                                                                     inverse_[b][d]);
  if (!is_affine_) {
    // The Laplacian of each coordinate must vanish, which fixes the first derivatives' share.
    VectorValues defect;
    for (int d = 0; d < dim; ++d)
      for (int slot = 4; slot < Operator::slots; ++slot)
        if (!result.coefficients[slot].is_zero())
          defect[d].add_product(result.coefficients[slot], derivative(d, slot));
    result.add(-1, along(defect));
  }
  return laplacian_.emplace(std::move(result));
}

}  // namespace slabflow::slab
