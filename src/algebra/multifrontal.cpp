#include <algorithm>
#include <cstring>
#include <type_traits>
#include <utility>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/fronts.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"
#include "slabflow/support/threads.h"

namespace slabflow::algebra {
namespace {

using Complex = std::complex<double>;
using Front = AssemblyTree::Front;

/// Each front is a dense matrix: the sparse one's entries in its pivots' rows and columns, plus its
/// children's Schur complements. Eliminating its pivots leaves the complement for its parent.
template <typename Number>
class Multifrontal : public Factorisation {
 public:
  Multifrontal(std::shared_ptr<const AssemblyTree> tree, Number shift, const Sparse& mass,
               const Sparse& stiffness)
      : tree_(std::move(tree)), factors_(memory::uninitialised(tree_->factor_size * parts)) {
    std::vector<Vector> updates(tree_->fronts.size());
    const auto factorise = [&](const std::vector<int>& numbers) {
      Room room{std::vector<int>(tree_->order.size()), {}, {}};
      for (const int number : numbers)
        factorise_front(number, shift, mass, stiffness, updates, room);
    };
    threads::for_chunks(tree_->branches.size(), 1, [&](std::size_t first, std::size_t last) {
      for (; first < last; ++first) factorise(tree_->branches[first]);
    });
    factorise(tree_->trunk);
  }

  Vector solve(const Vector& right_side) const override {
    SLABFLOW_ASSERT(right_side.size() == tree_->order.size() * parts);
    const std::vector<int>& order = tree_->order;
    std::vector<Number> x(2 * order.size());
    for (std::size_t place = 0; place < order.size(); ++place)
      x[place] = reinterpret_cast<const Number*>(right_side.data())[order[place]];
    substitute(*tree_, reinterpret_cast<const Number*>(factors_.get()), x.data(),
               x.data() + order.size());
    Vector solution(right_side.size());
    for (std::size_t place = 0; place < order.size(); ++place)
      reinterpret_cast<Number*>(solution.data())[order[place]] = x[place];
    return solution;
  }

 private:
  static constexpr std::size_t parts = std::is_same_v<Number, double> ? 1 : 2;

  /// As doubles, which are copied in bulk.
  static void append(Vector& to, const Number* numbers, std::size_t count) {
    const auto* first = reinterpret_cast<const double*>(numbers);
    to.insert(to.end(), first, first + count * parts);
  }

  struct Room {
    /// Each unknown's place in the current front.
    std::vector<int> local;
    std::vector<int> places;
    std::vector<Number> dense;
  };

  void factorise_front(int number, Number shift, const Sparse& mass, const Sparse& stiffness,
                       std::vector<Vector>& updates, Room& room) {
    auto& [local, places, dense] = room;
    const Front& front = tree_->fronts[number];
    const std::size_t size = front.size();
    for (int place = 0; place < front.size(); ++place) local[front.unknowns[place]] = place;
    dense.resize(std::max(dense.size(), size * (size + widest_panel)));
    std::memset(static_cast<void*>(dense.data()), 0, size * size * sizeof(Number));

    add_entries(front, local, *mass.pattern, dense, [&](std::size_t entry) {
      return (mass.values.empty() ? Number() : shift * mass.values[entry]) +
             stiffness.values[entry];
    });
    for (const int child_number : front.children) {
      const Front& child = tree_->fronts[child_number];
      places.assign(child.unknowns.begin() + child.pivots, child.unknowns.end());
      for (int& place : places) place = local[place];
      add_update(std::exchange(updates[child_number], {}), places, size, dense);
    }

    eliminate(dense.data(), front.size(), front.pivots);

    auto* factors = reinterpret_cast<Number*>(factors_.get()) + front.offset;
    factors = std::copy_n(dense.data(), front.pivots * size, factors);
    updates[number].reserve((size - front.pivots) * (size - front.pivots) * parts);
    for (std::size_t row = front.pivots; row < size; ++row) {
      const Number* entries = &dense[row * size];
      factors = std::copy_n(entries, front.pivots, factors);
      append(updates[number], entries + front.pivots, size - front.pivots);
    }
  }

  /// The matrix's own entries in the pivots' rows and columns.
  template <typename Value>
  void add_entries(const Front& front, const std::vector<int>& local, const Pattern& pattern,
                   std::vector<Number>& dense, const Value& value) const {
    const std::size_t size = front.size();
    for (int pivot = 0; pivot < front.pivots; ++pivot) {
      const int row = tree_->order[front.unknowns[pivot]];
      for (std::size_t entry = pattern.starts[row]; entry < pattern.starts[row + 1]; ++entry) {
        const int column = pattern.columns[entry];
        const int other = tree_->place[column];
        if (other < front.unknowns[pivot]) continue;
        dense[pivot * size + local[other]] = value(entry);
        dense[local[other] * size + pivot] = value(pattern.starts[column] + tree_->mirror[entry]);
      }
    }
  }

  /// A child's Schur complement, at the places that its unknowns have in the front.
  static void add_update(const Vector& update, const std::vector<int>& places, std::size_t size,
                         std::vector<Number>& dense) {
    SLABFLOW_ASSERT(update.size() == places.size() * places.size() * parts);
    const auto* from = reinterpret_cast<const Number*>(update.data());
    for (const int row : places) {
      Number* entries = &dense[row * size];
      for (const int column : places) entries[column] += *from++;
    }
  }

  std::shared_ptr<const AssemblyTree> tree_;
  memory::Array factors_;
};

}  // namespace

std::unique_ptr<Factorisation> make_multifrontal(std::shared_ptr<const AssemblyTree> tree,
                                                 Complex shift, const Sparse& mass,
                                                 const Sparse& stiffness) {
  SLABFLOW_ASSERT(mass.values.empty() || mass.values.size() == tree->mirror.size());
  SLABFLOW_ASSERT(stiffness.values.size() == tree->mirror.size());
  if (shift.imag() == 0)
    return std::make_unique<Multifrontal<double>>(std::move(tree), shift.real(), mass, stiffness);
  return std::make_unique<Multifrontal<Complex>>(std::move(tree), shift, mass, stiffness);
}

}  // namespace slabflow::algebra
