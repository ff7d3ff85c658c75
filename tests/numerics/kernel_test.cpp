// The vectorised cell kernels against deal.II's FEValues.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>

#include <map>

#include "experiment.h"
#include "slabflow/form/element_matrix.h"
#include "slabflow/form/symbols.h"

namespace slabflow::numerics {
namespace {

constexpr int points_per_direction = 4;
/// Two components of unequal degree, so that rows cannot pass for columns.
const std::vector<int> degrees{3, 2};

/// Holds two lists of numbers together, relative to the largest of deal.II's.
class Comparison {
 public:
  void add(double ours, double theirs) {
    EXPECT_TRUE(std::isfinite(ours));
    largest_ = std::max(largest_, std::abs(theirs));
    difference_ = std::max(difference_, std::abs(ours - theirs));
  }
  /// Infinite or NaN if there was nothing to compare.
  double relative_difference() const { return difference_ / largest_; }

 private:
  double largest_ = 0;
  double difference_ = 0;
};

/// One cell or face of a region as deal.II sees it. Its map is the coarse mesh's, so it shares no
/// code with the kernels.
template <int dim>
class DealCell {
 public:
  DealCell(const Region& region, int lane)
      : coarse_(region.mesh.forest->coarse()),
        key_(region.mesh.cells[region.batch.cells[lane]]),
        coarse_cell_(region.mesh.forest->coarse_cell(key_.tree)),
        mapping_(coarse_.cells[coarse_cell_].chart_degree) {
    dealii::GridGenerator::hyper_cube(unit_cube_);
    mapping_.initialize(unit_cube_, [&](const auto& /*cell*/) { return support_points(); });
    for (const int degree : degrees) bases_.push_back(evaluated(degree, region.batch.face));
    for (int q = 0; q < region.rule.size(); ++q) points_.push_back(nearest(region, lane, q));
  }

  const dealii::FEValuesBase<dim>& basis(int component = 0) const { return *bases_[component]; }
  /// deal.II's index of the region's point `q`.
  unsigned point(int q) const { return points_[q]; }

 private:
  std::vector<dealii::Point<dim>> support_points() const {
    const unsigned degree = mapping_.get_degree();
    const dealii::QGaussLobatto<dim> nodes(degree + 1);
    std::vector<dealii::Point<dim>> points;
    for (const unsigned node :
         dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(degree)) {
      problem::CellPoint in_coarse{coarse_cell_};
      for (int d = 0; d < dim; ++d)
        in_coarse.reference[d] = key_.place()[d].at(nodes.point(node)[d]);
      const Point x = position(coarse_, in_coarse);
      points.emplace_back();
      for (int d = 0; d < dim; ++d) points.back()[d] = x[d];
    }
    return points;
  }

  /// FE_DGQ has the Gauss-Lobatto nodes in lexicographic order.
  std::unique_ptr<dealii::FEValuesBase<dim>> evaluated(int degree, int face) {
    const auto& element = *elements_.emplace_back(std::make_unique<dealii::FE_DGQ<dim>>(degree));
    const auto flags = dealii::update_values | dealii::update_gradients | dealii::update_hessians |
                       dealii::update_quadrature_points | dealii::update_JxW_values;
    if (face < 0) {
      auto values = std::make_unique<dealii::FEValues<dim>>(
          mapping_, element, dealii::QGauss<dim>(points_per_direction), flags);
      values->reinit(unit_cube_.begin());
      return values;
    }
    auto values = std::make_unique<dealii::FEFaceValues<dim>>(
        mapping_, element, dealii::QGauss<dim - 1>(points_per_direction),
        flags | dealii::update_normal_vectors);
    values->reinit(unit_cube_.begin(), face);
    return values;
  }

  /// The two order a face's points differently.
  unsigned nearest(const Region& region, int lane, int q) const {
    dealii::Point<dim> ours;
    for (int d = 0; d < dim; ++d) ours[d] = region.geometry.position()[d][q][lane];
    const auto& theirs = basis().get_quadrature_points();
    const auto is_closer = [&](const auto& a, const auto& b) {
      return a.distance(ours) < b.distance(ours);
    };
    return std::min_element(theirs.begin(), theirs.end(), is_closer) - theirs.begin();
  }

