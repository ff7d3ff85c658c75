#pragma once

#include <array>
#include <optional>

#include "slabflow/basis/tables.h"
#include "slabflow/mesh/chart.h"
#include "slabflow/mesh/mesh.h"
#include "slabflow/mesh/operator.h"

namespace slabflow {

/// The map of a batch of cells or faces at the points of a rule.
class Geometry {
 public:
  Geometry(const Mesh& mesh, const Batch& batch, const Rule& rule);

  const Place& place(int lane) const { return places_[lane]; }
  const VectorValues& position() const;
  /// Volume, or area, against that of the reference cell or face.
  const Values& measure() const { return measure_; }
  /// The same in the plane of the mesh: without the factor 2 pi r of axial symmetry.
  const Values& unturned_measure() const { return radial_ < 0 ? measure_ : unturned_measure_; }
  /// 1 / r if that coordinate is the radius, and otherwise zero, as it is on the axis itself.
  Values inverse_radius(int coordinate) const;
  /// On a face, the outer unit normal.
  const VectorValues& normal() const { return normal_; }

  /// d / dx_direction
  Operator partial(int direction) const;
  /// vector . grad
  Operator along(const VectorValues& vector) const;
  /// On a face, that component of the gradient's tangential part.
  Operator tangential(int direction) const;
  const Operator& laplacian() const;
  /// div(tensor grad) without the derivatives of the tensor, which is symmetric.
  Operator second_derivatives(const std::array<VectorValues, 3>& tensor) const;

 private:
  using Matrix = std::array<VectorValues, 3>;

  Matrix affine_jacobian();
  Matrix curved_jacobian();
  Values affine_position(int coordinate) const;
  void turn_about_axis(bool is_on_axis);
  void invert(const Matrix& jacobian);
  /// A reference derivative of one coordinate.
  Values derivative(int coordinate, int slot) const;
  /// Completes second derivatives in reference coordinates by the first ones of a curved cell.
  void add_curvature(Operator& second) const;

  Rule rule_;
  bool is_affine_ = true;
  int degree_ = 1;
  std::array<const Chart*, VectorizedDouble::count> charts_{};
  std::array<Place, VectorizedDouble::count> places_{};
  std::array<std::vector<VectorizedDouble>, 3> nodes_;
  /// [reference direction][coordinate]
  Matrix inverse_;
  int radial_ = -1;
  Values measure_, unturned_measure_, radius_;
  VectorValues normal_;
  mutable std::optional<VectorValues> position_;
  mutable std::optional<Operator> laplacian_;
};

}  // namespace slabflow
