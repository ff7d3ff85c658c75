#include "slabflow/mesh/space_builder.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

constexpr int unseen = std::numeric_limits<int>::min();

/// From deal.II's numbers to the entries of Space::nodes.
class Renumbering {
 public:
  explicit Renumbering(unsigned owned) : starts_(ranks::count() + 1), of_owned_(owned, unseen) {
    starts_[ranks::self() + 1] = owned;
    ranks::sum(starts_);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    first_ = static_cast<unsigned>(starts_[ranks::self()]);
  }

  /// Below `first_`, the unsigned difference wraps round and is too large as well.
  bool owns(unsigned dof) const { return dof - first_ < of_owned_.size(); }
  int owner(unsigned dof) const {
    return static_cast<int>(std::upper_bound(starts_.begin(), starts_.end(), dof) -
                            starts_.begin()) -
           1;
  }
  int& operator[](unsigned dof) {
    return owns(dof) ? of_owned_[dof - first_] : of_others_.try_emplace(dof, unseen).first->second;
  }

 private:
  /// Where each rank's stretch of deal.II's numbers starts.
  std::vector<double> starts_;
  unsigned first_ = 0;
  std::vector<int> of_owned_;
  std::unordered_map<unsigned, int> of_others_;
};

/// Each rank tells the owners which of their unknowns it uses. Both sides keep the order of that
/// message, so later ones need only hold values.
algebra::Distribution distribution_of(const std::vector<unsigned>& dofs, Renumbering& numbers) {
  algebra::Distribution distribution;
  ranks::Mail<unsigned> requests(ranks::count());
  std::vector<std::vector<int>> borrowed(ranks::count());
  for (int unknown = 0; unknown < static_cast<int>(dofs.size()); ++unknown) {
    distribution.owned.push_back(static_cast<char>(numbers.owns(dofs[unknown])));
    if (distribution.owned.back() != 0) continue;
    const int owner = numbers.owner(dofs[unknown]);
    requests[owner].push_back(dofs[unknown]);
    borrowed[owner].push_back(unknown);
  }
  const ranks::Mail<unsigned> asked = ranks::exchange(std::move(requests));
  for (int rank = 0; rank < ranks::count(); ++rank) {
    std::vector<int> lent;
    for (const unsigned dof : asked[rank]) lent.push_back(numbers[dof]);
    if (!lent.empty() || !borrowed[rank].empty())
      distribution.neighbours.push_back({rank, std::move(lent), std::move(borrowed[rank])});
  }
  return distribution;
}

/// Ghost cells count too, since a master need not be a node of any cell of this rank.
void locate_masters(const Forest& forest, const NumberedMesh& mesh, Renumbering& numbers,
                    Space& space) {
  std::vector<char> wanted(space.size());
  for (const Space::Master& master : space.masters) wanted[master.unknown] = 1;
  const Rule nodes(3, element_nodes(mesh.degree));
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    Coordinates positions;
    for (int node = 0; node < space.nodes_per_cell; ++node) {
      const int unknown = numbers[mesh.dofs[cell * space.nodes_per_cell + node]];
      if (unknown < 0 || wanted[unknown] == 0) continue;
      const CellKey& key = mesh.cells[cell];
      if (positions[0].empty()) positions = forest.chart(key.tree).positions(key.place(), nodes);
      space.master_positions[unknown] = {positions[0][node], positions[1][node],
                                         positions[2][node]};
      wanted[unknown] = 0;
    }
  }
}

}  // namespace

Space build_space(const Forest& forest, const NumberedMesh& mesh) {
  Space space;
  space.degree = mesh.degree;
  space.nodes_per_cell = Rule(forest.coarse().dim, element_nodes(mesh.degree)).size();
  space.degrees_of_freedom = mesh.degrees_of_freedom;
  SLABFLOW_ASSERT(mesh.dofs.size() >= std::size_t(mesh.owned_cells) * space.nodes_per_cell);
  Renumbering numbers(mesh.owned_dofs);
  std::vector<unsigned> dofs;
  const auto unknown_of = [&](unsigned dof) {
    int& number = numbers[dof];
    if (number == unseen) {
      number = static_cast<int>(dofs.size());
      dofs.push_back(dof);
    }
    return number;
  };
  space.nodes.resize(std::size_t(mesh.owned_cells) * space.nodes_per_cell);
  for (std::size_t i = 0; i < space.nodes.size(); ++i) {
    const unsigned dof = mesh.dofs[i];
    if (const auto* masters = numbers[dof] == unseen ? mesh.masters_of(dof) : nullptr) {
      // -1 - h for hanging node h, as `master_starts` has h + 1 entries so far.
      numbers[dof] = -static_cast<int>(space.master_starts.size());
      for (const auto& [master, weight] : *masters)
        space.masters.push_back({unknown_of(master), weight});
      space.master_starts.push_back(static_cast<int>(space.masters.size()));
    }
    space.nodes[i] = unknown_of(dof);
  }
  space.distribution = distribution_of(dofs, numbers);

  SLABFLOW_ASSERT(space.size() == static_cast<int>(dofs.size()));
  space.valence.resize(space.size());
  for (const int unknown : space.nodes)
    if (unknown >= 0) space.valence[unknown] += 1;
  space.distribution.sum_shared(space.valence, 1);
  if (forest.coarse().dim == 3) locate_masters(forest, mesh, numbers, space);
  return space;
}

}  // namespace slabflow
