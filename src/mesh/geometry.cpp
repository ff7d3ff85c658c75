#include "slabflow/mesh/geometry.h"

#include <algorithm>

#include "slabflow/mesh/forest.h"
#include "slabflow/support/assertion.h"

// The map x(xi) has the Jacobian J[d][axis] = dx_d / dxi_axis: `d` counts the coordinates in
// space, and `axis` the directions of the reference cell.
namespace slabflow {

Geometry::Geometry(const Mesh& mesh, const Batch& batch, const Rule& rule) : rule_(rule) {
  SLABFLOW_ASSERT(rule.dim == mesh.dim && batch.face < 2 * mesh.dim);
  for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
    SLABFLOW_ASSERT(0 <= batch.cells[lane] && batch.cells[lane] < mesh.size());
    const CellKey& cell = mesh.cells[batch.cells[lane]];
    charts_[lane] = &mesh.forest->chart(cell.tree);
    places_[lane] = cell.place();
    is_affine_ = is_affine_ && charts_[lane]->is_affine();
    degree_ = std::max(degree_, charts_[lane]->degree_at(cell.level));
  }
  invert(is_affine_ ? affine_jacobian() : curved_jacobian());
  radial_ = mesh.forest->coarse().radial;
  if (radial_ >= 0)
    turn_about_axis(batch.patch >= 0 && mesh.forest->coarse().patches[batch.patch].on_axis);
  if (!batch.is_face()) return;

  // Nanson's formula: on a face xi_axis = const, n dS = +-det J grad xi_axis dS_reference.
  const VectorValues& across = inverse_[batch.face / 2];
  const Values length = square_root(dot(across, across));
  measure_ = measure_ * length;
  unturned_measure_ = unturned_measure_ * length;
  const Values outwards = (batch.face % 2 == 0 ? -1. : 1.) * reciprocal(length);
  for (int d = 0; d < rule.dim; ++d) normal_[d] = outwards * across[d];
}

/// An entry that vanishes in all lanes stays an empty Values, which later products skip.
Geometry::Matrix Geometry::affine_jacobian() {
  Matrix jacobian;
  for (int d = 0; d < rule_.dim; ++d)
    for (int axis = 0; axis < rule_.dim; ++axis) {
      VectorizedDouble entry;
      bool is_zero = true;
      for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
        entry[lane] = charts_[lane]->edges()[axis][d] * places_[lane][axis].length();
        is_zero = is_zero && entry[lane] == 0;
      }
      if (!is_zero) jacobian[d][axis] = entry;
    }
  return jacobian;
}

/// Of the charts' interpolants, which have one degree in all lanes.
Geometry::Matrix Geometry::curved_jacobian() {
  const Rule nodes(rule_.dim, element_nodes(degree_));
  for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
    const Coordinates positions = charts_[lane]->positions(places_[lane], nodes);
    for (int d = 0; d < rule_.dim; ++d) {
      nodes_[d].resize(positions[d].size());
      for (std::size_t node = 0; node < positions[d].size(); ++node)
        nodes_[d][node][lane] = positions[d][node];
    }
  }
  Matrix jacobian;
  for (int d = 0; d < rule_.dim; ++d)
    for (int axis = 0; axis < rule_.dim; ++axis) jacobian[d][axis] = derivative(d, 1 + axis);
  return jacobian;
}

Values Geometry::derivative(int coordinate, int slot) const {
  Factors factors{};
  for (int axis = 0; axis < rule_.dim; ++axis)
    factors[axis] =
        &value_table(element_nodes(degree_), *rule_.axes[axis], Operator::orders[slot][axis]);
  Values values = Values::uninitialised(rule_.size());
  contract(rule_.dim, factors, nodes_[coordinate].data(), values.data());
  return values;
}

/// Cramer's rule: the adjugate, det J by expanding along the first column, and their quotient.
void Geometry::invert(const Matrix& jacobian) {
  if (rule_.dim == 2) {
    inverse_[0] = {jacobian[1][1], -1. * jacobian[0][1]};
    inverse_[1] = {-1. * jacobian[1][0], jacobian[0][0]};
  } else {
    for (int axis = 0; axis < 3; ++axis)
      for (int d = 0; d < 3; ++d) {
        const VectorValues& next = jacobian[(d + 1) % 3];
        const VectorValues& last = jacobian[(d + 2) % 3];
        inverse_[axis][d] = next[(axis + 1) % 3] * last[(axis + 2) % 3] -
                            next[(axis + 2) % 3] * last[(axis + 1) % 3];
      }
  }
  for (int d = 0; d < rule_.dim; ++d) measure_.add_product(inverse_[0][d], jacobian[d][0]);
  const Values scale = reciprocal(measure_);
  for (int axis = 0; axis < rule_.dim; ++axis)
    for (int d = 0; d < rule_.dim; ++d) inverse_[axis][d] = scale * inverse_[axis][d];
}

