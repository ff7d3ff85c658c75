#include "slabflow/algebra/constraints.h"

#include <algorithm>
#include <utility>

#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"

namespace slabflow::algebra {

Constraints::Constraints(std::vector<char> fixed, const std::vector<Frame>& frames)
    : fixed_(std::move(fixed)), has_frames_(!frames.empty()) {
  if (!has_frames_) return;
  // A frame's k-th free direction takes the place of its k-th unknown.
  std::vector<std::pair<const Frame*, std::size_t>> place(fixed_.size(), {nullptr, 0});
  for (const Frame& frame : frames)
    for (std::size_t k = 0; k < frame.unknowns.size(); ++k) {
      SLABFLOW_ASSERT(std::size_t(frame.unknowns[k]) < fixed_.size());
      place[frame.unknowns[k]] = {&frame, k};
      fixed_[frame.unknowns[k]] = static_cast<char>(k >= frame.free_directions.size());
    }
  auto pattern = std::make_shared<Pattern>();
  for (int direction = 0; direction < static_cast<int>(fixed_.size()); ++direction) {
    const auto [frame, k] = place[direction];
    if (!is_fixed(direction) && frame == nullptr) {
      pattern->columns.push_back(direction);
      restriction_.values.push_back(1);
    } else if (!is_fixed(direction)) {
      for (std::size_t c = 0; c < frame->unknowns.size(); ++c) {
        pattern->columns.push_back(frame->unknowns[c]);
        restriction_.values.push_back(frame->free_directions[k][c]);
      }
    }
    pattern->end_row();
  }
  restriction_.pattern = pattern;
  prolongation_ = transposed(restriction_, pattern->rows());
}

Vector Constraints::restrict(const Vector& x, int n_time_nodes) const {
  SLABFLOW_ASSERT(x.size() == fixed_.size() * n_time_nodes);
  if (has_frames_) return multiply(restriction_, x, n_time_nodes);
  Vector y = x;
  for (std::size_t i = 0; i < fixed_.size(); ++i)
    if (fixed_[i] != 0) std::fill_n(&y[i * n_time_nodes], n_time_nodes, 0.);
  return y;
}

Vector Constraints::prolong(const Vector& y, int n_time_nodes) const {
  SLABFLOW_ASSERT(y.size() == fixed_.size() * n_time_nodes);
  return has_frames_ ? multiply(prolongation_, y, n_time_nodes) : restrict(y, n_time_nodes);
}

Vector Constraints::fixed_part(const Vector& x, int n_time_nodes) const {
  Vector result = x;
  add_to(result, -1, prolong(restrict(x, n_time_nodes), n_time_nodes));
  return result;
}

template <typename Visit>
void Constraints::for_restricted_row(const Pattern& pattern, int row, const Visit& visit) const {
  if (is_fixed(row)) return;
  if (!has_frames_) {
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e)
      if (!is_fixed(pattern.columns[e])) visit(pattern.columns[e], 1., e);
    return;
  }
  const Pattern& left = *restriction_.pattern;
  const Pattern& right = *prolongation_.pattern;
  for (std::size_t l = left.starts[row]; l < left.starts[row + 1]; ++l) {
    const int i = left.columns[l];
    for (std::size_t e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const int j = pattern.columns[e];
      for (std::size_t r = right.starts[j]; r < right.starts[j + 1]; ++r)
        visit(right.columns[r], restriction_.values[l] * prolongation_.values[r], e);
    }
  }
}

std::shared_ptr<const Pattern> Constraints::restrict(const Pattern& pattern) const {
  SLABFLOW_ASSERT(std::size_t(pattern.rows()) == fixed_.size());
  auto result = std::make_shared<Pattern>();
  std::vector<int>& columns = result->columns;
  columns.reserve(pattern.columns.size() + pattern.rows());
  std::vector<int> seen_in(pattern.rows(), -1);
  for (int row = 0; row < pattern.rows(); ++row) {
    const auto add_column = [&](int column, double /*weight*/, std::size_t /*entry*/) {
      if (std::exchange(seen_in[column], row) != row) columns.push_back(column);
    };
    for_restricted_row(pattern, row, add_column);
    add_column(row, 0, 0);
    const auto first = columns.begin() + static_cast<std::ptrdiff_t>(result->starts.back());
    if (!std::is_sorted(first, columns.end())) std::sort(first, columns.end());
    result->end_row();
  }
  return result;
}

Sparse Constraints::restrict(const Sparse& matrix,
                             const std::shared_ptr<const Pattern>& restricted) const {
  SLABFLOW_ASSERT(std::size_t(matrix.rows()) == fixed_.size() &&
                  restricted->rows() == matrix.rows());
  Sparse result{restricted, memory::zeros(restricted->columns.size())};
  Vector sums(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    for_restricted_row(*matrix.pattern, row, [&](int column, double weight, std::size_t entry) {
      sums[column] += weight * matrix.values[entry];
    });
    for (std::size_t e = restricted->starts[row]; e < restricted->starts[row + 1]; ++e)
      result.values[e] = std::exchange(sums[restricted->columns[e]], 0.);
  }
  return result;
}

void Constraints::fill_diagonal(Sparse& restricted, const Distribution& distribution) const {
  SLABFLOW_ASSERT(restricted.rows() == distribution.size());
  for (int row = 0; row < restricted.rows(); ++row)
    if (is_fixed(row) && distribution.owned[row] != 0)
      restricted.values[restricted.pattern->starts[row]] = 1;
}

}  // namespace slabflow::algebra
