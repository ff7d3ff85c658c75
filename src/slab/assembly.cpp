#include "slabflow/slab/assembly.h"

#include <algorithm>
#include <map>

#include "slabflow/form/element_matrix.h"
#include "slabflow/form/time_samples.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"
#include "slabflow/support/threads.h"

namespace slabflow::slab {
namespace {

/// The unknowns of one component in a cell, and how its nodes depend on them.
struct CellUnknowns {
  struct Link {
    int node, slot;
    double weight;
  };

  void reset(const SystemDoFs& dofs, int component, int cell) {
    const Space& space = dofs.space(component);
    links.clear();
    unknowns.clear();
    for (int node = 0; node < space.nodes_per_cell; ++node)
      space.for_unknowns(cell, node, [&](int unknown, double weight) {
        links.push_back({node, unknown + dofs.offset(component), weight});
        unknowns.push_back(links.back().slot);
      });
    std::sort(unknowns.begin(), unknowns.end());
    unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
    for (Link& link : links)
      link.slot = static_cast<int>(std::lower_bound(unknowns.begin(), unknowns.end(), link.slot) -
                                   unknowns.begin());
    nodes = space.nodes_per_cell;
  }

  bool has_hanging_nodes() const { return static_cast<int>(links.size()) > nodes; }

  int nodes = 0;
  /// Ascending.
  std::vector<int> unknowns;
  std::vector<Link> links;
};

/// Adds one cell's blocks for one pair of components to matrices with a common pattern.
class Scatter {
 public:
  void reset(const algebra::Pattern& pattern, const CellUnknowns& rows,
             const CellUnknowns& columns) {
    rows_ = &rows;
    columns_ = &columns;
    places_.resize(rows.unknowns.size() * columns.unknowns.size());
    std::size_t* place = places_.data();
    for (const int row : rows.unknowns) {
      const int* entry = pattern.columns.data() + pattern.starts[row];
      const int* const end = pattern.columns.data() + pattern.starts[row + 1];
      for (const int column : columns.unknowns) {
        while (entry != end && *entry != column) ++entry;
        if (entry == end) fail_assertion("the pattern holds all couplings", __FILE__, __LINE__);
        *place++ = entry - pattern.columns.data();
      }
    }
  }

  void add(const std::vector<VectorizedDouble>& entries, int lane, const std::vector<int>& order,
           double* values) {
    const std::size_t width = columns_->unknowns.size();
    if (!rows_->has_hanging_nodes() && !columns_->has_hanging_nodes()) {
      for (const auto& row : rows_->links) {
        const int* from = &order[std::size_t(row.node) * columns_->nodes];
        const std::size_t* places = &places_[row.slot * width];
        for (const auto& column : columns_->links)
          values[places[column.slot]] += entries[from[column.node]][lane];
      }
      return;
    }
    // Condense the columns, and then the rows.
    by_node_.assign(rows_->nodes * width, 0);
    for (const auto& column : columns_->links)
      for (int node = 0; node < rows_->nodes; ++node)
        by_node_[node * width + column.slot] +=
            column.weight * entries[order[node * columns_->nodes + column.node]][lane];
    condensed_.assign(places_.size(), 0);
    for (const auto& row : rows_->links) {
      double* __restrict to = &condensed_[row.slot * width];
      const double* __restrict from = &by_node_[row.node * width];
#pragma omp simd
      for (std::size_t j = 0; j < width; ++j) to[j] += row.weight * from[j];
    }
    for (std::size_t i = 0; i < places_.size(); ++i) values[places_[i]] += condensed_[i];
  }

 private:
  const CellUnknowns* rows_ = nullptr;
  const CellUnknowns* columns_ = nullptr;
  std::vector<std::size_t> places_;
  std::vector<double> by_node_, condensed_;
};

/// By the components of the rows and of the columns: the values of a matrix, and what they gain.
using Blocks =
    std::map<std::pair<int, int>, std::vector<std::pair<double*, std::vector<VectorizedDouble>>>>;

/// Adds a batch's blocks in the rows of some components.
class RowScatter {
 public:
  RowScatter(const SystemDoFs& dofs, const algebra::Pattern& pattern)
      : dofs_(dofs), pattern_(pattern), unknowns_(dofs.components()) {}

  void add(const Batch& batch, const Blocks& blocks, int first_component, int last_component) {
    for (int lane = 0; lane < batch.used; ++lane) {
      for (int c = 0; c < dofs_.components(); ++c) unknowns_[c].reset(dofs_, c, batch.cells[lane]);
      for (const auto& [components, targets] : blocks) {
        const auto [row, column] = components;
        if (row < first_component || row >= last_component) continue;
        scatter_.reset(pattern_, unknowns_[row], unknowns_[column]);
        const std::vector<int>& order =
            entry_order(dofs_.mesh()->dim, dofs_.space(row).degree, dofs_.space(column).degree);
        for (const auto& [values, entries] : targets) scatter_.add(entries, lane, order, values);
      }
    }
  }