void Geometry::turn_about_axis(bool is_on_axis) {
  if (!is_on_axis) radius_ = position()[radial_];
  unturned_measure_ = measure_;
  measure_ = 2 * M_PI * measure_ * radius_;
}

Values Geometry::inverse_radius(int coordinate) const {
  return coordinate == radial_ && !radius_.is_zero() ? reciprocal(radius_) : Values();
}

const VectorValues& Geometry::position() const {
  if (position_) return *position_;
  position_.emplace();
  for (int d = 0; d < rule_.dim; ++d)
    (*position_)[d] = is_affine_ ? affine_position(d) : derivative(d, 0);
  return *position_;
}

/// x = origin + sum of edge_axis xi_axis, one axis at a time. Each point of an axis gets a shifted
/// copy of what is filled; the first point comes last, since its copy overwrites the original.
Values Geometry::affine_position(int coordinate) const {
  Values position = Values::uninitialised(rule_.size());
  VectorizedDouble* values = position.data();
  for (int lane = 0; lane < VectorizedDouble::count; ++lane)
    values[0][lane] = charts_[lane]->origin()[coordinate];
  std::size_t filled = 1;
  for (int axis = 0; axis < rule_.dim; ++axis) {
    VectorizedDouble start;
    VectorizedDouble length;
    for (int lane = 0; lane < VectorizedDouble::count; ++lane) {
      const double edge = charts_[lane]->edges()[axis][coordinate];
      start[lane] = edge * places_[lane][axis].at(0);
      length[lane] = edge * places_[lane][axis].length();
    }
    const std::vector<double>& points = rule_.axes[axis]->points;
    for (std::size_t point = points.size(); point-- > 0;) {
      const VectorizedDouble shift = start + points[point] * length;
      for (std::size_t earlier = 0; earlier < filled; ++earlier)
        values[point * filled + earlier] = values[earlier] + shift;
    }
    filled *= points.size();
  }
  return position;
}

/// The chain rule: d/dx_d = sum of (dxi_axis / dx_d) d/dxi_axis.
Operator Geometry::partial(int direction) const {
  SLABFLOW_ASSERT(0 <= direction && direction < 3);
  Operator result;
  for (int axis = 0; axis < rule_.dim; ++axis)
    result.coefficients[1 + axis] = inverse_[axis][direction];
  return result;
}

Operator Geometry::along(const VectorValues& vector) const {
  Operator result;
  for (int axis = 0; axis < rule_.dim; ++axis)
    for (int d = 0; d < rule_.dim; ++d)
      result.coefficients[1 + axis].add_product(inverse_[axis][d], vector[d]);
  return result;
}

/// grad - n (n . grad)
Operator Geometry::tangential(int direction) const {
  Operator result = partial(direction);
  result.add(-1. * normal_[direction], along(normal_));
  return result;
}

/// The sum of (grad xi_a . grad xi_b) d^2/dxi_a dxi_b, and of (Laplace xi_a) d/dxi_a. Axial
/// symmetry adds (1 / r) d/dr.
const Operator& Geometry::laplacian() const {
  if (laplacian_) return *laplacian_;
  const int dim = rule_.dim;
  Operator result;
  for (int axis = 0; axis < dim; ++axis)
    for (int other_axis = 0; other_axis < dim; ++other_axis)
      for (int d = 0; d < dim; ++d)
        result.coefficients[Operator::second_slot(axis, other_axis)].add_product(
            inverse_[axis][d], inverse_[other_axis][d]);
  add_curvature(result);
  if (radial_ >= 0) result.add(inverse_radius(radial_), partial(radial_));
  return laplacian_.emplace(std::move(result));
}

Operator Geometry::second_derivatives(const Matrix& tensor) const {
  Operator result;
  for (int axis = 0; axis < rule_.dim; ++axis) {
    VectorValues row;
    for (int d = 0; d < rule_.dim; ++d) row[d] = dot(tensor[d], inverse_[axis]);
    for (int other_axis = axis; other_axis < rule_.dim; ++other_axis)
      result.coefficients[Operator::second_slot(axis, other_axis)].add_product(
          other_axis == axis ? 1 : 2, dot(row, inverse_[other_axis]));
  }
  add_curvature(result);
  if (radial_ >= 0) result.add(inverse_radius(radial_), along(tensor[radial_]));
  return result;
}

/// The second derivatives of each coordinate must vanish, which fixes the first derivatives' share.
void Geometry::add_curvature(Operator& second) const {
  if (is_affine_) return;
  VectorValues defect;
  for (int d = 0; d < rule_.dim; ++d)
    for (int slot = 4; slot < Operator::slots; ++slot)
      if (!second.coefficients[slot].is_zero())
        defect[d].add_product(second.coefficients[slot], derivative(d, slot));
  second.add(-1, along(defect));
}

}  // namespace slabflow
