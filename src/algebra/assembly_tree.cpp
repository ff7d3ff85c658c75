#include "slabflow/algebra/assembly_tree.h"

#include <amd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <new>
#include <random>

#include "slabflow/support/assertion.h"

namespace slabflow::algebra {
namespace {

std::vector<int> minimum_degree_order(const Pattern& pattern) {
  if (pattern.columns.size() > INT_MAX / 4) throw std::bad_alloc();
  const std::vector<int> starts(pattern.starts.begin(), pattern.starts.end());
  std::vector<int> order(pattern.rows());
  if (amd_order(pattern.rows(), starts.data(), pattern.columns.data(), order.data(), nullptr,
                nullptr) < 0)
    throw std::bad_alloc();
  return order;
}

/// Takes the pivots one by one, and adds each to the open front while that stores few zeros.
class FrontBuilder {
 public:
  FrontBuilder(const Pattern& pattern, AssemblyTree& tree)
      : pattern_(pattern), tree_(tree), front_of_(pattern.rows(), -1), waiting_(pattern.rows()) {
    for (int pivot = 0; pivot < pattern.rows(); ++pivot) {
      if (front_of_[pivot] == current() && try_to_add(pivot)) continue;
      close();
      open_.unknowns = {pivot};
      front_of_[pivot] = current();
      try_to_add(pivot);
    }
    close();
  }

 private:
  int current() const { return static_cast<int>(tree_.fronts.size()); }

  bool try_to_add(int pivot) {
    const int size_before = open_.size();
    const auto add = [&](int unknown) {
      if (unknown <= pivot || front_of_[unknown] == current()) return;
      front_of_[unknown] = current();
      open_.unknowns.push_back(unknown);
    };
    const int row = tree_.order[pivot];
    for (std::size_t entry = pattern_.starts[row]; entry < pattern_.starts[row + 1]; ++entry)
      add(tree_.place[pattern_.columns[entry]]);
    for (const int child : waiting_[pivot])
      for (const int unknown : tree_.fronts[child].unknowns) add(unknown);

    const double zeros = zeros_ + double(open_.size() - size_before) * open_.pivots;
    if (zeros > 8 + 0.15 * open_.pivots * open_.size()) {
      open_.unknowns.resize(size_before);
      return false;
    }
    zeros_ = zeros;
    ++open_.pivots;
    open_.children.insert(open_.children.end(), waiting_[pivot].begin(), waiting_[pivot].end());
    return true;
  }

  void close() {
    if (open_.pivots == 0) return;
    std::sort(open_.unknowns.begin(), open_.unknowns.end());
    if (open_.size() > open_.pivots) waiting_[open_.unknowns[open_.pivots]].push_back(current());
    open_.offset = tree_.factor_size;
    tree_.factor_size += std::size_t(open_.pivots) * (2 * open_.size() - open_.pivots);
    // A copy, so that the next front grows in the room that this one has made.
    tree_.fronts.push_back(open_);
    open_.pivots = 0;
    open_.children.clear();
    zeros_ = 0;
  }

  const Pattern& pattern_;
  AssemblyTree& tree_;
  /// The last front that took in each unknown.
  std::vector<int> front_of_;
  /// For each unknown, the fronts whose parent is the one that eliminates it.
  std::vector<std::vector<int>> waiting_;
  AssemblyTree::Front open_;
  double zeros_ = 0;
};

/// Whole subtrees go to the branch with the least work so far.
void split_into_branches(AssemblyTree& tree) {
  constexpr double least_work = 3e6;
  constexpr std::size_t most_branches = 12;
  constexpr int in_trunk = -1;
  // Moving an entry of a front costs as much as eliminating this many pivots in it.
  constexpr double moving = 30;
  const int count = static_cast<int>(tree.fronts.size());
  std::vector<double> work(count);
  double total = 0;
  for (int n = 0; n < count; ++n) {
    const AssemblyTree::Front& front = tree.fronts[n];
    total += work[n] = (front.pivots + moving) * front.size() * front.size();
    for (const int child : front.children) work[n] += work[child];
  }
  std::vector<double> loads(std::min(most_branches, static_cast<std::size_t>(total / least_work)));
  std::vector<int> branch_of(count, in_trunk);
  for (int n = count; n-- > 0 && loads.size() > 1;) {
    if (branch_of[n] == in_trunk && work[n] < total / 6) {
      const auto lightest = std::min_element(loads.begin(), loads.end());
      *lightest += work[n];
      branch_of[n] = static_cast<int>(lightest - loads.begin());
    }
    for (const int child : tree.fronts[n].children) branch_of[child] = branch_of[n];
  }
  if (loads.size() > 1) tree.branches.resize(loads.size());
  for (int n = 0; n < count; ++n)
    (branch_of[n] == in_trunk ? tree.trunk : tree.branches[branch_of[n]]).push_back(n);
}

}  // namespace

AssemblyTree::AssemblyTree(const Pattern& pattern)
    : order(minimum_degree_order(pattern)), place(order.size()), mirror(pattern.columns.size()) {
  for (int step = 0; step < pattern.rows(); ++step) place[order[step]] = step;
  // Going down the rows meets each column's entries in the order of that column's own row.
  std::vector<int> met(order.size());
  for (std::size_t entry = 0; entry < mirror.size(); ++entry)
    mirror[entry] = met[pattern.columns[entry]]++;
  for (int row = 0; row < pattern.rows(); ++row)
    SLABFLOW_ASSERT(pattern.starts[row] + met[row] == pattern.starts[row + 1]);
  const FrontBuilder builder(pattern, *this);
  split_into_branches(*this);
}

/// The unknowns of a cell are all coupled. A random share of them thus has the same elimination,
/// with each front smaller by that share, as long as each cell keeps enough.
FactorCost predict_factor_cost(const Pattern& pattern) {
  constexpr double kept_in_a_row = 32;
  if (pattern.columns.empty()) return {};
  const double share =
      std::min(1., kept_in_a_row * pattern.rows() / static_cast<double>(pattern.columns.size()));
  std::minstd_rand random;
  std::vector<int> numbers(pattern.rows(), -1);
  int kept = 0;
  for (int& number : numbers)
    if (static_cast<double>(random()) <= share * std::minstd_rand::max()) number = kept++;
  std::vector<int> starts{0}, columns;
  for (int row = 0; row < pattern.rows(); ++row) {
    if (numbers[row] < 0) continue;
    for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry)
      if (const int column = numbers[pattern.columns[entry]]; column >= 0)
        columns.push_back(column);
    if (columns.size() > INT_MAX / 4) return {HUGE_VAL, HUGE_VAL, HUGE_VAL};
    starts.push_back(static_cast<int>(columns.size()));
  }
  if (columns.empty()) return {};
  std::vector<int> order(kept);
  std::array<double, AMD_INFO> info{};
  if (amd_order(kept, starts.data(), columns.data(), order.data(), nullptr, info.data()) < 0)
    throw std::bad_alloc();
  return {(2 * info[AMD_LNZ] + kept) / (share * share),
          info[AMD_NMULTSUBS_LU] / (share * share * share), info[AMD_DMAX] / share};
}

}  // namespace slabflow::algebra
