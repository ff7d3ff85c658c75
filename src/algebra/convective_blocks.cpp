#include "slabflow/algebra/convective_blocks.h"

#include <algorithm>
#include <cmath>

#include "slabflow/support/assertion.h"
#include "slabflow/support/memory.h"
#include "slabflow/support/ranks.h"

namespace slabflow::algebra {
namespace {

int width_of(const FrozenStep& step) {
  return step.structure->first_multiplier / step.structure->dim;
}

double shifted_entry(const FrozenStep& step, std::size_t entry) {
  return step.stiffness.values[entry] +
         (step.mass.values.empty() ? 0 : step.gamma * step.mass.values[entry]);
}

/// The entries of a row from one column up to another.
std::pair<std::size_t, std::size_t> entries_in(const Pattern& pattern, int row, int first,
                                               int last) {
  const int* columns = pattern.columns.data();
  const auto at = [&](int column) -> std::size_t {
    return std::lower_bound(columns + pattern.starts[row], columns + pattern.starts[row + 1],
                            column) -
           columns;
  };
  return {at(first), at(last)};
}

/// The first components' blocks, each as the mean over so many components from it on.
Sparse blocks_of(const FrozenStep& step, int components, int averaged) {
  const int width = width_of(step);
  const Pattern& from = *step.stiffness.pattern;
  auto pattern = std::make_shared<Pattern>();
  Vector values;
  // Room that is never touched takes no memory.
  memory::reserve(values, from.starts[std::size_t(components) * width]);
  pattern->columns.reserve(values.capacity());
  for (int row = 0; row < components * width; ++row) {
    const int own = row / width * width;
    const auto [first, last] = entries_in(from, row, own, own + width);
    const std::size_t start = values.size();
    pattern->columns.insert(pattern->columns.end(), from.columns.data() + first,
                            from.columns.data() + last);
    pattern->end_row();
    values.resize(pattern->columns.size());
    for (int shift = 0; shift < averaged * width; shift += width) {
      const auto [begin, end] = entries_in(from, row + shift, own + shift, own + shift + width);
      SLABFLOW_ASSERT(end - begin == last - first);
      for (std::size_t e = begin; e < end; ++e)
        values[start + e - begin] += shifted_entry(step, e) / averaged;
    }
  }
  return {pattern, std::move(values)};
}

}  // namespace

Sparse diagonal_blocks(const FrozenStep& step) { return blocks_of(step, step.structure->dim, 1); }

Sparse mean_diagonal_block(const FrozenStep& step) {
  return blocks_of(step, 1, step.structure->dim);
}

bool has_like_components(const FrozenStep& step) {
  // Grad-div stays within this; a permeability for each axis need not.
  constexpr double most_ratio = 30;
  const int width = width_of(step);
  const Pattern& pattern = *step.stiffness.pattern;
  const Constraints& constraints = step.structure->constraints;
  const auto diagonal = [&](int row) {
    return std::abs(shifted_entry(step, entries_in(pattern, row, row, row).first));
  };
  const auto length = [&](int row) {
    const auto [first, last] =
        entries_in(pattern, row, row / width * width, row / width * width + width);
    return last - first;
  };
  bool differ = false;
  for (int row = width; row < step.structure->first_multiplier && !differ; ++row) {
    const int other = row % width;
    differ = constraints.is_fixed(row) != constraints.is_fixed(other) ||
             length(row) != length(other) || diagonal(row) > most_ratio * diagonal(other) ||
             diagonal(other) > most_ratio * diagonal(row);
  }
  return !ranks::any(differ);
}

Sparse upwinded(Sparse matrix) {
  const Pattern& pattern = *matrix.pattern;
  const Sparse mirrored = transposed(matrix, pattern.rows());
  SLABFLOW_ASSERT(mirrored.pattern->columns == pattern.columns);
  for (int row = 0; row < pattern.rows(); ++row) {
    double added = 0;
    double* diagonal = nullptr;
    for (std::size_t e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
      double& value = matrix.values[e];
      if (pattern.columns[e] == row) diagonal = &value;
      const double symmetric = (value + mirrored.values[e]) / 2;
      const double diffusion = std::max(0., std::abs(value - symmetric) + std::min(symmetric, 0.));
      value -= diffusion;
      added += diffusion;
    }
    SLABFLOW_ASSERT(diagonal != nullptr);
    *diagonal += added;
  }
  return matrix;
}

}  // namespace slabflow::algebra
