#include "slabflow/formula/range_tree.h"

#include <algorithm>
#include <utility>

#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

using Block = RangeTree::Block;
using Summary = RangeTree::Summary;

constexpr std::size_t leaf_size = 32;

std::size_t length(const Block& block, int axis) {
  return std::max(block.end[axis], block.first[axis]) - block.first[axis];
}
std::size_t size(const Block& block) {
  return length(block, 0) * length(block, 1) * length(block, 2);
}

std::array<Block, 2> halves(const Block& block) {
  int axis = 2;
  for (const int other : {1, 0})
    if (length(block, other) > length(block, axis)) axis = other;
  std::array<Block, 2> result{block, block};
  result[0].end[axis] = result[1].first[axis] = block.first[axis] + length(block, axis) / 2;
  return result;
}

Block overlap(Block a, const Block& b) {
  for (int axis = 0; axis < 3; ++axis) {
    a.first[axis] = std::max(a.first[axis], b.first[axis]);
    a.end[axis] = std::min(a.end[axis], b.end[axis]);
  }
  return a;
}

Summary joined(const Summary& a, const Summary& b) {
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper), a.flags | b.flags};
}

bool covers(const Summary& a, const Summary& b) {
  return a.lower <= b.lower && a.upper >= b.upper && (b.flags & ~a.flags) == 0;
}

}  // namespace

RangeTree::RangeTree(const Index& sizes, std::vector<double> values,
                     std::vector<std::uint8_t> flags)
    : sizes_(sizes), values_(std::move(values)), flags_(std::move(flags)) {
  SLABFLOW_ASSERT(!values_.empty() && values_.size() == size({{}, sizes}) &&
                  flags_.size() == values_.size());
  grow({{}, sizes});
}

Summary RangeTree::grow(const Block& block) {
  const std::size_t own = branches_.size();
  branches_.emplace_back();
  Summary found;
  if (size(block) <= leaf_size) {
    scan(block, found);
  } else {
    const auto [low, high] = halves(block);
    found = grow(low);
    branches_[own].second_child = branches_.size();
    found = joined(found, grow(high));
  }
  branches_[own].summary = found;
  return found;
}

void RangeTree::scan(const Block& block, Summary& found) const {
  for (std::size_t k = block.first[2]; k < block.end[2]; ++k)
    for (std::size_t j = block.first[1]; j < block.end[1]; ++j)
      for (std::size_t i = block.first[0]; i < block.end[0]; ++i) {
        const std::size_t at = position({i, j, k});
        found = joined(found, {values_[at], values_[at], flags_[at]});
      }
}

void RangeTree::collect(std::size_t branch, const Block& own, const Block& wanted,
                        Summary& found) const {
  const Branch& here = branches_[branch];
  const Block common = overlap(own, wanted);
  if (size(common) == 0 || covers(found, here.summary)) return;
  if (size(common) == size(own)) {
    found = joined(found, here.summary);
  } else if (size(common) <= leaf_size) {
    scan(common, found);
  } else {
    const auto [low, high] = halves(own);
    collect(branch + 1, low, wanted, found);
    collect(here.second_child, high, wanted, found);
  }
}

Summary RangeTree::widened(const Block& block, Summary start) const {
  if (size(block) <= leaf_size) {
    scan(block, start);
  } else {
    collect(0, {{}, sizes_}, block, start);
  }
  return start;
}

Summary RangeTree::summary(const Block& block) const { return widened(block, {}); }

bool RangeTree::has_flag(const Block& block, unsigned flag) const {
  // With all else known already, only branches with that flag are entered.
  const Summary nothing;
  return (widened(block, {nothing.upper, nothing.lower, ~flag}).flags & flag) != 0;
}

}  // namespace slabflow::formula