  const problem::CoarseMesh& coarse_;
  CellKey key_;
  unsigned coarse_cell_;
  dealii::Triangulation<dim> unit_cube_;
  dealii::MappingQCache<dim> mapping_;
  std::vector<std::unique_ptr<dealii::FE_DGQ<dim>>> elements_;
  std::vector<std::unique_ptr<dealii::FEValuesBase<dim>>> bases_;
  std::vector<unsigned> points_;
};

/// With b = (y, 2, 0), for trial functions (u, p) and the test function phi of u:
/// (3 + x) grad u . grad phi + (b . grad u + u) phi - lap u b . grad phi + p d phi / dy.
/// The last term has a constant coefficient, which on affine cells takes a path of its own.
Form sample_form(const Region& region) {
  const VectorValues& x = region.geometry.position();
  const VectorValues b{x[1], 2., 0.};
  const Unknown u(region, 0);
  const TestFunction phi(region, 0);
  Form form = (dot(b, grad(u)) + u) * phi;
  form -= laplacian(u) * dot(b, grad(phi));
  form += Unknown(region, 1) * phi.partial(1);
  form += dot((x[0] + 3.) * grad(u), grad(phi));
  return form;
}

/// The same form, for the test function i and the trial function j of one component.
template <int dim>
double sample_entry(const DealCell<dim>& cell, int i, int trial_component, int j) {
  const dealii::FEValuesBase<dim>& test = cell.basis(0);
  const dealii::FEValuesBase<dim>& trial = cell.basis(trial_component);
  double sum = 0;
  for (const unsigned q : test.quadrature_point_indices()) {
    const dealii::Tensor<1, dim>& grad_phi = test.shape_grad(i, q);
    const double u = trial.shape_value(j, q);
    if (trial_component == 1) {
      sum += u * grad_phi[1] * test.JxW(q);
      continue;
    }
    const dealii::Point<dim>& x = test.quadrature_point(q);
    const dealii::Tensor<1, dim>& grad_u = trial.shape_grad(j, q);
    dealii::Tensor<1, dim> b;
    b[0] = x[1];
    b[1] = 2;
    sum += ((3 + x[0]) * (grad_u * grad_phi) + (b * grad_u + u) * test.shape_value(i, q) -
            trace(trial.shape_hessian(j, q)) * (b * grad_phi)) *
           test.JxW(q);
  }
  return sum;
}

/// The kernels' results on some regions of a mesh, beside deal.II's.
template <int dim>
class Comparisons {
 public:
  explicit Comparisons(const MeshPtr& mesh) : field_(mesh, element_nodes(degrees[0]), 1) {
    for (int cell = 0; cell < mesh->size(); ++cell)
      for (int node = 0; node < field_.nodes_per_cell(); ++node)
        field_.at(cell, node) = std::uniform_real_distribution<>(-1, 1)(random_);
  }

  void add(const Batch& batch) {
    const Region region(*field_.mesh, batch, gauss(points_per_direction));
    for (int lane = 0; lane < batch.used; ++lane) {
      const DealCell<dim> cell(region, lane);
      add_geometry(region, lane, cell);
      add_derivatives(region, lane, cell);
      add_integrals(region, lane, cell);
      add_matrices(region, lane, cell, Direction::primal);
      add_matrices(region, lane, cell, Direction::dual);
    }
  }

  std::map<std::string, Comparison> by_quantity;

 private:
  void add_geometry(const Region& region, int lane, const DealCell<dim>& cell) {
    const Geometry& geometry = region.geometry;
    for (int q = 0; q < region.rule.size(); ++q) {
      const unsigned point = cell.point(q);
      by_quantity["JxW"].add(geometry.measure()[q][lane] * region.rule.weight(q),
                             cell.basis().JxW(point));
      for (int d = 0; d < dim; ++d) {
        by_quantity["position"].add(geometry.position()[d][q][lane],
                                    cell.basis().quadrature_point(point)[d]);
        if (region.batch.is_face())
          by_quantity["normal"].add(geometry.normal()[d][q][lane],
                                    cell.basis().normal_vector(point)[d]);
      }
    }
  }

  void add_derivatives(const Region& region, int lane, const DealCell<dim>& cell) {
    Evaluator evaluator(field_, region);
    const Values laplacians = evaluator.apply(region.geometry.laplacian(), 0);
    VectorValues gradients;
    for (int d = 0; d < dim; ++d) gradients[d] = evaluator.apply(region.geometry.partial(d), 0);
    for (int q = 0; q < region.rule.size(); ++q) {
      double value = 0;
      double laplacian = 0;
      dealii::Tensor<1, dim> gradient;
      for (int node = 0; node < field_.nodes_per_cell(); ++node) {
        const double coefficient = field_.at(region.batch.cells[lane], node);
        value += coefficient * cell.basis().shape_value(node, cell.point(q));
        gradient += coefficient * cell.basis().shape_grad(node, cell.point(q));
        laplacian += coefficient * trace(cell.basis().shape_hessian(node, cell.point(q)));
      }
      by_quantity["value"].add(evaluator.value(0)[q][lane], value);
      by_quantity["Laplacian"].add(laplacians[q][lane], laplacian);
      for (int d = 0; d < dim; ++d) by_quantity["gradient"].add(gradients[d][q][lane], gradient[d]);
    }
  }

