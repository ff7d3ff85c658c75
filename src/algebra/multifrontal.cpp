#include <algorithm>
#include <cstring>
#include <type_traits>
#include <utility>

#include "slabflow/algebra/factorisation.h"
#include "slabflow/algebra/fronts.h"
#include "slabflow/support/memory.h"

namespace slabflow::algebra {
namespace {

using Complex = std::complex<double>;
using Front = AssemblyTree::Front;

template <typename Number>
class Multifrontal : public Factorisation {
 public:
  Multifrontal(std::shared_ptr<const AssemblyTree> tree, Number shift, const Sparse& mass,
               const Sparse& stiffness)
      : tree_(std::move(tree)) {
    memory::reserve(factors_, tree_->factor_size * parts);
    std::vector<Vector> updates(tree_->fronts.size());
    std::vector<int> local(tree_->order.size());
    std::vector<int> places;
    std::vector<Number> dense;
    for (std::size_t f = 0; f < updates.size(); ++f) {
      const Front& front = tree_->fronts[f];
      const std::size_t size = front.size();
      for (int i = 0; i < front.size(); ++i) local[front.unknowns[i]] = i;
      dense.resize(std::max(dense.size(), size * (size + widest_panel)));
      std::memset(static_cast<void*>(dense.data()), 0, size * size * sizeof(Number));
      add_entries(front, local, *mass.pattern, dense,
                  [&](std::size_t e) { return shift * mass.values[e] + stiffness.values[e]; });
      for (const int c : front.children) {
        const Front& child = tree_->fronts[c];
        places.assign(child.unknowns.begin() + child.pivots, child.unknowns.end());
        for (int& place : places) place = local[place];
        add_update(std::exchange(updates[c], {}), places, size, dense);
      }
      eliminate(dense.data(), front.size(), front.pivots);

      append(factors_, dense.data(), front.pivots * size);
      updates[f].reserve((size - front.pivots) * (size - front.pivots) * parts);
      for (std::size_t i = front.pivots; i < size; ++i) {
        const Number* row = &dense[i * size];
        append(factors_, row, front.pivots);
        append(updates[f], row + front.pivots, size - front.pivots);
      }
    }
  }

  Vector solve(const Vector& right_side) const override {
    const std::vector<int>& order = tree_->order;
    std::vector<Number> x(2 * order.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      x[k] = reinterpret_cast<const Number*>(right_side.data())[order[k]];
    substitute(*tree_, reinterpret_cast<const Number*>(factors_.data()), x.data(),
               x.data() + order.size());
    Vector solution(right_side.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      reinterpret_cast<Number*>(solution.data())[order[k]] = x[k];
    return solution;
  }

 private:
  static constexpr std::size_t parts = std::is_same_v<Number, double> ? 1 : 2;

  /// As doubles, which are copied in bulk.
  static void append(Vector& to, const Number* numbers, std::size_t count) {
    const auto* first = reinterpret_cast<const double*>(numbers);
    to.insert(to.end(), first, first + count * parts);
  }

  /// The matrix's own entries in the pivots' rows and columns.
  template <typename Entry>
  void add_entries(const Front& front, const std::vector<int>& local, const Pattern& pattern,
                   std::vector<Number>& dense, const Entry& entry) const {
    const std::size_t size = front.size();
    for (int i = 0; i < front.pivots; ++i) {
      const int row = tree_->order[front.unknowns[i]];
      for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
        const int other = tree_->place[pattern.columns[e]];
        if (other < front.unknowns[i]) continue;
        dense[i * size + local[other]] = entry(e);
        dense[local[other] * size + i] =
            entry(pattern.starts[pattern.columns[e]] + tree_->mirror[e]);
      }
    }
  }

  /// A child's Schur complement, at the places that its unknowns have in the front.
  static void add_update(const Vector& update, const std::vector<int>& places, std::size_t size,
                         std::vector<Number>& dense) {
    const auto* from = reinterpret_cast<const Number*>(update.data());
    for (const int i : places) {
      Number* row = &dense[i * size];
      for (const int j : places) row[j] += *from++;
    }
  }

  std::shared_ptr<const AssemblyTree> tree_;
  Vector factors_;
};

}  // namespace

std::unique_ptr<Factorisation> make_multifrontal(std::shared_ptr<const AssemblyTree> tree,
                                                 Complex shift, const Sparse& mass,
                                                 const Sparse& stiffness) {
  if (shift.imag() == 0)
    return std::make_unique<Multifrontal<double>>(std::move(tree), shift.real(), mass, stiffness);
  return std::make_unique<Multifrontal<Complex>>(std::move(tree), shift, mass, stiffness);
}

}  // namespace slabflow::algebra
