// The velocity that the transport sees.

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include "experiment.h"

namespace slabflow::numerics {
namespace {

std::string stirred_box(int dim, int degree) {
  return box(dim) + elements("Flow", degree, 1, 1, 1) + elements("Transport", 1, 0, 1, 2) +
         key("Flow/Force", vector_in(dim, "100 * sin(4*y + w + t); 100 * x*y; 50 * x"));
}

/// A mesh of the unit cube, and Q_k on it, as deal.II has them.
template <int dim>
class DealMesh {
 public:
  DealMesh(const slab::Mesh& mesh, int degree) : mesh_(mesh), element_(degree) {
    dealii::GridGenerator::hyper_cube(triangulation_);
    while (static_cast<int>(triangulation_.n_active_cells()) < mesh.size()) {
      for (const slab::CellKey& key : mesh.cells)
        if (const auto cell = find(triangulation_, key); cell->level() < key.level)
          cell->set_refine_flag();
      triangulation_.execute_coarsening_and_refinement();
    }
    handler.reinit(triangulation_);
    handler.distribute_dofs(element_);
    dealii::DoFTools::make_hanging_node_constraints(handler, constraints);
    constraints.close();
  }

  /// Of a field's first layer.
  dealii::Vector<double> values_of(const slab::Field& field) const {
    dealii::Vector<double> values(handler.n_dofs());
    const std::vector<unsigned> order = element_.get_poly_space_numbering_inverse();
    std::vector<dealii::types::global_dof_index> dofs(order.size());
    for (int cell = 0; cell < mesh_.size(); ++cell) {
      find(handler, mesh_.cells[cell])->get_dof_indices(dofs);
      for (int node = 0; node < field.nodes_per_cell(); ++node)
        values[dofs[order[node]]] = field.at(cell, node);
    }
    return values;
  }

 private:
  template <typename Tree>
  static typename Tree::cell_iterator find(const Tree& tree, const slab::CellKey& key) {
    typename Tree::cell_iterator cell = tree.begin(0);
    while (cell->level() < key.level && cell->has_children())
      cell = cell->child(key.child_number(cell->level() + 1));
    return cell;
  }

  const slab::Mesh& mesh_;
  dealii::Triangulation<dim> triangulation_;
  dealii::FE_Q<dim> element_;

 public:
  dealii::DoFHandler<dim> handler;
  dealii::AffineConstraints<double> constraints;
};

template <int dim>
void expect_interpolation_of_deal_ii(int degree, int rounds) {
  Experiment experiment(stirred_box(dim, degree));
  experiment.scramble(degree, rounds).coupled.solve_flow();
  for (const slab::Step& step : steps_of(experiment.coupled.transport.slabs)) {
    const slab::Slab& flow = slab_at(experiment.coupled.flow.slabs, step.end);
    const slab::Function given =
        at_time(flow.solution.front(), (step.end - flow.start) / (flow.end - flow.start));
    const slab::Function seen = at_time(experiment.coupled.velocity().on(step).computed(), 1);
    const DealMesh<dim> from(*flow.mesh, degree);
    const DealMesh<dim> to(*step.mesh(), degree);
    for (int d = 0; d < dim; ++d) {
      dealii::Vector<double> expected(to.handler.n_dofs());
      dealii::VectorTools::interpolate_to_different_mesh(from.handler, from.values_of(given[d]),
                                                         to.handler, to.constraints, expected);
      EXPECT_GT(expected.linfty_norm(), 1e-3);
      expected -= to.values_of(seen[d]);
      EXPECT_LT(expected.linfty_norm(), 1e-12);
    }
  }
}

TEST(Velocity, IsTransferredAsByDealII) {
  expect_interpolation_of_deal_ii<2>(2, 3);
  // deal.II coarsens level by level, which above degree 2 gives the nodal values over one level
  // only.
  expect_interpolation_of_deal_ii<2>(3, 1);
  expect_interpolation_of_deal_ii<3>(2, 2);
}

/// The largest integral of div v against a pressure basis function of a transport mesh.
double discrete_divergence(const std::string& keys) {
  Experiment experiment(keys);
  experiment.scramble(2).coupled.solve_flow();
  double largest = 0;
  for (const slab::Step& step : steps_of(experiment.coupled.transport.slabs)) {
    const slab::Function velocity = at_time(experiment.coupled.velocity().on(step).computed(), 0.3);
    slab::Field tested(step.mesh(), slab::element_nodes(1), 1);
    for_cells(*step.mesh(), gauss(4), [&](const slab::Region& region) {
      slab::Integrator integrator(tested, region);
      for (int d = 0; d < region.rule.dim; ++d)
        integrator.add(slab::Operator::identity(),
                       slab::Evaluator(velocity[d], region).apply(region.geometry.partial(d), 0),
                       0);
      integrator.finish();
    });
    for (const double entry : slab::Layout(step.mesh(), {1}).sum({tested}))
      largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

TEST(Velocity, ProjectionMakesItDiscretelyDivergenceFree) {
  for (const int dim : {2, 3})
    for (const std::string& side : {std::string(), boundary("Flow", "1", "outflow")}) {
      const std::string keys = stirred_box(dim, 2) + side;
      EXPECT_GT(discrete_divergence(keys), 1e-4);
      EXPECT_LT(discrete_divergence(keys + key("Flow/Projection", "divergence-free")), 1e-11);
    }
}

}  // namespace
}  // namespace slabflow::numerics
