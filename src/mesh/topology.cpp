#include "slabflow/mesh/topology.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/error_estimator.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <mutex>
#include <numeric>

#include "slabflow/mesh/cell_dofs.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/mesh/seam_nodes.h"
#include "slabflow/mesh/space_builder.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

/// Ours and Epetra's numbers have 32 bits, also where deal.II's have 64.
constexpr dealii::types::global_dof_index most_unknowns = std::numeric_limits<int>::max();

template <int dim>
using Distributed = dealii::parallel::distributed::Triangulation<dim>;

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> coarse_triangulation(
    const problem::CoarseMesh& coarse) {
  // p4est always balances across vertices; a lone process does the same, to make the same meshes.
  constexpr auto smoothing = dealii::Triangulation<dim>::limit_level_difference_at_vertices;
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  if (ranks::count() > 1) {
    static std::once_flag once;
    std::call_once(once, [] {
      sc_init(MPI_COMM_WORLD, 0, 0, nullptr, SC_LP_SILENT);
      p4est_init(nullptr, SC_LP_SILENT);
    });
    triangulation = std::make_unique<Distributed<dim>>(MPI_COMM_WORLD, smoothing);
  } else {
    triangulation = std::make_unique<dealii::Triangulation<dim>>(smoothing);
  }
  std::vector<dealii::Point<dim>> vertices(coarse.vertices.size());
  for (std::size_t v = 0; v < vertices.size(); ++v)
    for (int d = 0; d < dim; ++d) vertices[v][d] = coarse.vertices[v][d];
  std::vector<dealii::CellData<dim>> cells(coarse.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy_n(coarse.cells[c].vertices.begin(), 1 << dim, cells[c].vertices.begin());
  triangulation->create_triangulation(vertices, cells, dealii::SubCellData());
  return triangulation;
}

template <int dim>
std::vector<unsigned> p4est_order(const problem::CoarseMesh& coarse) {
  const auto triangulation = coarse_triangulation<dim>(coarse);
  const auto& order =
      dynamic_cast<Distributed<dim>&>(*triangulation).get_p4est_tree_to_coarse_cell_permutation();
  return {order.begin(), order.end()};
}

template <int dim>
const dealii::FE_Q<dim>& element(int degree) {
  static BoundedCache<int, const dealii::FE_Q<dim>> elements(1);
  return *elements.get(degree, 0, [&] { return std::make_shared<dealii::FE_Q<dim>>(degree); });
}

/// Sends each requested cell to the rank that holds its start.
std::vector<CellKey> requests_within(const std::vector<CellKey>& leaves,
                                     std::vector<CellKey> requested_cells) {
  if (ranks::count() > 1) {
    const Partition partition(leaves);
    ranks::Mail<CellKey> outgoing(ranks::count());
    for (const CellKey& request : requested_cells)
      outgoing[partition.ranks_of(request).front()].push_back(request);
    requested_cells = ranks::joined(ranks::exchange(std::move(outgoing)));
  }
  if (!std::is_sorted(requested_cells.begin(), requested_cells.end()))
    std::sort(requested_cells.begin(), requested_cells.end());
  return requested_cells;
}

template <int dim>
class TopologyOf : public TopologyWithDofs<dim> {
 public:
  TopologyOf(const Forest& forest, std::vector<CellKey> requested_cells, int extra_levels)
      : forest_(forest), triangulation_(coarse_triangulation<dim>(forest.coarse())) {
    collect_leaves();
    while (true) {
      requested_cells = requests_within(leaves_, std::move(requested_cells));
      bool flagged = flag_leaves_above(requested_cells);
      if (const Seam* seam = forest.seam())
        flagged |= flag_leaves_above(requests_within(leaves_, seam->balancing_cells(leaves_)));
      if (!ranks::any(flagged)) break;
      triangulation_->execute_coarsening_and_refinement();
      collect_leaves();
    }
    if (extra_levels == 0) return;
    triangulation_->refine_global(extra_levels);
    collect_leaves();
  }

  const std::vector<CellKey>& leaves() const override { return leaves_; }

  const CellDofs<dim>& dofs(int degree) const override {
    const std::lock_guard lock(mutex_);
    return *(kept_dofs_[degree] = numbering(degree));
  }

  Space make_space(int degree) const override {
    const std::lock_guard lock(mutex_);
    const auto dofs = numbering(degree);
    const dealii::DoFHandler<dim>& handler = dofs->handler;
    dealii::AffineConstraints<double> constraints;
    if (ranks::count() > 1) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
      constraints.reinit(handler.locally_owned_dofs(), relevant_dofs(handler));
#else
      constraints.reinit(relevant_dofs(handler));
#endif
    }
    dealii::DoFTools::make_hanging_node_constraints(handler, constraints);
    constraints.close();

    NumberedMesh numbered;
    numbered.degree = degree;
    numbered.degrees_of_freedom = handler.n_dofs();
    numbered.owned_dofs = handler.n_locally_owned_dofs();
    numbered.cells = leaves_;
    numbered.owned_cells = static_cast<int>(leaves_.size());
    numbered.dofs = dofs->indices;
    if (dim == 3) {
      numbered.cells.insert(numbered.cells.end(), ghost_keys_.begin(), ghost_keys_.end());
      const std::vector<unsigned> ghost_dofs = lexicographic_dofs(handler, ghosts_);
      numbered.dofs.insert(numbered.dofs.end(), ghost_dofs.begin(), ghost_dofs.end());
    }
    NumberedMesh::Masters masters;
    numbered.masters_of = [&](unsigned dof) -> const NumberedMesh::Masters* {
      const auto* entries = constraints.get_constraint_entries(dof);
      if (entries == nullptr) return nullptr;
      masters.assign(entries->begin(), entries->end());
      return &masters;
    };
    if (const Seam* seam = forest_.seam()) join_nodes(*seam, dim, numbered);
    return build_space(forest_, numbered);
  }

  std::vector<double> kelly_squares(
      int degree, const std::function<double(int cell, int node)>& value) const override {
    const std::lock_guard lock(mutex_);
    const auto numbered = numbering(degree);
    const dealii::DoFHandler<dim>& handler = numbered->handler;
    const std::vector<unsigned>& dofs = numbered->indices;
    dealii::LinearAlgebra::distributed::Vector<double> values;
    if (ranks::count() > 1)
      values.reinit(handler.locally_owned_dofs(), relevant_dofs(handler), MPI_COMM_WORLD);
    else
      values.reinit(handler.n_dofs());
    const int nodes = static_cast<int>(handler.get_fe().n_dofs_per_cell());
    for (int cell = 0; cell < static_cast<int>(cells_.size()); ++cell)
      for (int node = 0; node < nodes; ++node)
        if (const unsigned dof = dofs[std::size_t(cell) * nodes + node]; values.in_local_range(dof))
          values(dof) = value(cell, node);
    values.update_ghost_values();

    dealii::Vector<float> indicators(triangulation_->n_active_cells());
    // Its own tasks must not pick up work that waits for this mutex.
    threads::isolated([&] {
      dealii::KellyErrorEstimator<dim>::estimate(handler, dealii::QGauss<dim - 1>(degree + 1), {},
                                                 values, indicators);
    });
    std::vector<double> squares;
    for (const Cell& cell : cells_)
      squares.push_back(std::pow(indicators[cell->active_cell_index()], 2));
    return squares;
  }

 private:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// The one that dofs() has kept, or a new one. The caller holds the mutex.
  std::shared_ptr<const CellDofs<dim>> numbering(int degree) const {
    if (const auto kept = kept_dofs_.find(degree); kept != kept_dofs_.end()) return kept->second;
    auto dofs = std::make_shared<CellDofs<dim>>();
    dofs->handler.reinit(*triangulation_);
    dofs->handler.distribute_dofs(element<dim>(degree));
    if (dofs->handler.n_dofs() > most_unknowns)
      throw RunError("a mesh has more than 2^31 unknowns; lower Adaptivity/Maximum unknowns");
    dofs->indices = lexicographic_dofs(dofs->handler, cells_);
    return dofs;
  }

  static dealii::IndexSet relevant_dofs(const dealii::DoFHandler<dim>& handler) {
    return dealii::DoFTools::extract_locally_relevant_dofs(handler);
  }

  std::vector<unsigned> lexicographic_dofs(const dealii::DoFHandler<dim>& handler,
                                           const std::vector<Cell>& cells) const {
    const std::vector<unsigned> order =
        element<dim>(handler.get_fe().degree).get_poly_space_numbering_inverse();
    std::vector<dealii::types::global_dof_index> of_cell(order.size());
    std::vector<unsigned> dofs;
    dofs.reserve(cells.size() * order.size());
    for (const Cell& cell : cells) {
      const typename dealii::DoFHandler<dim>::cell_iterator with_dofs(
          triangulation_.get(), cell->level(), cell->index(), &handler);
      with_dofs->get_dof_indices(of_cell);
      for (const unsigned node : order) dofs.push_back(of_cell[node]);
    }
    return dofs;
  }

  void collect_leaves() {
    leaves_.clear();
    cells_.clear();
    ghost_keys_.clear();
    ghosts_.clear();
    for (std::uint32_t tree = 0; tree < forest_.coarse().cells.size(); ++tree)
      collect(Cell(triangulation_.get(), 0, forest_.coarse_cell(tree)), {tree, dim});
  }

  void collect(const Cell& cell, const CellKey& key) {
    if (cell->has_children()) {
      for (int child = 0; child < 1 << dim; ++child) collect(cell->child(child), key.child(child));
    } else if (cell->is_locally_owned()) {
      leaves_.push_back(key);
      cells_.push_back(cell);
    } else if (cell->is_ghost()) {
      ghost_keys_.push_back(key);
      ghosts_.push_back(cell);
    }
  }

  bool flag_leaves_above(const std::vector<CellKey>& requested_cells) {
    bool flagged = false;
    auto request = requested_cells.begin();
    for (std::size_t i = 0; i < leaves_.size(); ++i) {
      while (request != requested_cells.end() && !(leaves_[i] < *request)) ++request;
      if (request == requested_cells.end() || !leaves_[i].contains(*request)) continue;
      cells_[i]->set_refine_flag();
      flagged = true;
    }
    return flagged;
  }

  const Forest& forest_;
  std::unique_ptr<dealii::Triangulation<dim>> triangulation_;
  std::vector<CellKey> leaves_, ghost_keys_;
  std::vector<Cell> cells_, ghosts_;
  mutable std::mutex mutex_;
  mutable std::map<int, std::shared_ptr<const CellDofs<dim>>> kept_dofs_;
};

}  // namespace

std::vector<unsigned> tree_order(const problem::CoarseMesh& coarse) {
  if (ranks::count() > 1) return coarse.dim == 2 ? p4est_order<2>(coarse) : p4est_order<3>(coarse);
  std::vector<unsigned> order(coarse.cells.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

std::shared_ptr<const Topology> make_topology(const Forest& forest,
                                              std::vector<CellKey> requested_cells,
                                              int extra_levels) {
  if (forest.coarse().dim == 2)
    return std::make_shared<TopologyOf<2>>(forest, std::move(requested_cells), extra_levels);
  return std::make_shared<TopologyOf<3>>(forest, std::move(requested_cells), extra_levels);
}

}  // namespace slabflow