 private:
  const SystemDoFs& dofs_;
  const algebra::Pattern& pattern_;
  std::vector<CellUnknowns> unknowns_;
  Scatter scatter_;
};

algebra::StepMatrix zero_matrix(const std::vector<TimeSamples>& groups,
                                const std::shared_ptr<const algebra::Pattern>& pattern,
                                bool has_mass) {
  algebra::StepMatrix matrix;
  const int n_time_nodes = groups.front().samples.front().rate.rows;
  matrix.rate = matrix.value = Dense(n_time_nodes, n_time_nodes);
  const std::size_t size = pattern->columns.size();
  for (const TimeSamples& group : groups)
    for (const TimeSamples::Sample& sample : group.samples) {
      matrix.samples.push_back(
          {sample.rate,
           sample.value,
           {pattern, memory::zeros(has_mass && sample.rate.rows > 0 ? size : 0)},
           {pattern, memory::zeros(sample.weight != 0 ? size : 0)},
           sample.weight});
      if (sample.rate.rows > 0) algebra::add_to(matrix.rate.entries, 1, sample.rate.entries);
      algebra::add_to(matrix.value.entries, 1, sample.value.entries);
    }
  return matrix;
}

}  // namespace

algebra::StepMatrix assemble(const StepEquation& of, const SystemDoFs& dofs,
                             const std::shared_ptr<const algebra::Structure>& structure,
                             int time_degree, const Accuracy& accuracy, Direction direction) {
  const Integrands& integrands = of.integrands;
  const auto& pattern = structure->pattern;
  std::vector<TimeSamples> groups =
      time_samples(integrands, time_degree, time_degree, accuracy.time_points);
  if (direction == Direction::dual) transpose(groups);
  algebra::StepMatrix matrix = zero_matrix(groups, pattern, !of.equation.is_steady);
  matrix.structure = structure;
  const Mesh& mesh = *dofs.mesh();
  std::vector<int> degrees(dofs.components());
  for (int c = 0; c < dofs.components(); ++c) degrees[c] = dofs.space(c).degree;

  std::vector<Batch> batches(mesh.batches());
  for (int index = 0; index < mesh.batches(); ++index) batches[index] = mesh.batch(index);
  for (const Batch& faces : mesh.boundary_batches)
    if (of.equation.boundaries[faces.patch].has_integrals()) batches.push_back(faces);

  const auto blocks_of = [&](const Batch& batch) {
    const Region region(mesh, batch, gauss(accuracy.points));
    Blocks blocks;
    for_forms(integrands, of.equation.components, groups, region, of.step.start, of.step.end,
              accuracy.coefficients,
              [&](int index, const TimeSamples::Sample& /*sample*/, Term term, const Form& form) {
                SLABFLOW_ASSERT(form.is_linear || !of.equation.is_linear);
                auto& sample = matrix.samples[index];
                double* values =
                    (term == Term::mass ? sample.mass : sample.stiffness).values.data();
                for (ElementBlock& block : element_blocks(form, region, degrees, direction))
                  blocks[{block.row_component, block.column_component}].emplace_back(
                      values, std::move(block.entries));
              });
    return blocks;
  };
  // Steps that wait for each other share their work among the threads, a few batches at a time.
  // Each entry gets its summands in the same order either way.
  const bool is_shared = threads::count() > 1 && (of.equation.is_steady || !of.equation.is_linear);
  const std::size_t chunk = mesh.dim == 2 ? 4 : 1;
  std::vector<Blocks> blocks(is_shared ? 4 * chunk * threads::count() : 1);
  std::vector<RowScatter> scatters(is_shared ? dofs.components() : 1, {dofs, *pattern});
  for (std::size_t first = 0; first < batches.size(); first += blocks.size()) {
    if (!is_shared) {
      scatters.front().add(batches[first], blocks_of(batches[first]), 0, dofs.components());
      continue;
    }
    const std::size_t count = std::min(blocks.size(), batches.size() - first);
    threads::for_chunks(count, chunk, [&](std::size_t from, std::size_t to) {
      for (; from < to; ++from) blocks[from] = blocks_of(batches[first + from]);
    });
    threads::for_chunks(scatters.size(), 1, [&](std::size_t from, std::size_t to) {
      for (std::size_t n = 0; n < count; ++n)
        scatters[from].add(batches[first + n], blocks[n], int(from), int(to));
    });
  }
  return matrix;
}

}  // namespace slabflow::slab