  /// Of x phi + y d phi / dx, for each basis function phi.
  void add_integrals(const Region& region, int lane, const DealCell<dim>& cell) {
    Field covector(field_.mesh, *field_.nodes, 1);
    Integrator integrator(covector, region);
    integrator.add(Operator::identity(), region.geometry.position()[0], 0);
    integrator.add(region.geometry.partial(0), region.geometry.position()[1], 0);
    integrator.finish();
    const dealii::FEValuesBase<dim>& basis = cell.basis();
    for (int node = 0; node < covector.nodes_per_cell(); ++node) {
      double integral = 0;
      for (const unsigned q : basis.quadrature_point_indices()) {
        const dealii::Point<dim>& x = basis.quadrature_point(q);
        integral += (x[0] * basis.shape_value(node, q) + x[1] * basis.shape_grad(node, q)[0]) *
                    basis.JxW(q);
      }
      by_quantity["right side"].add(covector.at(region.batch.cells[lane], node), integral);
    }
  }

  /// A random entry of each row of each block.
  void add_matrices(const Region& region, int lane, const DealCell<dim>& cell,
                    Direction direction) {
    const bool is_dual = direction == Direction::dual;
    for (const auto& block : element_blocks(sample_form(region), region, degrees, direction)) {
      const int rows = cell.basis(block.row_component).dofs_per_cell;
      const int columns = cell.basis(block.column_component).dofs_per_cell;
      const std::vector<int>& order =
          entry_order(dim, degrees[block.row_component], degrees[block.column_component]);
      Comparison& comparison =
          by_quantity[fmt::format("{} block {}{}", is_dual ? "dual" : "primal", block.row_component,
                                  block.column_component)];
      for (int row = 0; row < rows; ++row) {
        const int column = static_cast<int>(random_() % columns);
        comparison.add(block.entries[order[row * columns + column]][lane],
                       is_dual ? sample_entry(cell, column, block.row_component, row)
                               : sample_entry(cell, row, block.column_component, column));
      }
    }
  }

  std::mt19937 random_{1};
  Field field_;
};

/// On all cells and boundary faces, after refining `levels` times towards one corner.
template <int dim>
void expect_fe_values(const std::string& keys, int levels, double tolerance) {
  const Experiment experiment(keys + prescribed_flow(dim, "0; 0; 0") +
                              elements("Transport", 1, 0, 0, 1));
  CellKey corner{0, dim};
  while (corner.level < levels) corner = corner.child(1);
  const MeshPtr mesh = experiment.coupled.forest.mesh({corner});
  Comparisons<dim> cells(mesh);
  for (int index = 0; index < mesh->batches(); ++index) cells.add(mesh->batch(index));
  Comparisons<dim> faces(mesh);
  for (const Batch& batch : mesh->boundary_batches) faces.add(batch);

  EXPECT_EQ(cells.by_quantity.size(), 10U);
  EXPECT_EQ(faces.by_quantity.size(), 11U);
  for (const auto& [quantity, comparison] : cells.by_quantity)
    EXPECT_LT(comparison.relative_difference(), tolerance) << quantity << " in cells";
  for (const auto& [quantity, comparison] : faces.by_quantity)
    EXPECT_LT(comparison.relative_difference(), tolerance) << quantity << " on faces";
}

TEST(Kernels, AgreeWithFEValuesOnAffineCells) {
  expect_fe_values<2>(generated(2, "general_cell", "0,0; 1,0.25; 0.5,2; 1.5,2.25 : true"), 2,
                      1e-12);
  expect_fe_values<3>(generated(3, "general_cell",
                                "0,0,0; 1,0.25,0; 0.5,2,0.25; 1.5,2.25,0.25; "
                                "0.25,0,1; 1.25,0.25,1; 0.75,2,1.25; 1.75,2.25,1.25 : true"),
                      2, 1e-12);
}

TEST(Kernels, AgreeWithFEValuesOnSkewedCells) {
  expect_fe_values<2>(skewed_box(2), 2, 1e-12);
  expect_fe_values<3>(skewed_box(3), 2, 1e-12);
}

TEST(Kernels, AgreeWithFEValuesOnCurvedCells) {
  expect_fe_values<2>(shell(2), 0, 1e-10);
  expect_fe_values<3>(shell(3), 0, 1e-10);
}

/// There the kernels lower the degree of the map as far as the chart's own accuracy allows.
TEST(Kernels, AgreeWithFEValuesOnRefinedCurvedCells) {
  expect_fe_values<2>(shell(2), 3, 1e-8);
  expect_fe_values<3>(shell(3), 1, 1e-6);
}

}  // namespace
}  // namespace slabflow::numerics
