#include "slabflow/algebra/distribution.h"

#include <mpi.h>

#include <algorithm>

#include "slabflow/support/assertion.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

using List = std::vector<int> Distribution::Neighbour::*;

/// Sends the values of the unknowns in `sent` to each neighbour, and merges those in `received`.
template <typename Merge>
void swap_values(const std::vector<Distribution::Neighbour>& neighbours, List sent, List received,
                 Vector& x, std::size_t n_time_nodes, const Merge& merge) {
  if (neighbours.empty()) return;
  constexpr int tag = 1;
  std::vector<Vector> outgoing(neighbours.size());
  std::vector<Vector> incoming(neighbours.size());
  std::vector<MPI_Request> requests(2 * neighbours.size());
  for (std::size_t n = 0; n < neighbours.size(); ++n) {
    const Distribution::Neighbour& neighbour = neighbours[n];
    incoming[n].resize((neighbour.*received).size() * n_time_nodes);
    MPI_Irecv(incoming[n].data(), static_cast<int>(incoming[n].size()), MPI_DOUBLE, neighbour.rank,
              tag, MPI_COMM_WORLD, &requests[2 * n]);
    for (const int unknown : neighbour.*sent)
      outgoing[n].insert(outgoing[n].end(), &x[unknown * n_time_nodes],
                         &x[unknown * n_time_nodes] + n_time_nodes);
    MPI_Isend(outgoing[n].data(), static_cast<int>(outgoing[n].size()), MPI_DOUBLE, neighbour.rank,
              tag, MPI_COMM_WORLD, &requests[2 * n + 1]);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (std::size_t n = 0; n < neighbours.size(); ++n) {
    const double* value = incoming[n].data();
    for (const int unknown : neighbours[n].*received)
      for (std::size_t l = 0; l < n_time_nodes; ++l) merge(x[unknown * n_time_nodes + l], *value++);
  }
}

}  // namespace

void Distribution::append(const Distribution& other) {
  for (const Neighbour& theirs : other.neighbours) {
    auto ours = std::find_if(neighbours.begin(), neighbours.end(),
                             [&](const Neighbour& known) { return known.rank == theirs.rank; });
    if (ours == neighbours.end()) ours = neighbours.insert(ours, {theirs.rank, {}, {}});
    for (const int unknown : theirs.lent) ours->lent.push_back(size() + unknown);
    for (const int unknown : theirs.borrowed) ours->borrowed.push_back(size() + unknown);
  }
  owned.insert(owned.end(), other.owned.begin(), other.owned.end());
}

Distribution Distribution::part(int first, int last) const {
  SLABFLOW_ASSERT(0 <= first && first <= last && last <= size());
  const auto within = [&](const std::vector<int>& unknowns) {
    std::vector<int> kept;
    for (const int unknown : unknowns)
      if (unknown >= first && unknown < last) kept.push_back(unknown - first);
    return kept;
  };
  Distribution result;
  result.owned.assign(owned.begin() + first, owned.begin() + last);
  for (const Neighbour& neighbour : neighbours)
    result.neighbours.push_back(
        {neighbour.rank, within(neighbour.lent), within(neighbour.borrowed)});
  return result;
}

void Distribution::sum_shared(Vector& x, int n_time_nodes) const {
  SLABFLOW_ASSERT(x.size() == owned.size() * n_time_nodes);
  swap_values(neighbours, &Neighbour::borrowed, &Neighbour::lent, x, n_time_nodes,
              [](double& ours, double theirs) { ours += theirs; });
  update_ghosts(x, n_time_nodes);
}

void Distribution::update_ghosts(Vector& x, int n_time_nodes) const {
  SLABFLOW_ASSERT(x.size() == owned.size() * n_time_nodes);
  swap_values(neighbours, &Neighbour::lent, &Neighbour::borrowed, x, n_time_nodes,
              [](double& ours, double theirs) { ours = theirs; });
}

double Distribution::total(const Vector& x, int n_time_nodes) const {
  SLABFLOW_ASSERT(x.size() == owned.size() * n_time_nodes);
  double sum = 0;
  for (std::size_t i = 0; i < owned.size(); ++i)
    for (int l = 0; l < n_time_nodes && owned[i] != 0; ++l) sum += x[i * n_time_nodes + l];
  return ranks::sum(sum);
}

std::vector<int> Distribution::global_numbers() const {
  Vector counts(ranks::count());
  counts[ranks::self()] = static_cast<double>(std::count(owned.begin(), owned.end(), 1));
  ranks::sum(counts);
  double next = 0;
  for (int r = 0; r < ranks::self(); ++r) next += counts[r];
  Vector numbers(owned.size());
  for (std::size_t i = 0; i < owned.size(); ++i)
    if (owned[i] != 0) numbers[i] = next++;
  update_ghosts(numbers, 1);
  return {numbers.begin(), numbers.end()};
}

}  // namespace slabflow::algebra
