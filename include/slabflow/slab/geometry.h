#pragma once

#include <array>
#include <optional>

#include "slabflow/slab/chart.h"
#include "slabflow/slab/mesh.h"
#include "slabflow/slab/tensor.h"
#include "slabflow/slab/values.h"

namespace slabflow::slab {

/// A linear differential operator: a coefficient for each derivative in reference coordinates.
struct Operator {
  /// The value, the first derivatives, the pure and the mixed second ones.
  static constexpr int slots = 10;
  static constexpr std::array<std::array<int, 3>, slots> orders{{{0, 0, 0},
                                                                 {1, 0, 0},
                                                                 {0, 1, 0},
                                                                 {0, 0, 1},
                                                                 {2, 0, 0},
                                                                 {0, 2, 0},
                                                                 {0, 0, 2},
                                                                 {1, 1, 0},
                                                                 {1, 0, 1},
                                                                 {0, 1, 1}}};
  static int second_slot(int a, int b) { return a == b ? 4 + a : 6 + a + b; }

  static Operator identity(Values factor = 1);
  /// this += factor * other
  Operator& add(const Values& factor, const Operator& other);

  std::array<Values, slots> coefficients;
};

Operator operator*(const Values& factor, const Operator& other);

using VectorValues = std::array<Values, 3>;

Values dot(const VectorValues& a, const VectorValues& b);

/// The map of a batch of cells or faces at the points of a rule.
class Geometry {
 public:
  Geometry(const Mesh& mesh, const Batch& batch, const Rule& rule);

  const Place& place(int lane) const { return places_[lane]; }
  const VectorValues& position() const;
  /// Volume, or area, against that of the reference cell or face.
  const Values& measure() const { return measure_; }
  /// On a face, the outer unit normal.
  const VectorValues& normal() const { return normal_; }

  /// d / dx_direction
  Operator partial(int direction) const;
  /// vector . grad
  Operator along(const VectorValues& vector) const;
  /// On a face, that component of the gradient's tangential part.
  Operator tangential(int direction) const;
  const Operator& laplacian() const;

 private:
  using Matrix = std::array<VectorValues, 3>;

  Matrix affine_jacobian();
  Matrix curved_jacobian();
  Values affine_position(int coordinate) const;
  void invert(const Matrix& jacobian);
  /// A reference derivative of one coordinate.
  Values derivative(int coordinate, int slot) const;

  Rule rule_;
  bool is_affine_ = true;
  int degree_ = 1;
  std::array<const Chart*, Lanes::count> charts_{};
  std::array<Place, Lanes::count> places_{};
  std::array<std::vector<Lanes>, 3> nodes_;
  /// [reference direction][coordinate]
  Matrix inverse_;
  Values measure_;
  VectorValues normal_;
  mutable std::optional<VectorValues> position_;
  mutable std::optional<Operator> laplacian_;
};

}  // namespace slabflow::slab
